import { rulesOf } from '../../frameworks/phpunit/detection';
import { attributePrefix } from '../../frameworks/phpunit/metadata/attributes';
import type { Finding, Fix } from '../../model/finding';
import { Imports, replacing } from '../../php/writing';
import type { Subject } from '../subject';
import { carriersIn, lossOf } from '../written';

export function attributeNotImported(subject: Subject): Finding[] {
  const { file, project } = subject;
  return carriersIn(subject).flatMap((carrier) =>
    carrier.written.flatMap(({ attribute, unimported, meaning }): Finding[] => {
      if (!attribute || !unimported || !rulesOf(project).readsAttributes) return [];
      const loss = lossOf(subject, carrier, meaning);
      const place = file.source.place(attribute.nameSpan);
      const className = attributePrefix + unimported;
      const fixes = (): Fix[] => {
        const imports = new Imports(file, place.start);
        const name = imports.add(className);
        const edits = [...imports.edits(), ...(name === attribute.written ? [] : [replacing(place, name)])];
        return [{ title: `Import ${className}`, edits }];
      };
      const message = `#[${attribute.written}] is not imported from PHPUnit, so ${loss?.consequence ?? 'it has no effect'}.`;
      return [{ code: 'attribute-not-imported', severity: loss?.severity ?? 'hint', place, message, fixes }];
    }),
  );
}
