// Converts syntax nodes to the plain expressions of code.ts.

import { limits } from '../limits';
import { type NameScope, resolveName, withoutLeadingSlash } from '../names';
import type { Argument, ArrayItem, Expression, Parameter } from './code';
import { doubleQuoted, heredocValue, integerLiteral, singleQuoted } from './literals';
import { skipString, skipTrivia } from './scanning/lexical';
import type { Syntax } from './tree';

const nameTypes = new Set(['name', 'qualified_name', 'relative_name', 'relative_scope']);
const textTypes = new Set(['string_content', 'escape_sequence']);

export function isName(node: Syntax | undefined): node is Syntax {
  return node !== undefined && nameTypes.has(node.type);
}

let depth = 0;

export function expressionOf(node: Syntax, scope: NameScope): Expression {
  // A long chain of operators nests with no bracket to show it.
  if (depth > limits.nesting) return { kind: 'opaque', start: node.start, end: node.end };
  depth++;
  try {
    return convert(node, scope) ?? { kind: 'opaque', start: node.start, end: node.end };
  } finally {
    depth--;
  }
}

export function optionalExpression(node: Syntax | undefined, scope: NameScope): Expression | undefined {
  return node && expressionOf(node, scope);
}

function convert(node: Syntax, scope: NameScope): Expression | undefined {
  const { start, end } = node;
  switch (node.type) {
    case 'string':
    case 'nowdoc':
    case 'heredoc': {
      // The skeleton shows a heredoc to the grammar as a string.
      const { text } = node;
      const value = text.endsWith("'") ? singleQuoted(text.slice(text.indexOf("'") + 1, -1)) : heredocValue(text);
      return value === undefined ? undefined : { kind: 'literal', value, start, end };
    }
    case 'encapsed_string':
      // If the grammar has read past the end of the string, the rest is really code.
      return skipString(node.source.text, start + node.text.indexOf('"')) === end
        ? interpolated(node, scope)
        : undefined;
    case 'integer': {
      const value = integerLiteral(node.text);
      return Number.isSafeInteger(value) ? { kind: 'literal', value, start, end } : undefined;
    }
    case 'float':
      return { kind: 'float', value: Number(node.text.replaceAll('_', '')), start, end };
    case 'boolean':
      return { kind: 'literal', value: node.text.toLowerCase() === 'true', start, end };
    case 'null':
      return { kind: 'literal', value: null, start, end };
    case 'variable_name':
      return { kind: 'variable', name: node.text.slice(1), start, end };
    case 'name':
    case 'qualified_name': {
      const { text } = node;
      return {
        kind: 'constant',
        name: withoutLeadingSlash(text),
        resolved: resolveName(scope, text, 'const'),
        start,
        end,
      };
    }
    case 'array_creation_expression':
      if (node.isCutArray) return { kind: 'unread-array', start, end };
      return { kind: 'array', items: node.children.map((item) => itemOf(item, scope)), start, end };
    case 'list_literal':
      return listOf(node, scope);
    case 'anonymous_function':
    case 'arrow_function':
      return closureOf(node, scope);
    case 'yield_expression':
      return yieldOf(node, scope);
    default:
      return accessOf(node, scope) ?? operationOf(node, scope);
  }
}

function accessOf(node: Syntax, scope: NameScope): Expression | undefined {
  const { start, end } = node;
  const [first, second] = node.children;
  if (!first) return undefined;
  const className = (): string => resolveName(scope, first.text);
  const member = second?.type === 'name' && node.source.text[second.start - 1] !== '{' ? second : undefined;
  if (node.child('arguments')?.child('variadic_placeholder')) return undefined;
  const args = (): Argument[] => argumentsOf(node.child('arguments'), scope);
  switch (node.type) {
    case 'class_constant_access_expression':
      if (!isName(first) || !member) return undefined;
      return { kind: 'class-constant', className: className(), classSpan: first.span, name: member.text, start, end };
    case 'scoped_property_access_expression':
      if (!isName(first) || second?.type !== 'variable_name') return undefined;
      return { kind: 'static-property', className: className(), name: second.text.slice(1), start, end };
    case 'member_access_expression':
      return member && { kind: 'property', object: expressionOf(first, scope), name: member.text, start, end };
    case 'subscript_expression':
      return { kind: 'index', array: expressionOf(first, scope), index: optionalExpression(second, scope), start, end };
    case 'function_call_expression': {
      if (!isName(first)) return { kind: 'invoke', callee: expressionOf(first, scope), args: args(), start, end };
      const resolved = resolveName(scope, first.text, 'function');
      return {
        kind: 'call',
        name: withoutLeadingSlash(first.text),
        resolved,
        nameSpan: first.span,
        args: args(),
        start,
        end,
      };
    }
    case 'scoped_call_expression':
      if (!isName(first) || !member) return undefined;
      return {
        kind: 'static-call',
        className: className(),
        name: member.text,
        nameSpan: member.span,
        args: args(),
        start,
        end,
      };
    case 'member_call_expression': {
      if (!member) return undefined;
      const object = expressionOf(first, scope);
      return { kind: 'method-call', object, name: member.text, nameSpan: member.span, args: args(), start, end };
    }
    case 'object_creation_expression':
      return isName(first) ? { kind: 'new', className: className(), args: args(), start, end } : undefined;
    default:
      return undefined;
  }
}

