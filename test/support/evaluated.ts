import { Source } from '../../server/base/source';
import { evaluateExpression } from '../../server/php/evaluate/evaluator';
import { entriesOf, is } from '../../server/php/evaluate/values';
import { readFacts } from '../../server/php/syntax/read';

const nothing = { method() {}, constant() {}, parentOf() {}, enumCases() {} };

function plain(value) {
  if (is(value, 'unknown')) return '?';
  return entriesOf(value)?.map((entry) => [entry.key, plain(entry.value)]) ?? value?.value ?? value;
}

/** What the evaluator makes of an expression. An array is a list of pairs, and an unknown value is `?`. */
export function evaluated(code) {
  const file = readFacts(new Source('a.php', `<?php return ${code};`));
  return plain(evaluateExpression(nothing, { file }, file.statements[0].value));
}
