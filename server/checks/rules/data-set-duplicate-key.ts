import type { Reaction } from '../../frameworks/phpunit/versions';
import type { Finding } from '../../model/finding';
import { type ArrayEntry, is } from '../../php/evaluate/values';
import { type CheckContext, mildest } from '../context';
import { locate, type RowList, rowListsByTest } from '../rows';

function findingsFor(context: CheckContext, listsOfTest: RowList[]): Finding[] {
  const findings: Finding[] = [];
  const report = (list: RowList, row: ArrayEntry, severity: Reaction, fault: string): void => {
    const { name, place } = locate(context, list, row);
    if (severity) findings.push({ code: 'data-set-duplicate-key', severity, place, message: `${name} ${fault}.` });
  };
  const firstIn = new Map<string, RowList>();
  for (const list of listsOfTest) {
    const given = list.use?.provided.value();
    // PHP drops these before PHPUnit sees the array.
    for (const row of is(given, 'array') ? given.replaced : [])
      report(list, row, 'warning', 'never runs: a later one with the same key replaces it');
    for (const row of list.entries) {
      if (typeof row.key !== 'string') continue;
      if (row.key === '' && list.use)
        report(
          list,
          row,
          mildest(context, (rules) => rules.emptyKey),
          'has an empty key, which PHPUnit refuses',
        );
      const first = firstIn.get(row.key);
      firstIn.set(row.key, list);
      if (!first) continue;
      const severity = mildest(context, (rules) =>
        first === list || rules.refusesKeyOfOtherProvider ? 'error' : 'warning',
      );
      report(
        list,
        row,
        severity,
        `repeats a key, so ${severity === 'error' ? list.test.name : 'the earlier one'} never runs`,
      );
    }
  }
  return findings;
}

export function dataSetDuplicateKey(context: CheckContext): Finding[] {
  return rowListsByTest(context).flatMap((lists) => findingsFor(context, lists));
}
