// Finds the code that computes the values which a function keeps in a static or global variable. The input is code
// without comments and strings.

import { namesIn } from './words';

const state = /::\$|\bstatic\s+\$|\bglobal\s+\$|\$GLOBALS\b/;
/** A variable or static property that is assigned to, added to, or has a method called on it. */
const target = /(::)?(\$\w+)(?:\[[^;=]*\]|->\w+)*\s*(?:(?:\?\?|[.+|])?=(?![=>])|(?<=->\w+)\()/g;

/** Keywords and built-in types, which look like class names. */
const keywords = new Set([
  'self',
  'static',
  'return',
  'void',
  'null',
  'true',
  'false',
  'array',
  'string',
  'int',
  'bool',
]);

export function usesState(body: string): boolean {
  return state.test(body);
}

/**
 * Whether a function may keep a value from one test to the next. A `setUp` without conditions recreates all its values.
 */
export function mayKeepValues(name: string, body: string): boolean {
  return !name.endsWith('::setUp') || /\b(?:if|match|switch)\b|\bstatic\s+\$|\?|\bor\b|\|\||&&/.test(body);
}

/**
 * The names in the statements that lead to a kept value: those that store it, those that set a variable which these use,
 * and so on. `own` are the names that stand for the function's class.
 */
export function namesUsedByKeptValues(signature: string, body: string, own: readonly string[]): string[] {
  const declared =
    body
      .match(/(?<=\b(?:static|global)\s+)\$[^;]*/g)
      ?.join(' ')
      .match(/\$\w+/g) ?? [];
  const variables = new Set([...declared, '$GLOBALS']);
  const feeds = (statement: string): boolean =>
    [...statement.matchAll(target)].some(([, isStatic, name = '']) => isStatic || variables.has(name)) ||
    (/\bas\b.*|\[[^=]*\]\s*=(?![=>])/s
      .exec(statement)?.[0]
      .match(/\$\w+/g)
      ?.some((name) => variables.has(name)) ??
      false);
  const statements = new Set(body.split(/[;{}]/));
  let code = '';
  for (let isGrowing = true; isGrowing; ) {
    isGrowing = false;
    for (const statement of [...statements].filter(feeds)) {
      statements.delete(statement);
      code += `;${statement}`;
      for (const name of statement.match(/(?<!::)\$(?!this\b)\w+/g) ?? []) variables.add(name);
      isGrowing = true;
    }
  }
  // Splitting at semicolons separated a closure from its body, which may compute the value. So use the whole function.
  if (/\bfunction\b/.test(code)) code = body;
  const parameters = signature.split(',').filter((one) => one.match(/\$\w+/g)?.some((name) => variables.has(name)));
  const usesOwnClass = /\$this\b|\b(?:self|static|parent)::\w+\(|\bnew\s+(?:self|static)\b/.test(code);
  const names = namesIn(`${code};${parameters.join()}`).filter((name) => !keywords.has(name));
  return [...names, ...(usesOwnClass ? own : [])];
}
