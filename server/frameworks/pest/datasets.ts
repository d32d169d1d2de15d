// Pest's datasets: where a shared one is found, and the data sets that a test gets from them.
import { basename, dirname, join, relative, sep } from 'node:path';
import type { Place } from '../../base/source';
import type { DataSet } from '../../model/test';
import { evaluateClosure } from '../../php/evaluate/evaluator';
import type { Program } from '../../php/evaluate/program';
import { type ArrayEntry, entriesOf, is, PhpArray, type Value } from '../../php/evaluate/values';
import { limits } from '../../php/limits';
import type { EvaluatedArgument, PestCall } from './calls';
import { labelOf } from './labels';
import type { PestProject } from './project';
import type { PestRules } from './versions';

export interface SharedDataset {
  /** Undefined when it could not be worked out, so that this may be any dataset. */
  name: string | undefined;
  place: Place;
  data: Value | undefined;
  /** The folder or file whose tests see it. */
  scope: string;
}

/** The place of an argument; for a plain string, without its quotes. */
export function namePlace({ code, place }: EvaluatedArgument): Place {
  const quoted = code.kind === 'literal' && /['"]/.test(place.source.text.charAt(place.start));
  return quoted ? { ...place, start: place.start + 1, end: place.end - 1 } : place;
}

/** The folder whose tests see the datasets of this file, if Pest loads it before any test. */
export function sharedScopeOf(path: string, { testsFolder, rules }: PestProject): string | undefined {
  const parts = relative(testsFolder, path).split(sep);
  const [first = ''] = parts;
  if (first === '..' || !path.endsWith('.php')) return undefined;
  if (first === 'Pest.php') return testsFolder;
  // Pest 1 loads Helpers.php and Expectations.php, but not the folders of those names.
  if (!rules.scopesDatasets)
    return /^(?:Datasets|(?:Datasets|Helpers|Expectations)\.php)$/.test(first) ? testsFolder : undefined;
  if (/^(?:Helpers|Expectations)(?:\.php)?$/.test(first)) return path;
  const folder = rules.nestedDatasetFolders
    ? parts.indexOf('Datasets')
    : parts.at(-2) === 'Datasets'
      ? parts.length - 2
      : -1;
  if (folder >= 0) return join(testsFolder, ...parts.slice(0, folder));
  return basename(path) === 'Datasets.php' ? dirname(path) : undefined;
}

export function datasetsDeclaredBy(calls: readonly PestCall[], scope: string): SharedDataset[] {
  return calls.flatMap(({ name, args: [title, data], inner }) => {
    if (name !== 'dataset' || !title) return datasetsDeclaredBy(inner, scope);
    return [
      {
        name: typeof title.value === 'string' ? title.value : undefined,
        place: namePlace(title),
        data: data?.value,
        scope,
      },
    ];
  });
}

function entriesFrom(data: Value | undefined, program: Program, rules: PestRules): ArrayEntry[] | undefined {
  const value = is(data, 'closure') ? evaluateClosure(program, data.scope, data) : data;
  const entries = entriesOf(value);
  if (!entries || !is(value, 'generator')) return entries;
  // From Pest 2 on, a generator keeps its keys only if the first is a string.
  const renumbers = rules.generatesMethods && typeof entries[0]?.key !== 'string';
  return renumbers ? entries.map((entry, key) => ({ ...entry, key })) : PhpArray.of(entries).entries;
}

/** A data set of one dataset. */
interface LabelledValues {
  label: string;
  values: ArrayEntry[];
  written: ArrayEntry;
}

/** Undefined when only a run can tell its values or its label. */
function labelledValuesOf(written: ArrayEntry, rules: PestRules): LabelledValues | undefined {
  const { key, value } = written;
  const values = is(value, 'array') ? value.entries : [{ key: 0, value }];
  if (!values) return undefined;
  if (typeof key === 'string')
    return { label: `${rules.generatesMethods ? 'dataset' : 'data set'} "${key}"`, values, written };
  const label = labelOf(
    values.map((entry) => entry.value),
    rules,
  );
  return label === undefined ? undefined : { label: `(${label})`, values, written };
}

/** Every combination of one data set from each dataset. Returns null if they cannot be known without running. */
export function combinedDataSets(
  datasets: readonly (Value | undefined)[],
  program: Program,
  rules: PestRules,
): DataSet[] | null {
  if (datasets.length === 0) return [];
  let combinations: { labels: string[]; values: ArrayEntry[]; written?: ArrayEntry }[] = [{ labels: [], values: [] }];
  for (const data of datasets) {
    const entries = entriesFrom(data, program, rules);
    if (!entries || entries.length * combinations.length > limits.dataSets) return null;
    const parts = entries.map((written) => labelledValuesOf(written, rules));
    if (!parts.every((part) => part !== undefined)) return null;
    combinations = combinations.flatMap((earlier) =>
      parts.map(({ label, values, written }) => ({
        labels: [...earlier.labels, label],
        values: [...earlier.values, ...values],
        written: written.place ? written : earlier.written,
      })),
    );
  }
  const names = combinations.map(({ labels }) => labels.join(' / '));
  const [totals, seen] = [new Map<string, number>(), new Map<string, number>()];
  for (const name of names) totals.set(name, (totals.get(name) ?? 0) + 1);
  return combinations.map(({ values, written }, index) => {
    const label = names[index] ?? '';
    seen.set(label, (seen.get(label) ?? 0) + 1);
    const name = totals.get(label) === 1 ? label : `${label} #${seen.get(label)}`;
    const merged = new PhpArray();
    merged.merge(values);
    // A data set that is not known to be an array may stand for any number of values.
    const value = values.find((entry) => !entry.place && is(entry.value, 'unknown'))?.value ?? merged;
    return { name, key: name, value, place: written?.place, valueStart: written?.valueStart, isNameless: false };
  });
}
