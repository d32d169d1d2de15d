import { counted } from '../../../../base/text/counted';
import type { Finding } from '../../../../model/finding';
import { shortName } from '../../../../php/names';
import { rulesOf } from '../../detection';
import { convertFile, convertOne } from '../../fixes/to-attributes';
import { readsAnnotationsOf } from '../../metadata/metadata';
import { attributesFor } from '../../metadata/names';
import { type CheckContext, onEveryVersion } from '../context';
import { taggedDeclarationsIn } from '../metadata-tags';

/** Gives one finding for each class, on its first annotation. PHPUnit 11 does not deprecate `@testWith`. */
export function annotationDeprecated(context: CheckContext): Finding[] {
  const { file, project } = context;
  if (!onEveryVersion(context, (rules) => rules.deprecatesAnnotations)) return [];
  return context.holders.flatMap((holder): Finding[] => {
    const read = taggedDeclarationsIn(context)
      .filter((tagged) => tagged.holder === holder && readsAnnotationsOf(tagged.facts, rulesOf(project)))
      .flatMap((tagged) =>
        tagged.facts.annotations
          .filter(({ name }) => attributesFor.has(name) && name !== 'testWith')
          .filter((annotation) => tagged.tags.some((tag) => tag.annotation === annotation))
          .map(({ span }) => ({ tagged, span })),
      );
    const [first] = read;
    if (!first) return [];
    return [
      {
        code: 'annotation-deprecated',
        severity: 'warning',
        place: file.source.place(first.span),
        message: `${shortName(holder.facts.name)} has ${counted(read.length, 'annotation')}. PHPUnit 11 deprecates annotations, and 12 reads only attributes.`,
        fixes: () => [...convertFile(context), ...convertOne(context, first.tagged)],
      },
    ];
  });
}
