// Turns the keys of test tree nodes into a run request.

import { resolve } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { isDirectory } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { ProjectSuites, RunRequest, TestLocator } from '../../model/request';
import { testsById } from '../../model/test';
import { namespaceOf } from '../../php/names';
import type { Project } from '../../project/project';
import { suitesOf } from '../../project/suites';
import { invalidParams } from '../arguments';
import type { Session } from '../session';
import { type Address, addressOf, filesOfSuite } from '../tree/keys';

function projectAt(workspace: Workspace, { root }: Address): Project | undefined {
  const project = isDirectory(root) ? workspace.projects.around(root) : undefined;
  return project?.root === root ? project : undefined;
}

function locatorsInFile(workspace: Workspace, path: string, { kind, id, dataSet }: Address): TestLocator[] {
  const file = workspace.testsIn(path);
  if (id === undefined) return file.tests.length > 0 ? [{ file: path }] : [];
  if (kind === 'class' || kind === 'describe')
    return file.blocks.some((block) => block.id === id) ? [{ file: path, id }] : [];
  const listed = testsById(file).get(id)?.dataSets();
  if (listed === undefined) return [];
  if (listed === null || dataSet === undefined) return [{ file: path, id, dataSet }];
  const found = listed.find(({ name }) => name === dataSet);
  return found ? [{ file: path, id, dataSet }] : [];
}

/** Empty for a node that is gone. */
function locatorsOf(workspace: Workspace, address: Address): TestLocator[] {
  const { kind, root, suite, file, id } = address;
  const project = projectAt(workspace, address);
  if (!project) return [];
  if (file !== undefined) return locatorsInFile(workspace, resolve(root, file), address);
  const paths = suite === undefined ? workspace.suiteFiles(project) : filesOfSuite(workspace, project, suite);
  if (kind !== 'namespace') return paths.map((path) => ({ file: path }));
  return paths.flatMap((path) =>
    workspace
      .testsIn(path, project)
      .blocks.flatMap((block) =>
        block.kind === 'class' && namespaceOf(block.id) === id ? { file: path, id: block.id } : [],
      ),
  );
}

/** A data set with no values has no name to select it by. */
function isNameless(workspace: Workspace, { file, id, dataSet }: TestLocator): boolean {
  const dataSets = id === undefined || dataSet === undefined ? [] : workspace.testWithId(file, id)?.dataSets();
  return dataSets?.some(({ name, isNameless }) => isNameless && name === dataSet) ?? false;
}

function addressesOf(keys: readonly string[]): Address[] {
  return keys.map((key) => {
    const address = addressOf(key);
    if (!address) throw invalidParams(`"${key}" is not the key of a node.`);
    return address;
  });
}

/** A node that is gone leaves nothing out. */
export function excludedBy({ workspace }: Session, keys: readonly string[]): TestLocator[] {
  return addressesOf(keys)
    .flatMap((address) => locatorsOf(workspace, address))
    .filter((locator) => !isNameless(workspace, locator));
}

/** Projects and suites are passed on to the runner, which may know tests that the index does not. */
export function requestForKeys(session: Session, keys: readonly string[]): Extract<RunRequest, { kind: 'wanted' }> {
  const { workspace } = session;
  const wanted: TestLocator[] = [];
  const suites: ProjectSuites[] = [];
  const gone: Address[] = [];
  for (const address of addressesOf(keys)) {
    const { kind, root, suite } = address;
    const project = kind === 'project' || kind === 'suite' ? projectAt(workspace, address) : undefined;
    const isSuite = project && (suite === undefined || suitesOf(project).some(({ name }) => name === suite));
    const locators = project ? [] : locatorsOf(workspace, address);
    if (isSuite) suites.push({ root, name: suite || undefined });
    else if (locators.length === 0) gone.push(address);
    for (const one of locators) wanted.push(isNameless(workspace, one) ? { ...one, dataSet: undefined } : one);
  }
  const [name] = gone.map(({ root, suite, file, id }) => id ?? file ?? suite ?? root);
  if (gone.length === keys.length) throw invalidParams(`"${name}" is no longer among the tests.`);
  if (name !== undefined) session.tell(MessageType.Warning, `"${name}" is no longer among the tests.`);
  return { kind: 'wanted', wanted, suites };
}
