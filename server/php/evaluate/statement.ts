import type { Source } from '../../base/source';
import type { Expression, Statement, StatementOf } from '../syntax/code';
import type { CallFrame } from './call-frame';
import { assign, evaluate } from './expression';
import { entriesOf, toBoolean, type Value } from './values';

type ControlFlow = 'next' | 'break' | 'continue' | { returned: Value };

export function execute(statements: readonly Statement[], frame: CallFrame): ControlFlow {
  for (const statement of statements) {
    const flow = step(statement, frame);
    if (flow !== 'next') return flow;
  }
  return 'next';
}

function step(statement: Statement, frame: CallFrame): ControlFlow {
  frame.spend(1);
  switch (statement.kind) {
    case 'expression':
      evaluate(statement.expression, frame);
      return 'next';
    case 'return':
      return { returned: statement.value ? evaluate(statement.value, frame) : null };
    case 'block':
      return execute(statement.body, frame);
    case 'break':
    case 'continue':
      return statement.kind;
    case 'if':
      return takeBranch(statement, frame);
    case 'foreach':
      return iterate(statement, frame);
    case 'loop':
      return repeat(statement, frame);
    default:
      return passOver(statement, frame);
  }
}

function passOver(statement: Statement, frame: CallFrame): ControlFlow {
  frame.skip(statement);
  return 'next';
}

/** Whether a condition is true. A missing one, as for `else`, is. Returns undefined if it is known only at run time. */
function holds(condition: Expression | undefined, frame: CallFrame): boolean | undefined {
  return condition ? toBoolean(evaluate(condition, frame)) : true;
}

function takeBranch(statement: StatementOf<'if'>, frame: CallFrame): ControlFlow {
  for (const { condition, body } of statement.branches) {
    const isTaken = holds(condition, frame);
    if (isTaken === undefined) return passOver(statement, frame);
    if (isTaken) return step(body, frame);
  }
  return 'next';
}

function iterate(statement: StatementOf<'foreach'>, frame: CallFrame): ControlFlow {
  const entries = entriesOf(evaluate(statement.subject, frame));
  if (!entries || statement.target.kind === 'opaque') return passOver(statement, frame);
  for (const { key, value } of entries) {
    if (statement.key) assign(statement.key, { value: key }, frame);
    assign(statement.target, { value }, frame);
    const flow = step(statement.body, frame);
    if (flow === 'break') break;
    if (typeof flow === 'object') return flow;
  }
  return 'next';
}

function repeat(statement: StatementOf<'loop'>, frame: CallFrame): ControlFlow {
  if (statement.first) evaluate(statement.first, frame);
  let goesOn = holds(statement.condition, frame);
  for (; goesOn; goesOn = holds(statement.condition, frame)) {
    const flow = step(statement.body, frame);
    if (flow === 'break') break;
    if (typeof flow === 'object') return flow;
    if (statement.step) evaluate(statement.step, frame);
  }
  return goesOn === undefined ? passOver(statement, frame) : 'next';
}

/** Whether the statements hold a `yield` of their own, which makes their function a generator. */
export function yieldsIn(statements: readonly Statement[], source: Source): boolean | 'maybe' {
  const answers = statements.map((statement): boolean | 'maybe' => {
    switch (statement.kind) {
      case 'block':
        return yieldsIn(statement.body, source);
      case 'if':
        return yieldsIn(
          statement.branches.map(({ body }) => body),
          source,
        );
      case 'foreach':
      case 'loop':
        return yieldsIn([statement.body], source);
      case 'expression':
        return statement.expression.kind === 'yield' || statement.expression.kind === 'yield-from';
      default:
        return statement.kind === 'opaque' && /\byield\b/i.test(source.slice(statement)) && 'maybe';
    }
  });
  return answers.includes(true) || (answers.includes('maybe') && 'maybe');
}
