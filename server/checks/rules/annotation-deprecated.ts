import { counted } from '../../base/counted';
import { rulesOf } from '../../frameworks/phpunit/detection';
import { readsAnnotationsOf } from '../../frameworks/phpunit/metadata/metadata';
import { attributesFor } from '../../frameworks/phpunit/metadata/names';
import type { Finding } from '../../model/finding';
import { shortName } from '../../php/names';
import { onEveryVersion, type Subject } from '../subject';
import { convertFile, convertOne } from '../to-attributes';
import { carriersIn } from '../written';

/** One for each class, on its first annotation. PHPUnit 11 says nothing of `@testWith`. */
export function annotationDeprecated(subject: Subject): Finding[] {
  const { file, project } = subject;
  if (!onEveryVersion(subject, (rules) => rules.deprecatesAnnotations)) return [];
  return subject.holders.flatMap((holder): Finding[] => {
    const read = carriersIn(subject)
      .filter((carrier) => carrier.holder === holder && readsAnnotationsOf(carrier.facts, rulesOf(project)))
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
