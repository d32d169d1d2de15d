import { memoizePerObject } from '../../../../base/memoize';
import { lineageOf } from '../../../../index/project-code';
import type { Finding, Fix } from '../../../../model/finding';
import { Imports } from '../../../../php/imports';
import type { FileFacts } from '../../../../php/syntax/facts';
import { addingAnnotation, addingAttributes } from '../../../../php/writing';
import { rulesOf } from '../../detection';
import { createProvider, mayCreateProvider } from '../../fixes/create-provider';
import { attributePrefix } from '../../metadata/attributes';
import { readsAnnotationsOf } from '../../metadata/metadata';
import type { MethodTest } from '../../test';
import { parametersWithoutValue } from '../arguments';
import { type CheckContext, isWrittenInOwner, onEveryVersion } from '../context';
import { suppliesValues, tagsOn } from '../metadata-tags';

function addProvider(context: CheckContext, test: MethodTest): Fix[] {
  const { file, project } = context;
  const { facts } = test.method;
  const stem = test.name.replace(/^test_?(?=\D)/, '');
  const name = `${stem.charAt(0).toLowerCase()}${stem.slice(1)}Provider`.replace(/^test/, 'provideTest');
  if (!mayCreateProvider(context, test.owner, name)) return [];
  const imports = new Imports(file, facts.span.start);
  // An attribute would hide the annotations that the test has.
  const keepsAnnotations =
    readsAnnotationsOf(facts, rulesOf(project)) && tagsOn(context, facts).some(({ annotation }) => annotation);
  const naming =
    onEveryVersion(context, (rules) => rules.readsAttributes) && !keepsAnnotations
      ? addingAttributes(file.source, facts, [`${imports.add(`${attributePrefix}DataProvider`)}('${name}')`])
      : addingAnnotation(file.source, facts, `@dataProvider ${name}`);
  const edits = [...imports.edits(), naming, createProvider(context, test, test.owner, name)];
  return [{ title: `Create data provider ${name}`, edits }];
}

const setsOwnInput = memoizePerObject(({ source }: FileFacts) => source.text.includes('setDependencyInput'));

export function providerMissing(context: CheckContext): Finding[] {
  const { workspace, project } = context;
  const unsupplied = context.tests.filter((test) => parametersWithoutValue(test).length > 0);
  return unsupplied.flatMap((test): Finding[] => {
    if (!isWrittenInOwner(test) || !test.owner.complete) return [];
    const lacking = parametersWithoutValue(test).map(({ name }) => `$${name}`);
    // A misspelled or ignored provider or dependency has a diagnostic of its own.
    const tags = tagsOn(context, test.method.facts);
    if (tags.filter(({ meaning }) => suppliesValues(meaning)).length > test.metadata.dependencies.length) return [];
    if (lineageOf(workspace, project, test.owner).some(({ file }) => setsOwnInput(file))) return [];
    return [
      {
        code: 'provider-missing',
        severity: 'error',
        place: test.place,
        message: `No data provider or dependency supplies ${lacking.join(', ')} of ${test.name}.`,
        fixes: () => addProvider(context, test),
      },
    ];
  });
}