function operationOf(node: Syntax, scope: NameScope): Expression | undefined {
  const { start, end, children } = node;
  const [first, second] = children;
  const last = children.at(-1);
  if (!first || !last) return undefined;
  const read = (operand: Syntax): Expression => expressionOf(operand, scope);
  const operator = (): string => node.field('operator')?.text.toLowerCase() ?? '';
  switch (node.type) {
    case 'parenthesized_expression':
      return read(first);
    case 'unary_op_expression':
      return { kind: 'unary', operator: node.source.text.charAt(start), operand: read(first), start, end };
    case 'cast_expression':
      return { kind: 'unary', operator: first.text.toLowerCase(), operand: read(last), start, end };
    case 'binary_expression':
      return { kind: 'binary', operator: operator(), left: read(first), right: read(last), start, end };
    case 'conditional_expression': {
      const whenTrue = children.length === 3 ? optionalExpression(second, scope) : undefined;
      return { kind: 'ternary', condition: read(first), whenTrue, whenFalse: read(last), start, end };
    }
    case 'assignment_expression':
    case 'augmented_assignment_expression': {
      const compound = operator().slice(0, -1) || undefined;
      return { kind: 'assign', target: read(first), operator: compound, value: read(last), start, end };
    }
    case 'update_expression':
      return {
        kind: 'update',
        target: read(first),
        by: operator() === '++' ? 1 : -1,
        prefix: first.start > start,
        start,
        end,
      };
    case 'require_expression':
    case 'require_once_expression':
    case 'include_expression':
    case 'include_once_expression':
      return { kind: 'include', once: node.type.includes('_once'), path: read(first), start, end };
    default:
      return undefined;
  }
}

function interpolated(node: Syntax, scope: NameScope): Expression | undefined {
  const { start, end, source, text } = node;
  const parts: Expression[] = [];
  let at = start + text.indexOf('"') + 1;
  const addText = (to: number): void => {
    parts.push({ kind: 'literal', value: doubleQuoted(source.text.slice(at, to)), start: at, end: to });
  };
  let textEnd = at;
  for (const part of text.includes('$') ? node.children : []) {
    if (textTypes.has(part.type)) {
      textEnd = part.end;
      continue;
    }
    const braced = part.start > textEnd && source.text[part.start - 1] === '{';
    addText(braced ? part.start - 1 : part.start);
    parts.push(expressionOf(part, scope));
    at = braced ? source.text.indexOf('}', part.end) + 1 : part.end;
    textEnd = at;
  }
  addText(end - 1);
  const [only] = parts;
  return parts.length === 1 && only ? { ...only, start, end } : { kind: 'template', parts, start, end };
}

function unspread(node: Syntax, scope: NameScope): { spread: boolean; value: Expression } {
  const spread = node.type === 'variadic_unpacking';
  return { spread, value: expressionOf(spread ? (node.children[0] ?? node) : node, scope) };
}

function itemOf(node: Syntax, scope: NameScope): ArrayItem {
  const [first = node, second] = node.children;
  const { spread, value } = unspread(second ?? first, scope);
  return { key: second && expressionOf(first, scope), spread, value, start: node.start, end: (second ?? first).end };
}

export function argumentsOf(node: Syntax | undefined, scope: NameScope): Argument[] {
  return (node?.children ?? []).map((argument) => {
    const [first = argument, second] = argument.children;
    const { spread, value } = unspread(second ?? first, scope);
    return { name: second && first.text, spread, value, start: argument.start, end: argument.end };
  });
}

function yieldOf(node: Syntax, scope: NameScope): Expression {
  const { start, end } = node;
  const [operand] = node.children;
  if (operand && operand.type !== 'array_element_initializer') {
    return { kind: 'yield-from', value: expressionOf(operand, scope), start, end };
  }
  const item = operand && itemOf(operand, scope);
  return { kind: 'yield', key: item?.key, value: item?.value, start, end };
}

function listOf(node: Syntax, scope: NameScope): Expression {
  const { text } = node.source;
  const targets: Extract<Expression, { kind: 'list' }>['targets'] = [];
  let position = 0;
  let key: Expression | undefined;
  let at = node.start + node.text.search(/[[(]/) + 1;
  for (const child of node.children) {
    for (at = skipTrivia(text, at); text[at] === ','; at = skipTrivia(text, at + 1)) position++;
    at = skipTrivia(text, child.end);
    if (text.startsWith('=>', at)) {
      key = expressionOf(child, scope);
      at += 2;
    } else {
      targets.push({ key, position, target: expressionOf(child, scope) });
      key = undefined;
    }
  }
  return { kind: 'list', targets, start: node.start, end: node.end };
}

function closureOf(node: Syntax, scope: NameScope): Expression {
  const body = node.children.at(-1);
  const isArrow = node.type === 'arrow_function';
  return {
    kind: 'closure',
    parameters: parametersOf(node.child('formal_parameters'), scope),
    body: isArrow ? undefined : body?.span,
    result: isArrow ? optionalExpression(body, scope) : undefined,
    uses: (node.child('anonymous_function_use_clause')?.children ?? []).map(({ type, text }) => ({
      name: text.slice(text.indexOf('$') + 1),
      byReference: type === 'by_ref',
    })),
    start: node.start,
    end: node.end,
  };
}

export function parametersOf(node: Syntax | undefined, scope: NameScope): Parameter[] {
  if (!node || node.source.text[node.start + 1] === ')') return [];
  return node.children.flatMap((parameter): Parameter[] => {
    const { children } = parameter;
    const at = children.findIndex(({ type }) => type === 'variable_name' || type === 'by_ref');
    const variable = children[at];
    if (!variable) return [];
    const initial = children[at + 1];
    return [
      {
        name: variable.text.slice(variable.text.indexOf('$') + 1),
        span: parameter.span,
        type: children.slice(0, at).find(({ type }) => type.endsWith('_type'))?.text,
        default: initial?.type === 'property_hook_list' ? undefined : optionalExpression(initial, scope),
        variadic: parameter.type === 'variadic_parameter',
        byReference: variable.type === 'by_ref' || parameter.child('reference_modifier') !== undefined,
      },
    ];
  });
}
