import { readsAnnotationsOf } from '../index/metadata';
import { attributesFor } from '../index/metadata-names';
import { shortName } from '../php/names';
import { counted } from '../project/counted';
import type { Finding } from './finding';
import { onEveryVersion, type Subject } from './subject';
import { convertFile, convertOne } from './to-attributes';
import { carriersIn } from './written';

/** One for each class, on its first annotation. PHPUnit 11 says nothing of `@testWith`. */
export function annotationDeprecated(subject: Subject): Finding[] {
  const { file, project } = subject;
  if (!onEveryVersion(subject, (rules) => rules.deprecatesAnnotations)) return [];
  return subject.holders.flatMap((holder): Finding[] => {
    const read = carriersIn(subject)
      .filter((carrier) => carrier.holder === holder && readsAnnotationsOf(carrier.facts, project.rules))
      .flatMap((carrier) =>
        carrier.facts.annotations
          .filter(({ name }) => attributesFor.has(name) && name !== 'testWith')
          .filter((annotation) => carrier.written.some((written) => written.annotation === annotation))
          .map(({ span }) => ({ carrier, span })),
      );
    const [first] = read;
    if (!first) return [];
    return [
      {
        code: 'annotation-deprecated',
        severity: 'warning',
        place: file.source.place(first.span),
        message: `${shortName(holder.facts.name)} has ${counted(read.length, 'annotation')}. PHPUnit 11 deprecates annotations, and 12 reads only attributes.`,
        fixes: () => [...convertFile(subject), ...convertOne(subject, first.carrier)],
      },
    ];
  });
}
