// Reads the targets of `@covers`, `@uses` and their attributes. This is separate, because finding tests does not need
// it.

import type { Source } from '../../../base/source';
import type { Program } from '../../../php/evaluate/program';
import { withoutLeadingSlash } from '../../../php/names';
import type { Annotation, ClassFacts } from '../../../php/syntax/facts';
import { annotationReference } from './annotations';
import { AttributeArguments } from './attributes';
import type { AnnotatedDeclaration, Reference } from './model';
import { phpunitName } from './names';

/** With no `className`, `method` is a function's name. */
export interface CoverageTarget extends Reference {
  verb: 'Covers' | 'Uses';
}

export function coveredByAnnotation(
  source: Source,
  annotation: Annotation,
  holder: ClassFacts,
): CoverageTarget | undefined {
  const [, tag, isDefault] = /^(covers|uses)(DefaultClass)?$/.exec(annotation.name) ?? [];
  // `Class::<public>` and `Class<extended>` select from the class.
  const written = /^[^\s(<]*/.exec(annotation.value)?.[0].replace(/::$/, '');
  if (!tag || !written) return undefined;
  const verb = tag === 'covers' ? 'Covers' : 'Uses';
  const reference = annotationReference(source, annotation, written, annotation.valueSpan.start);
  if (isDefault || !written.includes('::'))
    return {
      ...reference,
      verb,
      className: withoutLeadingSlash(written),
      method: undefined,
      classPlace: reference.place,
    };
  if (reference.className) return { ...reference, verb };
  const shortcut = holder.annotations.find(({ name }) => name === `${tag}DefaultClass`)?.value;
  return { ...reference, verb, className: shortcut && withoutLeadingSlash(shortcut), classPlace: undefined };
}

/** What a declaration covers and uses, by annotations and attributes, whether or not the runner reads them. */
export function coveredBy(annotated: AnnotatedDeclaration, holder: ClassFacts, program: Program): CoverageTarget[] {
  const { facts, file } = annotated;
  const byAttributes = facts.attributes.flatMap((attribute): CoverageTarget[] => {
    const name = phpunitName(attribute) ?? '';
    const kind = /^(?:Covers|Uses)(Class|Trait|Method|Function)$/.exec(name)?.[1];
    if (!kind) return [];
    const verb = name.startsWith('Covers') ? 'Covers' : 'Uses';
    const args = new AttributeArguments(attribute, annotated, program);
    if (kind === 'Method') return [{ ...args.reference('both'), verb }];
    const reference = { ...args.reference('class', `${kind.toLowerCase()}Name`), verb } as const;
    return [
      kind === 'Function'
        ? { ...reference, className: undefined, classPlace: undefined, method: reference.className }
        : reference,
    ];
  });
  return [
    ...byAttributes,
    ...facts.annotations.flatMap((annotation) => coveredByAnnotation(file.source, annotation, holder) ?? []),
  ];
}
