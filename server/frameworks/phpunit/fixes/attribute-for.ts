// Converts one annotation to the equivalent attributes.

import type { Span } from '../../../base/source';
import { functionFiles, functionNamed } from '../../../index/project-code';
import { resolveName, withoutLeadingSlash } from '../../../php/names';
import { type Annotation, scopeAt } from '../../../php/syntax/facts';
import { type CheckContext, onEveryVersion } from '../checks/context';
import type { TaggedDeclaration } from '../checks/metadata-tags';
import { rulesOf } from '../detection';
import { annotationReference, providerName, testWithLines } from '../metadata/annotations';
import { coveredByAnnotation } from '../metadata/covers';
import { attributesFor } from '../metadata/names';
import { isOverruled, requirementOf, type VersionComparison } from '../metadata/requirements';

export type AttributeArgument =
  | { kind: 'string'; value: string }
  /** A full name, to be written with `::class`. */
  | { kind: 'class'; value: string }
  | { kind: 'code'; value: string };

export interface NewAttribute {
  /** Without its namespace. */
  name: string;
  args: AttributeArgument[];
}

export interface Conversion {
  /** Empty if another annotation in the same comment overrides this one. */
  attributes: NewAttribute[];
  /** The part of the comment that they replace. */
  span: Span;
  /** `@covers` and `@uses` have attributes only for a class. */
  onClass: boolean;
}

const text = (value: string): AttributeArgument => ({ kind: 'string', value });
const code = (value: string): AttributeArgument => ({ kind: 'code', value });
const one = (name: string, ...args: AttributeArgument[]): NewAttribute[] => [{ name, args }];

