import type { Finding } from '../../../../model/finding';
import { is, typeOf } from '../../../../php/evaluate/values';
import { rulesOf } from '../../detection';
import { testWithLines, testWithValue } from '../../metadata/annotations';
import type { MethodTest } from '../../test';
import { type CheckContext, isWrittenInOwner } from '../context';
import { dataSetListsByTest, nameAndPlaceOf } from '../data-sets';

function unparsedDataSets({ project, file: { source } }: CheckContext, test: MethodTest): Finding[] {
  const { annotations, docComment } = test.method.facts;
  const annotation = annotations.find(({ name }) => name === 'testWith');
  const isRead = rulesOf(project).readsAnnotations && test.metadata.providers.length === 0;
  if (!annotation || !docComment || !isRead || !isWrittenInOwner(test)) return [];
  const lines = testWithLines(source, annotation, docComment);
  const broken =
    lines.length > 0
      ? lines.filter((line) => testWithValue(line, docComment) === undefined)
      : [source.place(annotation.span)];
  const message = `A @testWith data set must be a JSON array alone on its line, without the comment's end, so ${test.name} never runs.`;
  return broken.map((place) => ({ code: 'data-set-not-array', severity: 'error', place, message }));
}

export function dataSetNotArray(context: CheckContext): Finding[] {
  const findings: Finding[] = [];
  for (const lists of dataSetListsByTest(context))
    for (const list of lists)
      for (const dataSet of list.entries) {
        const { value } = dataSet;
        const type = is(value, 'unknown') && value.isString ? 'string' : typeOf(value);
        if (type === 'array' || type === 'unknown') continue;
        const { name, place } = nameAndPlaceOf(context, list, dataSet);
        const message = `${name} must be an array of arguments, but is ${type}, so ${list.test.name} never runs.`;
        findings.push({ code: 'data-set-not-array', severity: 'error', place, message });
      }
  const unread = context.tests.filter(({ metadata }) => metadata.inlineDataSets === null);
  return [...findings, ...unread.flatMap((test) => unparsedDataSets(context, test))];
}
