import type { Place } from '../../../../base/source';
import { didYouMean } from '../../../../base/text/suggest';
import type { Finding } from '../../../../model/finding';
import { suggesting } from '../../../../model/suggestion';
import type { ArrayEntry } from '../../../../php/evaluate/values';
import { returnsNothing } from '../arguments';
import { type CheckContext, mildestSeverity, onEveryVersion } from '../context';
import { callsIn, nameAndPlaceOf, type TestCall } from '../data-sets';

/** The key inside its quotes, if `place` starts with it. */
function keyPlace(place: Place, key: string): Place | undefined {
  const { source, start } = place;
  const isWritten = ["'", '"'].some((quote) => source.text.startsWith(quote + key + quote, start));
  return isWritten ? source.place({ start: start + 1, end: start + 1 + key.length }) : undefined;
}

/** Tests can share a provider, and another one may have a parameter of this name. */
function isKeyOfOtherTest({ workspace, project, tests }: CheckContext, { place }: ArrayEntry, key: string): boolean {
  return [...tests, ...workspace.testsOf(project)].some(
    (test) =>
      test.parameters.some(({ name }) => name === key) &&
      test.dataSets()?.some((other) => other.place?.source === place?.source && other.place?.start === place?.start),
  );
}

function unknownNames(context: CheckContext, { list, dataSet, values }: TestCall): Finding[] {
  const { parameters, name: test } = list.test;
  // A variadic parameter takes any name, which PHPUnit 10 does not allow for.
  const takesAny = parameters.some(({ variadic }) => variadic);
  const severity = mildestSeverity(context, (rules) =>
    takesAny && rules.namedArguments ? undefined : rules.unknownArgumentName,
  );
  if (!severity) return [];
  const names = parameters.map(({ name }) => name);
  const free = names.filter((name) => !values.some(({ key }) => key === name));
  return values.flatMap((value, position): Finding[] => {
    const { key } = value;
    if (typeof key !== 'string' || names.includes(key)) return [];
    const { name, place } = nameAndPlaceOf(context, list, dataSet, value);
    const written = keyPlace(place, key);
    const inPlace = free.filter((other) => other === names[position]);
    const meant = didYouMean(key, [...inPlace, ...free]) ?? inPlace[0];
    const message = `${name} has the key "${key}", but ${test} has no parameter $${key}.`;
    const { fixes, ...described } = suggesting(written ?? place, message, written && meant);
    const isNeeded = (): boolean => isKeyOfOtherTest(context, dataSet, key);
    return [{ code: 'data-set-named-argument', severity, ...described, fixes: () => (isNeeded() ? [] : fixes()) }];
  });
}

/** Finds an order of keyed and unkeyed values that PHP refuses when it unpacks the data set into arguments. */
function disorder({ list: { test }, values }: TestCall): { value: ArrayEntry; fault: string } | undefined {
  const firstNamed = values.findIndex(({ key }) => typeof key === 'string');
  const byPosition = test.parameters.slice(0, firstNamed).filter(({ variadic }) => !variadic);
  const named = values.slice(firstNamed);
  for (const value of named) {
    if (typeof value.key === 'number') return { value, fault: 'has a value without a key after one with a key' };
    if (byPosition.some(({ name }) => name === value.key))
      return { value, fault: `gives $${value.key} twice, by position and by name` };
  }
  const passesValue =
    test.metadata.dependencies.every(({ method }) => method) &&
    test
      .dependencies()
      .slice(0, 1)
      .some((first) => !returnsNothing(first) && first.dataSets()?.length === 0);
  return passesValue && named[0]
    ? { value: named[0], fault: "has keys, so a dependency's value can't follow it" }
    : undefined;
}

export function dataSetNamedArgument(context: CheckContext): Finding[] {
  const unpacksByName = onEveryVersion(context, (rules) => rules.namedArguments);
  const keyed = callsIn(context).filter(({ hasKeys }) => hasKeys);
  return keyed.flatMap((call): Finding[] => {
    const found = unpacksByName ? disorder(call) : undefined;
    if (!found) return unknownNames(context, call);
    const { name, place } = nameAndPlaceOf(context, call.list, call.dataSet, found.value);
    return [{ code: 'data-set-named-argument', severity: 'error', place, message: `${name} ${found.fault}.` }];
  });
}