const validClassName = /^(?!(?:self|static|parent)$)(?:(?:^|\\)[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)+$/i;

/** The runner treats a class name in an annotation as fully qualified. */
function exactClass(written: string): AttributeArgument {
  const name = withoutLeadingSlash(written);
  return validClassName.test(name) ? { kind: 'class', value: name } : text(written);
}

/**
 * For an annotation whose class must exist. If the name is not found as written, it is resolved through the file's
 * imports.
 */
function meantClass({ file, classes }: CheckContext, at: number, written: string): AttributeArgument | undefined {
  if (/^(?:self|static)$/i.test(written)) return code('self::class');
  if (!validClassName.test(written)) return undefined;
  const imported = resolveName(scopeAt(file, at), written);
  return exactClass(!classes.named(written, file) && classes.named(imported, file) ? imported : written);
}

const comparisonText = ({ operator, version }: VersionComparison): string => `${operator} ${version}`;

function requirement({ facts }: TaggedDeclaration, annotation: Annotation): NewAttribute[] | undefined {
  const wanted = requirementOf(annotation.value);
  if (!wanted || wanted.kind === 'malformed') return undefined;
  const isDropped = facts.annotations.some((other) => {
    const rival = other !== annotation && other.name === 'requires' && requirementOf(other.value);
    return rival && isOverruled(wanted, rival, other.span.start > annotation.span.start);
  });
  if (isDropped) return [];
  switch (wanted.kind) {
    case 'PHP':
    case 'PHPUnit': {
      const written = 'constraint' in wanted ? wanted.constraint : comparisonText(wanted.comparison);
      // PHPUnit 13 warns about a version with fewer than three parts. Adding `.0` is safe only for these operators.
      const padded = written.replace(/^(?:>=|<) \d+$/, '$&.0').replace(/^(?:>=|<) \d+\.\d+$/, '$&.0');
      return one(wanted.kind === 'PHP' ? 'RequiresPhp' : 'RequiresPhpunit', text(padded));
    }
    case 'extension':
      return one(
        'RequiresPhpExtension',
        text(wanted.name),
        ...(wanted.comparison ? [text(comparisonText(wanted.comparison))] : []),
      );
    case 'OS':
      return one('RequiresOperatingSystem', text(wanted.name));
    case 'OSFAMILY':
      return one('RequiresOperatingSystemFamily', text(wanted.name));
    case 'setting':
      return one('RequiresSetting', text(wanted.name), text(wanted.value));
    case 'function': {
      const [owner = '', method, ...more] = wanted.name.split('::');
      return method === undefined || more.length > 0
        ? one('RequiresFunction', text(wanted.name))
        : one('RequiresMethod', exactClass(owner), text(method));
    }
  }
}

function reference(
  context: CheckContext,
  annotation: Annotation,
  base: 'DataProvider' | 'Depends',
  written: string,
  suffix = '',
): NewAttribute[] | undefined {
  const { className, method } = annotationReference(context.file.source, annotation, written, 0);
  if (className === undefined) return method ? one(base + suffix, text(method)) : undefined;
  const owner = meantClass(context, annotation.span.start, className);
  if (!owner) return undefined;
  if (method !== undefined) return one(`${base}External${suffix}`, owner, text(method));
  return base === 'Depends' ? one(`DependsOnClass${suffix}`, owner) : undefined;
}

/** PHPUnit 9 stops at the end of the name, and later versions find no provider if there is more. */
function provider(context: CheckContext, annotation: Annotation, written: string): NewAttribute[] | undefined {
  const lenient = { ...rulesOf(context.project), lenientAnnotations: true };
  return reference(context, annotation, 'DataProvider', providerName(written, lenient));
}

function dependency(context: CheckContext, annotation: Annotation): NewAttribute[] | undefined {
  const [, option, target = ''] = /^(?:(!?(?:clone|shallowClone)) )?(.*)$/.exec(annotation.value) ?? [];
  const suffix = option === 'clone' ? 'UsingDeepClone' : option === 'shallowClone' ? 'UsingShallowClone' : '';
  return reference(context, annotation, 'Depends', target, suffix);
}

function coverage(
  context: CheckContext,
  { holder }: TaggedDeclaration,
  annotation: Annotation,
): NewAttribute[] | undefined {
  const { workspace, project, file, classes } = context;
  const covered = coveredByAnnotation(file.source, annotation, holder.facts);
  // A class's attributes are not inherited, so the attribute would have no effect on a class that does not run itself.
  const isForOtherClasses =
    holder.facts.kind === 'trait' || (holder.facts.isAbstract && !holder.facts.annotations.includes(annotation));
  if (!covered || isForOtherClasses) return undefined;
  const { verb, className, method } = covered;
  if (className === undefined) return one(`${verb}Function`, text(method ?? ''));
  const found = classes.named(className, file);
  if (!found && !method && functionNamed(functionFiles(workspace, project, file), className))
    return one(`${verb}Function`, text(className));
  const owner = meantClass(context, annotation.span.start, className);
  if (!owner) return undefined;
  if (!onEveryVersion(context, (rules) => rules.coversMethodsAndTraits)) return one(`${verb}Class`, owner);
  if (method) return one(`${verb}Method`, owner, text(method));
  return one(verb + (found?.facts.kind === 'trait' ? 'Trait' : 'Class'), owner);
}

const sizes = ['small', 'medium', 'large'];
const onlyOnClass = /^(?:runClassInSeparateProcess|runTestsInSeparateProcesses|(?:covers|uses)DefaultClass)$/;
const onClassOrMethod = /^(?:backup|covers|uses|doesNot|group|ticket|preserve|requires|testdox|small|medium|large)/;

/** Whether the runner looks for this annotation on this kind of declaration. If not, there is nothing to convert. */
export function isOnValidTarget({ facts, holder }: TaggedDeclaration, { name }: Annotation): boolean {
  const isClass = facts === holder.facts;
  return onlyOnClass.test(name) ? isClass : onClassOrMethod.test(name) || !isClass;
}

/** The runner reads only the first of each of these annotations, and their attributes cannot be repeated. */
const readOnce = /^(?:backup|preserve|testdox$|testWith$)/;

function isRepeated({ facts }: TaggedDeclaration, annotation: Annotation): boolean {
  const attributeOf = ({ name }: Annotation): string | undefined => attributesFor.get(name)?.[0];
  const first = facts.annotations.find((other) => attributeOf(other) === attributeOf(annotation));
  return readOnce.test(annotation.name) && first !== annotation;
}

/** With annotations a size is just a group, but it has its own attributes. Only a class can have one, and only one. */
function size({ facts, holder }: TaggedDeclaration, name: string): NewAttribute[] | undefined {
  const hasOther = facts.annotations.some((other) => sizes.includes(other.name) && other.name !== name);
  return facts === holder.facts && !hasOther ? one(attributesFor.get(name)?.[0] ?? '') : undefined;
}

function attributesOf(
  context: CheckContext,
  tagged: TaggedDeclaration,
  annotation: Annotation,
): NewAttribute[] | undefined {
  const { name, value } = annotation;
  const [attribute = ''] = attributesFor.get(name) ?? [];
  if (sizes.includes(name)) return size(tagged, name);
  switch (name) {
    case 'dataProvider':
      return provider(context, annotation, value);
    case 'depends':
      return dependency(context, annotation);
    case 'covers':
    case 'uses':
      return coverage(context, tagged, annotation);
    case 'coversDefaultClass':
    case 'usesDefaultClass':
      return [];
    case 'requires':
      return requirement(tagged, annotation);
    case 'backupGlobals':
    case 'backupStaticAttributes':
    case 'backupStaticProperties':
    case 'preserveGlobalState':
      return one(attribute, code(String(value === 'enabled')));
    case 'excludeStaticPropertyFromBackup': {
      const [owner = '', property, ...more] = value.split(' ');
      return property && more.length === 0 ? one(attribute, exactClass(owner), text(property)) : undefined;
    }
    case 'group':
    case 'ticket':
      return sizes.includes(value) ? size(tagged, value) : one(attribute, text(value));
    case 'excludeGlobalVariableFromBackup':
    case 'testdox':
      return one(attribute, text(value));
    default:
      return one(attribute);
  }
}

function isJson(written: string): boolean {
  try {
    JSON.parse(written);
    return true;
  } catch {
    return false;
  }
}

/**
 * JSON is also valid PHP with the same meaning, unless it has objects, escapes, dollar signs or very large integers.
 */
const differsFromPhp = /[{\\$]|\d{19}/;

function inlineDataSets(
  { file: { source } }: CheckContext,
  { facts }: TaggedDeclaration,
  annotation: Annotation,
): Conversion | undefined {
  const places = facts.docComment ? testWithLines(source, annotation, facts.docComment) : [];
  const lines = places.map((place) => source.slice(place));
  const last = places.at(-1);
  if (!last || !lines.every(isJson)) return undefined;
  const attributes = lines.flatMap((json) =>
    differsFromPhp.test(json) ? one('TestWithJson', text(json)) : one('TestWith', code(json)),
  );
  return { attributes, span: { start: annotation.span.start, end: last.end }, onClass: false };
}

/** The runner searches a whole comment for these, so it finds them inside the value of another annotation too. */
const hiddenInValue = /@(?:dataProvider|requires|testWith)\s/;

/** Undefined when the annotation has no equivalent attribute. */
export function conversionOf(
  context: CheckContext,
  tagged: TaggedDeclaration,
  annotation: Annotation,
): Conversion | undefined {
  const { name, value, span } = annotation;
  const [, providerOfTest] = (name === 'test' && /^@dataProvider\s+([^@]+)$/.exec(value)) || [];
  const ofProvider = providerOfTest && provider(context, annotation, providerOfTest);
  if (ofProvider) return { attributes: [...one('Test'), ...ofProvider], span, onClass: false };
  if (hiddenInValue.test(value)) return undefined;
  if (name === 'testWith') {
    const conversion = inlineDataSets(context, tagged, annotation);
    return conversion && isRepeated(tagged, annotation) ? { ...conversion, attributes: [] } : conversion;
  }
  const attributes = isRepeated(tagged, annotation) ? [] : attributesOf(context, tagged, annotation);
  return attributes && { attributes, span, onClass: name === 'covers' || name === 'uses' };
}
