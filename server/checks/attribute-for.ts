// The attributes that say what one annotation says.

import type { Span } from '../base/source';
import { rulesOf } from '../frameworks/phpunit/detection';
import { annotationReference, providerName, testWithLines } from '../frameworks/phpunit/metadata/annotations';
import { coveredByAnnotation } from '../frameworks/phpunit/metadata/covers';
import { attributesFor } from '../frameworks/phpunit/metadata/names';
import { resolveName } from '../php/names';
import { type Annotation, scopeAt } from '../php/syntax/facts';
import { Imports, stringLiteral } from '../php/writing';
import { type CheckContext, onEveryVersion } from './context';
import type { Carrier } from './metadata-tags';

export interface Converted {
  /** Short names, with their arguments as PHP. */
  attributes: { name: string; args: string[] }[];
  /** What they replace. */
  span: Span;
  /** `@covers` and `@uses` have attributes only for a class. */
  onClass: boolean;
}

type Attributes = Converted['attributes'];

const one = (name: string, ...args: string[]): Attributes => [{ name, args }];

function classConstant({ file, classes }: CheckContext, at: number, written: string): string | undefined {
  if (!/^[\w\\\x80-\uffff]+$/.test(written)) return undefined;
  const imported = resolveName(scopeAt(file, at), written);
  if (imported === 'self' || imported === 'static') return 'self::class';
  const meant = !classes.named(written, file) && classes.named(imported, file) ? imported : written;
  return `${new Imports(file, at).existing(meant)}::class`;
}

function requirement(context: CheckContext, { value, span }: Annotation): Attributes | undefined {
  const [, kind, rest = ''] = /^(\w+)\s+(.+)$/.exec(value) ?? [];
  const [, name = '', operator, version] =
    /^([^\s<>=!]*?)\s*(?:([<>=!]{1,2})\s*|(?<![^\s]))(\d[\w.-]*)$/.exec(rest) ?? [];
  const comparison = `${operator ?? '>='} ${version}`;
  switch (kind) {
    case 'PHP':
    case 'PHPUnit': {
      // PHPUnit 13 warns of a version with fewer than three parts.
      const padded = comparison.replace(/^(?:>=|<) \d+$/, '$&.0').replace(/^(?:>=|<) \d+\.\d+$/, '$&.0');
      return one(kind === 'PHP' ? 'RequiresPhp' : 'RequiresPhpunit', stringLiteral(version && !name ? padded : rest));
    }
    case 'extension':
      return one('RequiresPhpExtension', ...(version ? [name, comparison] : [rest]).map(stringLiteral));
    case 'OS':
    case 'OSFAMILY':
      return one(kind === 'OS' ? 'RequiresOperatingSystem' : 'RequiresOperatingSystemFamily', stringLiteral(rest));
    case 'setting': {
      const [setting = '', wanted = ''] = rest.split(/\s+/);
      return one('RequiresSetting', stringLiteral(setting), stringLiteral(wanted));
    }
    case 'function': {
      const [owner = '', method] = rest.replace(/^\\/, '').split('::');
      if (method === undefined) return one('RequiresFunction', stringLiteral(rest));
      const constant = classConstant(context, span.start, owner);
      return constant ? one('RequiresMethod', constant, stringLiteral(method)) : undefined;
    }
  }
  return undefined;
}

function reference(
  context: CheckContext,
  annotation: Annotation,
  base: string,
  written: string,
  suffix = '',
): Attributes | undefined {
  const { className, method } = annotationReference(context.file.source, annotation, written, 0);
  if (className === undefined) return method ? one(base + suffix, stringLiteral(method)) : undefined;
  const constant = classConstant(context, annotation.span.start, className);
  if (!constant) return undefined;
  if (method !== undefined) return one(`${base}External${suffix}`, constant, stringLiteral(method));
  return base === 'Depends' ? one(`DependsOnClass${suffix}`, constant) : undefined;
}

function coverage(context: CheckContext, { holder }: Carrier, annotation: Annotation): Attributes | undefined {
  const { file, classes } = context;
  const covered = coveredByAnnotation(file.source, annotation, holder.facts);
  if (!covered || holder.facts.kind === 'trait') return undefined;
  const { verb, className, method } = covered;
  if (className === undefined) return one(`${verb}Function`, stringLiteral(method ?? ''));
  const constant = classConstant(context, annotation.span.start, className);
  if (!constant) return undefined;
  if (!onEveryVersion(context, (rules) => rules.coversMethodsAndTraits)) return one(`${verb}Class`, constant);
  if (method) return one(`${verb}Method`, constant, stringLiteral(method));
  return one(verb + (classes.named(className, file)?.facts.kind === 'trait' ? 'Trait' : 'Class'), constant);
}

const classOnly = ['small', 'medium', 'large', 'runClassInSeparateProcess', 'runTestsInSeparateProcesses'];
const anywhere = /^(?:backup|exclude|covers|uses|doesNot|group|ticket|preserve|requires|testdox)/;

function attributesOf(context: CheckContext, carrier: Carrier, annotation: Annotation): Attributes | undefined {
  const { name, value, span } = annotation;
  const [attribute] = attributesFor.get(name) ?? [];
  const isClass = carrier.facts === carrier.holder.facts;
  if (!attribute || (!anywhere.test(name) && classOnly.includes(name) !== isClass)) return undefined;
  switch (name) {
    case 'dataProvider':
      return reference(context, annotation, attribute, providerName(value, rulesOf(context.project)));
    case 'depends': {
      const [, option, target = ''] = /^(?:(!?(?:clone|shallowClone)) )?(.*)$/.exec(value) ?? [];
      const suffix = option === 'clone' ? 'UsingDeepClone' : option === 'shallowClone' ? 'UsingShallowClone' : '';
      return reference(context, annotation, attribute, target, suffix);
    }
    case 'covers':
    case 'uses':
      return coverage(context, carrier, annotation);
    case 'coversDefaultClass':
    case 'usesDefaultClass':
      return [];
    case 'requires':
      return requirement(context, annotation);
    case 'backupGlobals':
    case 'backupStaticAttributes':
    case 'backupStaticProperties':
    case 'preserveGlobalState':
      return one(attribute, String(value === 'enabled'));
    case 'excludeStaticPropertyFromBackup': {
      const [owner = '', property] = value.split(' ');
      const constant = classConstant(context, span.start, owner.replace(/^\\/, ''));
      return constant && property ? one(attribute, constant, stringLiteral(property)) : undefined;
    }
    case 'excludeGlobalVariableFromBackup':
    case 'group':
    case 'ticket':
    case 'testdox':
      return one(attribute, stringLiteral(value));
    default:
      return one(attribute);
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Undefined when no attribute can say it. */
export function attributeFor(context: CheckContext, carrier: Carrier, annotation: Annotation): Converted | undefined {
  const { name, span } = annotation;
  if (name !== 'testWith') {
    const attributes = attributesOf(context, carrier, annotation);
    return attributes && { attributes, span, onClass: name === 'covers' || name === 'uses' };
  }
  const { source } = context.file;
  const { docComment } = carrier.facts;
  const places = docComment ? testWithLines(source, annotation, docComment) : [];
  if (places.length === 0 || places.some((place) => !isJson(source.slice(place)))) return undefined;
  // JSON without objects, escapes or dollar signs means the same as PHP.
  const attributes = places
    .map((place) => source.slice(place))
    .flatMap((json) => (/[{\\$]/.test(json) ? one('TestWithJson', stringLiteral(json)) : one('TestWith', json)));
  return { attributes, span: { start: span.start, end: places.at(-1)?.end ?? span.end }, onClass: false };
}
