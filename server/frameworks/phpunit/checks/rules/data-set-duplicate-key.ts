import type { Finding } from '../../../../model/finding';
import { type ArrayEntry, is } from '../../../../php/evaluate/values';
import type { RunnerReaction } from '../../versions';
import { type CheckContext, mildestSeverity } from '../context';
import { type DataSetList, dataSetListsByTest, nameAndPlaceOf } from '../data-sets';

function findingsFor(context: CheckContext, listsOfTest: DataSetList[]): Finding[] {
  const findings: Finding[] = [];
  const report = (list: DataSetList, dataSet: ArrayEntry, severity: RunnerReaction, fault: string): void => {
    const { name, place } = nameAndPlaceOf(context, list, dataSet);
    if (severity) findings.push({ code: 'data-set-duplicate-key', severity, place, message: `${name} ${fault}.` });
  };
  const firstIn = new Map<string, DataSetList>();
  for (const list of listsOfTest) {
    const given = list.use?.provided.value();
    // PHP drops these before PHPUnit sees the array.
    for (const dataSet of is(given, 'array') ? given.replaced : [])
      report(list, dataSet, 'warning', 'never runs: a later one with the same key replaces it');
    for (const dataSet of list.entries) {
      if (typeof dataSet.key !== 'string') continue;
      if (dataSet.key === '' && list.use)
        report(
          list,
          dataSet,
          mildestSeverity(context, (rules) => rules.emptyKey),
          'has an empty key, which PHPUnit refuses',
        );
      const first = firstIn.get(dataSet.key);
      firstIn.set(dataSet.key, list);
      if (!first) continue;
      const severity = mildestSeverity(context, (rules) =>
        first === list || rules.refusesKeyOfOtherProvider ? 'error' : 'warning',
      );
      report(
        list,
        dataSet,
        severity,
        `repeats a key, so ${severity === 'error' ? list.test.name : 'the earlier one'} never runs`,
      );
    }
  }
  return findings;
}

export function dataSetDuplicateKey(context: CheckContext): Finding[] {
  return dataSetListsByTest(context).flatMap((lists) => findingsFor(context, lists));
}
