// After a failed comparison with a literal, writes the actual value in its place.

import { coversLine } from '../base/source';
import type { Fix } from '../model/finding';
import type { Callable } from '../php/syntax/code';
import { argumentFor, type Expression, type Statement } from '../php/syntax/code';
import type { FileFacts } from '../php/syntax/facts';
import { statementsIn } from '../php/syntax/read';
import { replacing, stringLiteral } from '../php/writing';

/** What the runner said of a failure. */
interface Failure {
  message: string;
  comparison?: { expected: string; actual: string };
}

/** Not into loops, where one literal meets several values. */
function flattened(statement: Statement): Statement[] {
  if (statement.kind === 'block') return statement.body.flatMap(flattened);
  return statement.kind === 'if' ? statement.branches.flatMap(({ body }) => flattened(body)) : [statement];
}

/** A scalar as PHPUnit prints it, as PHP. In a string it writes each line end as an escape and then a real one. */
function literalOf(printed: string): string | undefined {
  if (/^(?:-?\d+(?:\.\d+)?(?:E[+-]\d+)?|true|false|null)$/.test(printed)) return printed;
  if (!/^'.*'$/s.test(printed)) return undefined;
  const lineEnds = (escapes: string): string => escapes.slice(0, -1).replace('\\r', '\r').replace('\\n', '\n');
  return stringLiteral(printed.slice(1, -1).replace(/(?:\\r\\n|\\n\\r|\\r|\\n)\n/g, lineEnds));
}

/** The scalar that an expression spells, in the form that `literalOf` gives. */
function scalarOf(file: FileFacts, expression: Expression): string | undefined {
  if (expression.kind === 'literal' && typeof expression.value === 'string') return stringLiteral(expression.value);
  const text = file.source.slice(expression).replaceAll('_', '').toLowerCase();
  return /^(?:-?[\d.]+(?:e[+-]?\d+)?|true|false|null)$/.test(text) ? text : undefined;
}

interface Reading {
  expected: string | undefined;
  actual: string | undefined;
}

/** Each way to read the failure as two literals. Numbers come with no comparison of their own. */
function readingsOf({ message, comparison }: Failure, isSame: boolean): Reading[] {
  const sentence = /^Failed asserting that (.*)\.$/ms.exec(message.trimEnd())?.[1] ?? '';
  const inSentence = [...sentence.matchAll(/ (?:is identical to|matches expected) /g)].map((match) => ({
    actual: literalOf(sentence.slice(0, match.index)),
    expected: literalOf(sentence.slice(match.index + match[0].length)),
  }));
  if (!comparison) return inSentence;
  // `assertSame` compares two strings as they are, with only quotes added.
  const read = (printed: string): string | undefined =>
    isSame && /^'.*'$/s.test(printed) ? stringLiteral(printed.slice(1, -1)) : literalOf(printed);
  return [...inSentence, { expected: read(comparison.expected), actual: read(comparison.actual) }];
}

/** `line` is where the failure is now. The literal must still be the value that the runner expected. */
export function takeActual(file: FileFacts, { body }: Callable, line: number, failure: Failure): Fix[] {
  const statements = body ? statementsIn(file, body).statements.flatMap(flattened) : [];
  return statements.flatMap((statement): Fix[] => {
    const call =
      statement.kind === 'expression' && coversLine(file.source.place(statement), line)
        ? statement.expression
        : undefined;
    if (!call || !('nameSpan' in call) || !/(?:^|\\)assert(?:Same|Equals)$/i.test(call.name)) return [];
    const expected = argumentFor(call.args, 0, 'expected');
    const written = expected && scalarOf(file, expected);
    if (!expected || written === undefined) return [];
    const actual = readingsOf(failure, /same$/i.test(call.name)).find(
      (reading) => reading.expected === written || Number(reading.expected) === Number(written),
    )?.actual;
    if (actual === undefined || actual === written) return [];
    const shown = actual.length > 40 ? `${actual.slice(0, 40)}…` : actual;
    return [{ title: `Expect the actual value ${shown}`, edits: [replacing(file.source.place(expected), actual)] }];
  });
}
