// Finds the tests to run for a file that has none: those that are related to its code.

import { basename, resolve } from 'node:path';
import { isFile } from '../../base/disk';
import { coversLine } from '../../base/source';
import { counted } from '../../base/text/counted';
import { keyOfTest } from '../../changes/evidence';
import { changesOf } from '../../changes/project-changes';
import { executorsOf, firstLoadersOf } from '../../changes/related';
import { runsByDefault } from '../../index/listing';
import { testFilesNaming } from '../../index/name-search';
import { classesIn } from '../../index/project-code';
import { dataSetsWrittenIn } from '../../index/runnables';
import type { Workspace } from '../../index/workspace';
import type { RunRequest, TestLocator } from '../../model/request';
import type { Test, TestFile } from '../../model/test';
import { namespaceOf, shortName } from '../../php/names';
import { extentOf, type FileFacts } from '../../php/syntax/facts';
import { idPath } from '../../project/id-path';
import { reaches } from '../../project/suites';
import { historyOf } from '../history/history';
import { lastRequest } from './request';

export interface Related {
  request: RunRequest;
  /** Which tests these are, such as "the 3 tests that executed Cart::total". */
  description: string;
}

/** The code that the tests are wanted for. */
export interface Subject {
  /** For the user. */
  label: string;
  /** The function or method at the cursor, named as in the recorded runs. */
  functionName?: string;
  /** The full names of the classes or functions. */
  names: string[];
}

/** Whether a file is certain to hold no tests. A file in a suite never is, because a run may find tests in it. */
export function isSourceFile(workspace: Workspace, path: string): boolean {
  if (!isFile(path) || /Test\.php$|\.phpt$/.test(path)) return false;
  const { tests, templates, project, facts } = workspace.testsIn(path);
  const mayBeTest =
    facts &&
    classesIn(workspace, project, facts).some(
      ({ facts: { isAbstract }, isTestCase }) => !isAbstract && isTestCase === 'likely',
    );
  return tests.length + templates.length === 0 && !mayBeTest && !reaches(project, path, workspace.folders);
}

export function subjectAt({ path, facts }: TestFile, line: number | undefined): Subject {
  const declared = path.endsWith('.php') ? facts : undefined;
  const { classes = [], functions = [] } = declared ?? {};
  const isHere = (span: { start: number; end: number }): boolean =>
    line !== undefined && declared !== undefined && coversLine(declared.source.place(span), line);
  const owner = classes.find((one) => isHere(extentOf(one)));
  const method = owner?.methods.find((one) => isHere(extentOf(one)));
  const named = owner ?? functions.find(({ span }) => isHere(span));
  if (!named) return { label: basename(path), names: [...classes, ...functions].map(({ name }) => name) };
  const label = shortName(named.name) + (method ? `::${method.name}` : '');
  return { label, names: [named.name], functionName: owner && !method ? undefined : label };
}

/** The test files that name one of the classes or functions, and not just a namesake in another namespace. */
function filesNaming(workspace: Workspace, { project }: TestFile, names: readonly string[]): TestFile[] {
  const paths = names.flatMap((name) =>
    testFilesNaming(workspace, project, name).filter((path) => workspace.files.peek(path).includes(namespaceOf(name))),
  );
  return [...new Set(paths)].map((path) => workspace.testsIn(path, project));
}

/** The test files that are named after the file's classes, or say that they cover them. */
function ownTestFiles(
  workspace: Workspace,
  file: TestFile,
  { names }: Subject,
  naming: readonly TestFile[],
): TestFile[] {
  const { project, path } = file;
  const testNames = new Set([basename(path, '.php'), ...names.map(shortName)].map((name) => `${name}Test.php`));
  const named = workspace.suiteFiles(project).filter((other) => testNames.has(basename(other)));
  const saysItCovers = ({ source }: FileFacts): boolean =>
    (source.text.match(/\bcovers\w*\b[^;\n]*/gi) ?? []).some((claim) =>
      names.some((name) => claim.match(/\w+/g)?.includes(shortName(name))),
    );
  const isOwn = (candidate: TestFile): boolean => {
    const { facts, path: other } = candidate;
    if (!facts) return false;
    const tested = workspace
      .frameworksOf(project)
      .flatMap((framework) => framework.classesTestedBy?.(workspace, candidate) ?? []);
    if (tested.some((name) => names.includes(name))) return true;
    // A namesake in another namespace has a test file of this name too.
    return named.includes(other)
      ? tested.length === 0 || naming.some((one) => one.path === other)
      : tested.length === 0 && saysItCovers(facts);
  };
  const candidates = new Set([...named.map((other) => workspace.testsIn(other, project)), ...naming]);
  return [...candidates].filter((candidate) => candidate.tests.length > 0 && isOwn(candidate));
}

