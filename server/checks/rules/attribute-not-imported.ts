import { rulesOf } from '../../frameworks/phpunit/detection';
import { attributePrefix } from '../../frameworks/phpunit/metadata/attributes';
import type { Finding, Fix } from '../../model/finding';
import { Imports, replacing } from '../../php/writing';
import type { CheckContext } from '../context';
import { carriersIn, lossOf } from '../metadata-tags';

export function attributeNotImported(context: CheckContext): Finding[] {
  const { file, project } = context;
  return carriersIn(context).flatMap((carrier) =>
    carrier.tags.flatMap(({ attribute, unimported, meaning }): Finding[] => {
      if (!attribute || !unimported || !rulesOf(project).readsAttributes) return [];
      const loss = lossOf(context, carrier, meaning);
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
