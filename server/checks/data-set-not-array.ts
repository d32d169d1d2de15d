import { typeOf } from '../php/evaluate/values';
import type { Finding } from './finding';
import { locate, rowListsOf } from './rows';
import type { Subject } from './subject';

export function dataSetNotArray(subject: Subject): Finding[] {
  return subject.tests
    .flatMap((test) => rowListsOf(subject, test))
    .flatMap((list) =>
      list.entries.flatMap((row): Finding[] => {
        const type = typeOf(row.value);
        if (type === 'array' || type === 'unknown') return [];
        const { name, place } = locate(subject, list, row);
        const message = `${name} must be an array of arguments, but is ${type}, so ${list.test.name} never runs.`;
        return [{ code: 'data-set-not-array', severity: 'error', place, message }];
      }),
    );
}
