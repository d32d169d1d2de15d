// Follows `require` and `include` into a file of data sets.

import { dirname } from 'node:path';
import { limits } from '../limits';
import type { Expression, ExpressionOf } from '../syntax/code';
import { CallFrame } from './call-frame';
import { evaluate } from './expression';
import { cannotEvaluate } from './program';
import { execute } from './statement';
import { unknown, type Value } from './values';

/** PHP's `dirname`, with its count of levels. */
export function parentFolder([path, levels = 1]: Value[]): Value {
  if (typeof path !== 'string' || typeof levels !== 'number' || levels < 1 || levels > limits.nesting) return unknown;
  return levels === 1 ? dirname(path) : parentFolder([dirname(path), levels - 1]);
}

function pathOf(code: Expression, frame: CallFrame): Value {
  const { machine } = frame;
  const before = machine.knowsPaths;
  machine.knowsPaths = true;
  try {
    return evaluate(code, frame);
  } finally {
    machine.knowsPaths = before;
  }
}

/**
 * If the included file cannot be evaluated to its end, it may have changed any variable, so the caller's evaluation
 * stops too. The result of `require_once` depends on whether other code loaded the file first.
 */
export function evaluateInclude({ once, path: code }: ExpressionOf<'include'>, frame: CallFrame): Value {
  const { machine, scope } = frame;
  const path = once ? undefined : pathOf(code, frame);
  const file = typeof path === 'string' ? machine.program.includedFile?.(path, scope.file) : undefined;
  if (!file?.intact || file.dropped !== undefined || machine.depth >= limits.callDepth) throw cannotEvaluate;
  machine.depth++;
  try {
    const flow = execute(file.statements, new CallFrame(machine, { ...scope, file }, frame));
    return typeof flow === 'object' ? flow.returned : 1;
  } finally {
    machine.depth--;
  }
}
