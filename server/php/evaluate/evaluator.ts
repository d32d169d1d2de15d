// Evaluates PHP code without running it. The result is exact or `unknown`, never a guess.

import type { Expression } from '../syntax/code';
import { CallFrame, orUnknown } from './call-frame';
import { callMethod, callValue, evaluateCall } from './calls';
import { evaluate } from './expression';
import type { Program, Scope } from './program';
import type { Value } from './values';

export function frameFor(program: Program, scope: Scope): CallFrame {
  return new CallFrame({ program, steps: 0, depth: 0, call: evaluateCall }, scope);
}

export function evaluateExpression(program: Program, scope: Scope, expression: Expression): Value {
  return orUnknown(() => evaluate(expression, frameFor(program, scope)));
}

/** What calling `className::name(...args)` from `scope` returns. */
export function evaluateMethod(program: Program, scope: Scope, className: string, name: string, args: Value[]): Value {
  return orUnknown(() => callMethod(className, name, className, args, frameFor(program, scope)));
}

export function evaluateClosure(program: Program, scope: Scope, closure: Value): Value {
  return orUnknown(() => callValue(closure, [], frameFor(program, scope)));
}
