import type { Callable } from '../syntax/code';
import type { ConstantFacts, FileFacts } from '../syntax/facts';

/** Where code is written, and what `self` and `static` mean there. */
export interface Scope {
  file: FileFacts;
  self?: string;
  static?: string;
}

/** What the evaluator needs to know about other declarations. Undefined always means "unknown". */
export interface Program {
  /** `self` in the result is the class that owns the member. */
  method(
    className: string,
    name: string,
  ): { callable: Callable; file: FileFacts; self: string; isPrivate: boolean } | undefined;
  constant(className: string, name: string): { constant: ConstantFacts; file: FileFacts; self: string } | undefined;
  parentOf(className: string): string | undefined;
  enumCases(className: string): string[] | undefined;
  /** The file that `require` loads for this path, when code in `from` asks for it. */
  includedFile?(path: string, from: FileFacts): FileFacts | undefined;
}

/** Thrown when what the code does can't be known. */
export const cannotEvaluate = new Error('The outcome of this code cannot be known without running it');
