import type { Place } from '../../../base/source';
import { evaluateExpression } from '../../../php/evaluate/evaluator';
import type { Program } from '../../../php/evaluate/program';
import { type ArrayEntry, fromJson, toKey, unknown, type Value } from '../../../php/evaluate/values';
import { withoutLeadingSlash } from '../../../php/names';
import { argumentFor, type Expression } from '../../../php/syntax/code';
import type { Attribute } from '../../../php/syntax/facts';
import type { Rules } from '../versions';
import type { AnnotatedDeclaration, Metadata, Reference } from './model';
import { noMetadata } from './model';

export const attributePrefix = 'PHPUnit\\Framework\\Attributes\\';

/** Reads the arguments of one attribute. */
export class AttributeArguments {
  constructor(
    private readonly attribute: Attribute,
    private readonly owner: AnnotatedDeclaration,
    private readonly program: Program,
  ) {}

  /** Undefined when the argument is not given. */
  value(position: number, name: string): Value | undefined {
    const { file, self } = this.owner;
    const expression = argumentFor(this.attribute.args, position, name);
    return expression && evaluateExpression(this.program, { file, self, static: self }, expression);
  }

  text(position: number, name: string): string | undefined {
    const value = this.value(position, name);
    return typeof value === 'string' ? value : undefined;
  }

  /** The name itself: inside a string's quotes, or before `::class`. */
  place(position: number, name: string): Place {
    const expression: Expression | undefined = argumentFor(this.attribute.args, position, name);
    const { source } = this.owner.file;
    if (expression?.kind === 'class-constant' && expression.name === 'class') return source.place(expression.classSpan);
    const quoted = expression?.kind === 'literal' && typeof expression.value === 'string';
    return source.place(
      quoted ? { start: expression.start + 1, end: expression.end - 1 } : (expression ?? this.attribute.span),
    );
  }

  /** For attributes that take a class, a method, or a class and then a method. */
  reference(takes: 'class' | 'method' | 'both', classParameter = 'className'): Reference {
    const at = takes === 'both' ? 1 : 0;
    const className = takes === 'method' ? undefined : this.text(0, classParameter);
    const method = takes === 'class' ? undefined : this.text(at, 'methodName');
    return {
      className: className && withoutLeadingSlash(className),
      method,
      known: (takes === 'method' || className !== undefined) && (takes === 'class' || method !== undefined),
      place: takes === 'class' ? this.place(0, classParameter) : this.place(at, 'methodName'),
      classPlace: takes === 'method' ? undefined : this.place(0, classParameter),
      whole: this.owner.file.source.place(this.attribute.span),
      form: 'attribute',
    };
  }
}

function jsonValue(json: string | undefined): Value {
  try {
    return json === undefined ? unknown : fromJson(JSON.parse(json));
  } catch {
    return unknown;
  }
}

function inlineDataSet(
  attribute: Attribute,
  args: AttributeArguments,
  owner: AnnotatedDeclaration,
  rules: Rules,
): ArrayEntry | undefined {
  const name = rules.namedTestWith ? (args.value(1, 'name') ?? null) : null;
  const key = name === null ? 0 : typeof name === 'string' && toKey(name) === name ? name : undefined;
  if (key === undefined) return undefined;
  const place = owner.file.source.place(attribute.span);
  if (attribute.name.endsWith('Json')) return { key, value: jsonValue(args.text(0, 'json')), place };
  return {
    key,
    value: args.value(0, 'data') ?? unknown,
    place,
    valueStart: argumentFor(attribute.args, 0, 'data')?.start,
  };
}

function providerReference(args: AttributeArguments, isExternal: boolean): Reference {
  const firstOption = isExternal ? 2 : 1;
  return {
    ...args.reference(isExternal ? 'both' : 'method'),
    allowsSurplus: (args.value(firstOption, 'validateArgumentCount') ?? true) !== true,
    allowsEmpty: (args.value(firstOption + 1, 'skipWhenEmpty') ?? false) !== false,
  };
}

export function attributeMetadata(owner: AnnotatedDeclaration, rules: Rules, program: Program): Metadata {
  const metadata = noMetadata();
  for (const attribute of owner.facts.attributes) {
    if (!attribute.name.startsWith(attributePrefix)) continue;
    const name = attribute.name.slice(attributePrefix.length).replace(/Using(?:Deep|Shallow)Clone$/, '');
    const args = new AttributeArguments(attribute, owner, program);
    switch (name) {
      case 'Test':
        metadata.isTest = true;
        break;
      case 'DataProvider':
      case 'DataProviderExternal':
        metadata.providers.push(providerReference(args, name === 'DataProviderExternal'));
        break;
      case 'DataProviderClosure':
        metadata.providerClosures.push(
          argumentFor(attribute.args, 0, 'closure') ?? { kind: 'opaque', ...attribute.span },
        );
        break;
      case 'Depends':
        metadata.dependencies.push(args.reference('method'));
        break;
      case 'DependsExternal':
        metadata.dependencies.push(args.reference('both'));
        break;
      case 'DependsOnClass':
        metadata.dependencies.push(args.reference('class'));
        break;
      case 'TestWith':
      case 'TestWithJson': {
        const dataSet = inlineDataSet(attribute, args, owner, rules);
        if (dataSet) metadata.inlineDataSets?.push(dataSet);
        else metadata.inlineDataSets = null;
        break;
      }
      case 'Group':
      case 'Ticket': {
        const parameter = name === 'Group' ? 'name' : 'text';
        const group = args.text(0, parameter);
        if (group !== undefined) metadata.groups.push({ name: group, place: args.place(0, parameter) });
        break;
      }
      case 'Small':
      case 'Medium':
      case 'Large':
        metadata.size ??= name.toLowerCase();
        break;
      case 'TestDox':
        metadata.testdox = args.text(0, 'text');
    }
  }
  return metadata;
}
