// Writes a provider with one data set that fits a test's parameters.

import type { ResolvedClass } from '../../../index/classes';
import { hierarchyOf } from '../../../index/hierarchy';
import { typesOf } from '../../../php/evaluate/parameter-types';
import { Imports } from '../../../php/imports';
import { foldCase, resolveName } from '../../../php/names';
import type { Parameter } from '../../../php/syntax/code';
import { scopeAt } from '../../../php/syntax/facts';
import { type Edit, indentationAt, indentUnit, inserting, isIdentifier, lineEndOf } from '../../../php/writing';
import { dependencyCount } from '../checks/arguments';
import type { CheckContext } from '../checks/context';
import type { MethodTest } from '../test';

const samples = new Map(
  Object.entries({
    null: 'null',
    mixed: 'null',
    int: '0',
    float: '0.0',
    string: "''",
    bool: 'false',
    false: 'false',
    true: 'true',
    array: '[]',
    iterable: '[]',
    object: 'new \\stdClass()',
    callable: 'static function () {}',
    closure: 'static function () {}',
    datetimeinterface: 'new \\DateTimeImmutable()',
  }),
);

function sampleFor({ classes }: CheckContext, { method }: MethodTest, parameter: Parameter, imports: Imports): string {
  const types = typesOf(parameter).map((type) =>
    samples.has(foldCase(type)) ? type : resolveName(scopeAt(method.file, parameter.span.start), type),
  );
  const [className] = types;
  const plain = types.map((type) => samples.get(foldCase(type))).find((sample) => sample !== undefined);
  if (plain !== undefined || className === undefined) return plain ?? 'null';
  const found = classes.named(className, method.file)?.facts;
  const enumCase = found?.constants.find(({ kind }) => kind === 'case');
  return enumCase ? `${imports.existing(className)}::${enumCase.name}` : `new ${imports.existing(className)}()`;
}

/**
 * Whether a new static method of this name would not clash with a method of the class, its parents or its subclasses.
 */
export function mayCreateProvider({ workspace, project }: CheckContext, owner: ResolvedClass, name: string): boolean {
  const hierarchy = hierarchyOf(workspace, project);
  if (!isIdentifier(name) || name.startsWith('test') || owner.facts.kind === 'interface') return false;
  const { members, obstacle } = hierarchy.familyOf(owner, name);
  return !obstacle && members.every(({ methods }) => !methods.has(foldCase(name)));
}

/** Writes the provider after its test, or at the end of the class if the test is written elsewhere. */
export function createProvider(context: CheckContext, test: MethodTest, owner: ResolvedClass, name: string): Edit {
  const { facts, file } = owner;
  const { source } = file;
  const previous = facts.methods.find((method) => method === test.method.facts) ?? facts.methods.at(-1);
  const lastCode = facts.body.start + source.text.slice(facts.body.start, facts.body.end - 1).trimEnd().length;
  const at = previous?.span.end ?? lastCode;
  const imports = new Imports(file, at);
  const dataSet = test.parameters
    .slice(0, Math.max(test.parameters.length - dependencyCount(test), 0))
    .map((parameter) => sampleFor(context, test, parameter, imports));
  const unit = indentUnit(source, facts);
  const outer = indentationAt(source, facts.span.start);
  const lines = [
    `public static function ${name}(): array`,
    '{',
    `${unit}return [`,
    `${unit}${unit}[${dataSet.join(', ')}],`,
    `${unit}];`,
    '}',
  ];
  const eol = lineEndOf(source);
  const text = lines.map((line) => eol + outer + unit + line).join('');
  return inserting(
    source,
    at,
    (at > facts.body.start + 1 ? eol : '') + text + (at === facts.body.end - 1 ? eol + outer : ''),
  );
}
