// The part of a function that runs at most once in each call.

import type { Callable, Expression, Statement } from './code';
import type { FileFacts } from './facts';
import { statementsIn } from './read';

function outsideLoops(statement: Statement): Expression[] {
  if (statement.kind === 'block') return statement.body.flatMap(outsideLoops);
  if (statement.kind === 'if') return statement.branches.flatMap(({ body }) => outsideLoops(body));
  return statement.kind === 'expression' ? [statement.expression] : [];
}

/** The expression statements outside any loop. For an arrow function, its result. */
export function expressionsOutsideLoops(
  file: FileFacts,
  { body, result }: Callable & { result?: Expression },
): Expression[] {
  if (result) return [result];
  return body ? statementsIn(file, body).statements.flatMap(outsideLoops) : [];
}
