import type { Source } from '../../base/source';
import type { Expression, Statement } from '../syntax/code';
import type { CallFrame } from './call-frame';
import { assign, evaluate } from './expression';
import { entriesOf, toBoolean, type Value } from './values';

type ControlFlow = 'next' | 'break' | 'continue' | { returned: Value };

export function execute(statements: readonly Statement[], frame: CallFrame): ControlFlow {
  for (const statement of statements) {
    const outcome = step(statement, frame);
    if (outcome !== 'next') return outcome;
  }
  return 'next';
}

function step(statement: Statement, frame: CallFrame): ControlFlow {
  frame.spend(1);
  const holds = (condition: Expression | undefined): boolean | undefined =>
    condition ? toBoolean(evaluate(condition, frame)) : true;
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
      for (const { condition, body } of statement.branches) {
        const taken = holds(condition);
        if (taken === undefined) frame.skip(statement);
        if (taken !== false) return taken ? step(body, frame) : 'next';
      }
      return 'next';
    case 'foreach': {
      const entries = entriesOf(evaluate(statement.subject, frame));
      if (!entries || statement.target.kind === 'opaque') break;
      for (const { key, value } of entries) {
        if (statement.key) assign(statement.key, { value: key }, frame);
        assign(statement.target, { value }, frame);
        const outcome = step(statement.body, frame);
        if (outcome === 'break') break;
        if (typeof outcome === 'object') return outcome;
      }
      return 'next';
    }
    case 'loop': {
      if (statement.first) evaluate(statement.first, frame);
      let goesOn = holds(statement.condition);
      for (; goesOn; goesOn = holds(statement.condition)) {
        const outcome = step(statement.body, frame);
        if (outcome === 'break') break;
        if (typeof outcome === 'object') return outcome;
        if (statement.step) evaluate(statement.step, frame);
      }
      if (goesOn !== undefined) return 'next';
    }
  }
  frame.skip(statement);
  return 'next';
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
