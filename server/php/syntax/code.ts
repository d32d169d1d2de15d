// The part of PHP's expressions and statements that data providers and Pest files are written in. Everything
// else is `opaque`.

import type { Span } from '../../base/source';

export interface Argument extends Span {
  name: string | undefined;
  spread: boolean;
  value: Expression;
}

export interface ArrayItem extends Span {
  key: Expression | undefined;
  spread: boolean;
  value: Expression;
}

export interface Parameter {
  /** Without the `$`. */
  name: string;
  span: Span;
  /** As written. */
  type: string | undefined;
  default: Expression | undefined;
  variadic: boolean;
  byReference: boolean;
}

export interface Callable {
  parameters: Parameter[];
  /** With its braces. `statementsIn` parses it. */
  body: Span | undefined;
}

export interface Closure extends Callable {
  kind: 'closure';
  /** The body of an arrow function. */
  result: Expression | undefined;
  uses: { name: string; byReference: boolean }[];
}

export type Expression = Span &
  (
    | { kind: 'literal'; value: string | number | boolean | null }
    | { kind: 'float'; value: number }
    | { kind: 'template'; parts: Expression[] }
    | { kind: 'array'; items: ArrayItem[] }
    /** A non-empty array with no variable in it. `expressionIn` parses its items. */
    | { kind: 'unread-array' }
    /** The left side of a destructuring assignment. */
    | { kind: 'list'; targets: { key: Expression | undefined; position: number; target: Expression }[] }
    | { kind: 'variable'; name: string }
    | { kind: 'constant'; name: string; resolved: string }
    | { kind: 'class-constant'; className: string; classSpan: Span; name: string }
    | { kind: 'static-property'; className: string; name: string }
    | { kind: 'property'; object: Expression; name: string }
    | { kind: 'index'; array: Expression; index: Expression | undefined }
    | { kind: 'call'; name: string; resolved: string; nameSpan: Span; args: Argument[] }
    | { kind: 'invoke'; callee: Expression; args: Argument[] }
    | { kind: 'static-call'; className: string; name: string; nameSpan: Span; args: Argument[] }
    | { kind: 'method-call'; object: Expression; name: string; nameSpan: Span; args: Argument[] }
    | { kind: 'new'; className: string; args: Argument[] }
    | Closure
    | { kind: 'unary'; operator: string; operand: Expression }
    | { kind: 'binary'; operator: string; left: Expression; right: Expression }
    | { kind: 'ternary'; condition: Expression; whenTrue: Expression | undefined; whenFalse: Expression }
    /** `operator` is that of a compound assignment: `.` for `.=`. */
    | { kind: 'assign'; target: Expression; operator: string | undefined; value: Expression }
    | { kind: 'update'; target: Expression; by: 1 | -1; prefix: boolean }
    | { kind: 'yield'; key: Expression | undefined; value: Expression | undefined }
    | { kind: 'yield-from'; value: Expression }
    | { kind: 'include'; once: boolean; path: Expression }
    | { kind: 'opaque' }
  );

export type Statement = Span &
  (
    | { kind: 'expression'; expression: Expression }
    | { kind: 'return'; value: Expression | undefined }
    | { kind: 'block'; body: Statement[] }
    | { kind: 'if'; branches: { condition: Expression | undefined; body: Statement }[] }
    | { kind: 'foreach'; subject: Expression; key: Expression | undefined; target: Expression; body: Statement }
    /** `for` and `while`. */
    | { kind: 'loop'; first?: Expression; condition?: Expression; step?: Expression; body: Statement }
    | { kind: 'break' | 'continue' }
    | { kind: 'opaque' }
  );

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

/** The argument for a parameter, whether passed by position or by name. */
export function argumentFor(args: readonly Argument[], position: number, name: string): Expression | undefined {
  const positional = args[position];
  return (args.find((arg) => arg.name === name) ?? (positional?.name === undefined ? positional : undefined))?.value;
}