function running(wanted: TestLocator[], description: string): Related {
  return { request: { kind: 'wanted', wanted }, description };
}

function runningTests(tests: readonly Test[], relation: string): Related {
  const locators = [...new Set(tests)].map(({ file, id }) => ({ file, id }));
  return running(locators, `the ${counted(locators.length, 'test')} that ${relation}`);
}

function runningFiles(files: readonly TestFile[], relation: string): Related {
  const [only] = files;
  const which = only && files.length === 1 ? basename(only.path) : counted(files.length, 'test file');
  return running(
    files.map(({ path }) => ({ file: path })),
    `${which}, ${relation}`,
  );
}

function byExecution(
  workspace: Workspace,
  { project, path }: TestFile,
  subject: Subject,
  own: readonly TestFile[],
): Related | undefined {
  const { runs } = changesOf(workspace, project).store.sync();
  const { functionName, label } = subject;
  const [owner] = label.split('::');
  const testAt = ({ file, id }: { file: string; id: string }): Test | [] =>
    workspace.testWithId(resolve(project.root, file), id, project) ?? [];
  const failing = historyOf(project.root).sync().failures.flatMap(testAt);
  for (const [name, told] of functionName
    ? [
        [functionName, label],
        [undefined, owner],
      ]
    : [[undefined, label]]) {
    const { found, known, recorded } = executorsOf(runs, idPath(project, path), name);
    const executors = found.flatMap(testAt);
    // A test that is new, or that failed before reaching this code, is probably the one being worked on.
    const unknown = [
      ...own.flatMap(({ tests }) => tests).filter((test) => !known.has(keyOfTest(test))),
      ...failing.filter((test) => !recorded.has(keyOfTest(test))),
    ];
    const tests = [...executors, ...unknown].filter(runsByDefault);
    if (executors.some(runsByDefault))
      return runningTests(
        tests,
        `${unknown.every((test) => executors.includes(test)) ? 'executed' : 'executed or may execute'} ${told}`,
      );
  }
  return undefined;
}

function byLoading(workspace: Workspace, { project, path }: TestFile): Related | undefined {
  const loaders = firstLoadersOf(changesOf(workspace, project).store.sync().runs, idPath(project, path));
  const files = [...new Set(loaders.map(({ file }) => resolve(project.root, file)))]
    .map((loader) => workspace.testsIn(loader, project))
    .filter(({ tests }) => tests.length > 0);
  return files.length > 0 ? runningFiles(files, `which loaded ${basename(path)}`) : undefined;
}

/** `line` starts at 0. Undefined when no test is related and nothing has been run yet. */
export function relatedTests(workspace: Workspace, path: string, line?: number): Related | undefined {
  const file = workspace.testsIn(path);
  const subject = subjectAt(file, line);
  const [name] = subject.label.split('::');
  const dataSets = dataSetsWrittenIn(workspace, path, workspace.isIndexed);
  const provided = [...new Set(dataSets.flatMap(({ uses }) => uses.map(({ test }) => test)))];
  if (provided.length > 0)
    return runningTests(provided, `${provided.length === 1 ? 'takes' : 'take'} data sets from ${basename(path)}`);

  const naming = filesNaming(workspace, file, subject.names).filter(({ tests }) => tests.length > 0);
  const own = ownTestFiles(workspace, file, subject, naming);
  const found =
    byExecution(workspace, file, subject, own) ??
    (own.length > 0 ? runningFiles(own, `named for or covering ${name}`) : undefined) ??
    (naming.length > 0 ? runningFiles(naming, `where ${name} is used`) : undefined) ??
    byLoading(workspace, file);
  const last = found ? undefined : lastRequest([file.project]);
  return found ?? (last && { request: last, description: `the last run, as no test is known for ${name}` });
}

export function noRelatedTests(path: string): string {
  return `No test is known for ${basename(path)}, and nothing has been run yet.`;
}
