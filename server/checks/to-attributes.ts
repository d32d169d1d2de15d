// Converts annotations to attributes. A doc comment is converted whole, since one attribute hides all of it.
import { rulesOf } from '../frameworks/phpunit/detection';
import { attributePrefix } from '../frameworks/phpunit/metadata/attributes';
import { attributesFor, phpunitName } from '../frameworks/phpunit/metadata/names';
import type { Fix } from '../model/finding';
import { shortName } from '../php/names';
import type { Annotation, Declaration } from '../php/syntax/facts';
import { scopeAt } from '../php/syntax/facts';
import { addingAttributes, type Edit, Imports, removingFromComment } from '../php/writing';
import { attributeFor, type Converted } from './attribute-for';
import { type CheckContext, onEveryVersion } from './context';
import { type Carrier, carriersIn } from './metadata-tags';

/** Whether an attribute beside the annotation does its job already. */
export function hasTwin({ project }: CheckContext, { facts }: Carrier, { name, value }: Annotation): boolean {
  const twins = facts.attributes.filter((attribute) => attributesFor.get(name)?.includes(phpunitName(attribute) ?? ''));
  if (!rulesOf(project).readsAttributes) return false;
  if (!['group', 'dataProvider', 'depends'].includes(name)) return twins.length > 0;
  return twins.some(({ args }) =>
    args.every(
      ({ value: given }) => given.kind !== 'literal' || typeof given.value !== 'string' || value.includes(given.value),
    ),
  );
}

/** Undefined when the conversion would hide an annotation that the runner reads and no attribute can replace. */
function conversionsOf(context: CheckContext, carrier: Carrier): Converted[] | undefined {
  const all = carrier.tags.flatMap(({ annotation, meaning }) => {
    if (annotation?.name !== meaning || !attributesFor.has(meaning) || !carrier.facts.annotations.includes(annotation))
      return [];
    const converted = attributeFor(context, carrier, annotation);
    return [converted && hasTwin(context, carrier, annotation) ? { ...converted, attributes: [] } : converted];
  });
  if (all.includes(undefined) && rulesOf(context.project).readsAnnotations) return undefined;
  return all.flatMap((converted) => converted ?? []);
}

function convert(context: CheckContext, chosen: Carrier[], title: string): Fix[] {
  if (!onEveryVersion(context, (rules) => rules.readsAttributes)) return [];
  const { file } = context;
  const importsByScope = new Map<number, Imports>();
  const edits: Edit[] = [];
  for (const holder of context.holders) {
    const all = carriersIn(context).filter((carrier) => carrier.holder === holder);
    const conversions = new Map(all.map((carrier) => [carrier, conversionsOf(context, carrier)]));
    // The class's doc comment and the `@covers` of its methods depend on each other, so they go together or not at all.
    const linked = all.filter(
      ({ facts }) =>
        facts === holder.facts || facts.annotations.some(({ name }) => name === 'covers' || name === 'uses'),
    );
    const takesLinked =
      linked.some((carrier) => chosen.includes(carrier)) && linked.every((carrier) => conversions.get(carrier));
    const taken = all.filter((carrier) => (linked.includes(carrier) ? takesLinked : chosen.includes(carrier)));

    const { start } = scopeAt(file, holder.facts.span.start);
    const imports = importsByScope.get(start) ?? new Imports(file, holder.facts.span.start);
    importsByScope.set(start, imports);
    const added = new Map<Declaration, string[]>();
    for (const carrier of taken) {
      const converted = conversions.get(carrier) ?? [];
      const { docComment } = carrier.facts;
      if (!docComment || converted.length === 0) continue;
      edits.push(
        removingFromComment(
          file.source,
          docComment,
          converted.map(({ span }) => span),
        ),
      );
      for (const { attributes, onClass } of converted) {
        const target = onClass ? holder.facts : carrier.facts;
        const texts = added.get(target) ?? [];
        added.set(target, texts);
        for (const { name, args } of attributes) {
          const text = imports.add(attributePrefix + name) + (args.length > 0 ? `(${args.join(', ')})` : '');
          if (name.startsWith('TestWith') || !texts.includes(text)) texts.push(text);
        }
      }
    }
    for (const [target, texts] of added) edits.push(addingAttributes(file.source, target, texts));
  }
  return edits.length > 0
    ? [{ title, edits: [...[...importsByScope.values()].flatMap((imports) => imports.edits()), ...edits] }]
    : [];
}

export function convertOne(context: CheckContext, carrier: Carrier): Fix[] {
  return convert(context, [carrier], `Convert the annotations of ${shortName(carrier.facts.name)} to attributes`);
}

export function convertFile(context: CheckContext): Fix[] {
  return convert(context, carriersIn(context), 'Convert all annotations in this file to attributes');
}

/** The conversions on offer with the cursor in a doc comment that has something to convert. */
export function conversionsAt(context: CheckContext, line: number): Fix[] {
  const { source } = context.file;
  const carrier = carriersIn(context).find(
    ({ facts: { docComment } }) =>
      docComment && source.lineAt(docComment.start) <= line && line <= source.lineAt(docComment.end),
  );
  const own = carrier ? convertOne(context, carrier) : [];
  return own.length > 0 ? [...own, ...convertFile(context)] : [];
}
