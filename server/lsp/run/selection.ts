// Turns a command's argument into a run request.

import { MessageType } from 'vscode-languageserver/node';
import { statOf } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { RunRequest, TestLocator } from '../../model/request';
import { fullName, type Test, type TestFile } from '../../model/test';
import { namespaceOf } from '../../php/names';
import { idPath } from '../../project/id-path';
import { suitesOf } from '../../project/suites';
import { locatorsAt, selectionsFor } from '../../run/plan/request';
import { fieldsOf, invalidParams, stringsIn, wholeNumberIn } from '../arguments';
import { isFileUri } from '../connection';
import { dataSetSeparator } from '../protocol';
import type { Session } from '../session';
import { excludedBy, requestForKeys } from './key-selection';

/** A request for tests that are known before it runs. */
export type SelectionRequest = Extract<RunRequest, { kind: 'wanted' | 'namespace' | 'suites' }>;

/** Resolves the ids of test tree nodes, within some files. */
class NodeIds {
  readonly #locators = new Map<string, TestLocator[]>();
  readonly #tests = new Map<string, Test[]>();

  constructor(files: readonly TestFile[]) {
    const add = <Value>(map: Map<string, Value[]>, id: string, value: Value): void => {
      const values = map.get(id) ?? [];
      values.push(value);
      map.set(id, values);
    };
    for (const { path: file, project, blocks, tests } of files) {
      add(this.#locators, idPath(project, file), { file });
      for (const { id, kind } of blocks) {
        add(this.#locators, id, { file, id });
        if (kind === 'class') add(this.#locators, namespaceOf(id), { file, id });
      }
      for (const test of tests) add(this.#tests, test.id, test);
    }
  }

  /** A data set with no values has no name to select it by, so its whole test runs. */
  #dataSetLocators(written: string): TestLocator[] {
    return [...written.matchAll(/ with (?=data ?set )/g)].flatMap(({ index, 0: joint }) =>
      (this.#tests.get(written.slice(0, index)) ?? []).flatMap((test): TestLocator[] => {
        const { id, file } = test;
        const name = written.slice(
          index + (written.startsWith(dataSetSeparator, index) ? dataSetSeparator : joint).length,
        );
        const listed = test.dataSets();
        if (!listed) return [{ file, id, dataSet: name }];
        const dataSet = listed.find((one) => one.name === name || fullName(id, one.name) === written);
        return dataSet ? [{ file, id, dataSet: dataSet.isNameless ? undefined : dataSet.name }] : [];
      }),
    );
  }

  locatorsOf(id: string): TestLocator[] {
    const tests = this.#tests.get(id)?.map(({ file }) => ({ file, id }));
    return tests ?? this.#locators.get(id) ?? this.#dataSetLocators(id);
  }
}

function testFiles(workspace: Workspace): TestFile[] {
  const projectOf = new Map(workspace.allTests().map(({ file, project }) => [file, project]));
  return [...projectOf].map(([path, project]) => workspace.testsIn(path, project));
}

function suiteNames(session: Session): string[] {
  return session.projects().flatMap((project) => suitesOf(project).map(({ name }) => name));
}

function suiteLocators(session: Session, name: string): TestLocator[] {
  return session.projects().flatMap((project) => {
    const suites = suitesOf(project).filter((suite) => suite.name === name);
    return session.workspace.suiteFiles(project, suites).map((file) => ({ file }));
  });
}

/** With `path`, the ids are looked for in that file alone. */
function requestForIds(session: Session, ids: string[], path?: string): SelectionRequest {
  const { workspace } = session;
  const suites = path === undefined ? suiteNames(session) : [];
  const nodes = new NodeIds(path === undefined ? testFiles(workspace) : [workspace.testsIn(path)]);
  const found = ids.map((id) => ({ id, locators: nodes.locatorsOf(id), isSuite: suites.includes(id) }));
  if (found.every(({ isSuite, locators }) => isSuite && locators.length === 0))
    return { kind: 'suites', suites: ids, groups: [], excludedGroups: [] };
  const wanted = found.flatMap(({ id, locators, isSuite }) => [
    ...locators,
    ...(isSuite ? suiteLocators(session, id) : []),
  ]);
  const unknown = found.find(({ isSuite, locators }) => !isSuite && locators.length === 0);
  if (wanted.length === 0) throw invalidParams(`No test has the id "${ids[0]}".`);
  if (unknown) session.tell(MessageType.Warning, `no test has the id "${unknown.id}".`);
  return { kind: 'wanted', wanted };
}

function existingPath(session: Session, uri: unknown): string {
  if (!isFileUri(uri)) throw invalidParams('"uri" must be the file: URI of a file or folder.');
  const path = session.pathOf(uri);
  if (!statOf(path)) throw invalidParams(`${path} does not exist. PHP can only run a saved file.`);
  session.workspace.changedOnDisk([path]);
  return path;
}

function requestForNamespace({ workspace }: Session, namespace: unknown): SelectionRequest {
  if (typeof namespace !== 'string') throw invalidParams('"namespace" must be a string.');
  const prefix = `${namespace.replace(/^\\|\\$/g, '')}\\`;
  if (!workspace.allTests().some(({ id }) => id.startsWith(prefix)))
    throw invalidParams(`No test is in the namespace "${namespace}".`);
  return { kind: 'namespace', namespace };
}

/** A group is passed on to the runner, which may know groups that the index does not. */
function requestForSuites(session: Session, fields: { suite?: unknown; group?: unknown }): SelectionRequest {
  const suites = 'suite' in fields ? stringsIn('suite', fields.suite) : [];
  const groups = 'group' in fields ? stringsIn('group', fields.group) : [];
  const known = suites.length > 0 ? suiteNames(session) : [];
  const unknown = suites.find((name) => !known.includes(name));
  if (unknown !== undefined) throw invalidParams(`No suite is named "${unknown}". There are: ${known.join(', ')}.`);
  if (groups.includes('')) throw invalidParams('The name of a group cannot be empty.');
  return { kind: 'suites', suites, groups, excludedGroups: [] };
}

const selectionKeys = ['uri', 'line', 'id', 'ids', 'suite', 'group', 'namespace', 'keys', 'exclude'] as const;
const keysThatGoTogether = [
  ['uri', 'line'],
  ['uri', 'id'],
  ['uri', 'ids'],
  ['suite', 'group'],
  ['namespace'],
  ['keys'],
];

/** The file and optional line of an argument that `requestFor` has accepted, if it names nothing else. */
export function placeIn(session: Session, argument: unknown): { path: string; line?: number } | undefined {
  const { uri, line, id, ids } = fieldsOf(typeof argument === 'string' ? {} : argument, ...selectionKeys);
  if (!isFileUri(uri) || (id ?? ids ?? null) !== null) return undefined;
  return { path: session.pathOf(uri), line: typeof line === 'number' ? line : undefined };
}

function requestForFields(
  session: Session,
  all: Partial<Record<(typeof selectionKeys)[number], unknown>>,
): SelectionRequest {
  // Some clients send null for a field that is not set.
  const fields: typeof all = Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null));
  const keys = Object.keys(fields);
  if (keys.length === 0 && Object.keys(all).length > 0) throw invalidParams('Every field of the argument is null.');
  if (!keysThatGoTogether.some((allowed) => keys.every((key) => allowed.includes(key))))
    throw invalidParams(`The keys ${keys.join(' and ')} cannot be given together.`);
  if ('keys' in fields) return requestForKeys(session, stringsIn('keys', fields.keys));
  const path = 'uri' in fields || 'line' in fields ? existingPath(session, fields.uri) : undefined;
  if ('id' in fields || 'ids' in fields)
    return requestForIds(session, stringsIn('id' in fields ? 'id' : 'ids', fields.id ?? fields.ids), path);
  if (path !== undefined) {
    const line = 'line' in fields ? wholeNumberIn('line', fields.line) : undefined;
    return { kind: 'wanted', wanted: locatorsAt(session.workspace, path, line) };
  }
  return 'namespace' in fields ? requestForNamespace(session, fields.namespace) : requestForSuites(session, fields);
}

/** Throws an LSP error if the argument names nothing known. Only an argument with no fields means every test. */
export function requestFor(session: Session, argument: unknown): SelectionRequest {
  const { exclude, ...fields } = fieldsOf(typeof argument === 'string' ? { id: argument } : argument, ...selectionKeys);
  const request = requestForFields(session, fields);
  if (exclude == null || (Array.isArray(exclude) && exclude.length === 0)) return request;
  const narrowed = { ...request, excluded: excludedBy(session, stringsIn('exclude', exclude)) };
  if (selectionsFor(session.workspace, narrowed, () => session.projects()).length === 0)
    throw invalidParams('Each of the selected tests is excluded.');
  return narrowed;
}
