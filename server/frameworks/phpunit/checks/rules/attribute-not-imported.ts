import { type Finding, type Fix, fixedBy } from '../../../../model/finding';
import { Imports } from '../../../../php/imports';
import type { Attribute } from '../../../../php/syntax/facts';
import { replacing } from '../../../../php/writing';
import { rulesOf } from '../../detection';
import { attributePrefix } from '../../metadata/attributes';
import { readsAnnotationsOf } from '../../metadata/metadata';
import type { CheckContext } from '../context';
import { checkEachTag, effectOfIgnoring, type TaggedDeclaration, taggedDeclarationsIn } from '../metadata-tags';

/** Once the runner sees one of its attributes on a declaration, it no longer reads the annotations there. */
function wouldHideAnnotations({ project }: CheckContext, { facts, tags }: TaggedDeclaration): boolean {
  const isReplaced = (meaning: string): boolean => tags.some((tag) => tag.attribute && tag.meaning === meaning);
  return (
    readsAnnotationsOf(facts, rulesOf(project)) &&
    tags.some(
      ({ annotation, meaning }) => annotation?.name === meaning && meaning !== 'testWith' && !isReplaced(meaning),
    )
  );
}

/**
 * An import fixes every attribute of that name. If the short name is already in use, only this attribute is changed.
 */
function importing(context: CheckContext, { nameSpan, written }: Attribute, shortName: string): Fix[] {
  const { file } = context;
  const declarations = taggedDeclarationsIn(context).filter(({ tags }) =>
    tags.some(({ unimported }) => unimported === shortName),
  );
  if (declarations.some((tagged) => wouldHideAnnotations(context, tagged))) return [];
  const namesakes = declarations
    .flatMap(({ tags }) => tags)
    .flatMap(({ attribute, unimported }) => (attribute && unimported === shortName ? [attribute.nameSpan] : []));
  const imports = new Imports(file, nameSpan.start, namesakes);
  const name = imports.add(attributePrefix + shortName);
  const edits = [...imports.edits(), ...(name === written ? [] : [replacing(file.source.place(nameSpan), name)])];
  return [{ title: `Import ${attributePrefix}${shortName}`, edits }];
}

export function attributeNotImported(context: CheckContext): Finding[] {
  const { file, project } = context;
  if (!rulesOf(project).readsAttributes) return [];
  return checkEachTag(context, (tagged, { attribute, unimported, meaning }) => {
    if (!attribute || !unimported) return undefined;
    const loss = effectOfIgnoring(context, tagged, meaning);
    return {
      code: 'attribute-not-imported',
      severity: loss?.severity ?? 'hint',
      place: file.source.place(attribute.nameSpan),
      message: `#[${attribute.written}] is not imported from PHPUnit, so ${loss?.consequence ?? 'it has no effect'}.`,
      ...fixedBy(() => importing(context, attribute, unimported)),
    };
  });
}
