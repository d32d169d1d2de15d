import type { Finding } from '../../model/finding';
import { replacing } from '../../php/writing';
import type { Subject } from '../subject';
import { carriersIn, lossOf } from '../written';

export function annotationTypo(subject: Subject): Finding[] {
  return carriersIn(subject).flatMap((carrier) =>
    carrier.written.flatMap(({ annotation, meaning }): Finding[] => {
      const loss = annotation && annotation.name !== meaning && lossOf(subject, carrier, meaning);
      if (!loss) return [];
      const { start } = annotation.span;
      const place = subject.file.source.place({ start, end: start + 1 + annotation.name.length });
      return [
        {
          code: 'annotation-typo',
          severity: loss.severity,
          place,
          message: `PHPUnit does not know @${annotation.name}, so ${loss.consequence}. Did you mean @${meaning}?`,
          fixes: () => [{ title: `Change to @${meaning}`, edits: [replacing(place, `@${meaning}`)] }],
        },
      ];
    }),
  );
}
