// Decides whether a change can affect a test. Outdated results, runs of the affected tests, watch mode and coverage all
// use this. The rules work on whole files, because PHP loads a class once and a value can outlive the test that created
// it. docs/affected.md lists the rules.

import { posix } from 'node:path';
import { memoizePerObject } from '../base/memoize';
import { access } from './access';
import type { Execution, RecordedRun, RecordedTest } from './evidence';
import { type CodeChange, type FileChange, isInTestFolder, isView } from './file-change';
import { topLevel } from './fingerprint';
import {
  declaredIn,
  executed,
  executedFor,
  filesNaming,
  filesWhere,
  followNames,
  generatedFilesOf,
  hadLoaded,
  isWrittenIn,
  type TestFilter,
  used,
} from './run-queries';
import { overlap, wordsOf } from './words';

/** Why a change reaches a test, the likeliest failure first. */
export const reasons = {
  own: 'are written in it',
  function: 'executed a function that changed',
  file: 'executed code in it',
  loaded: 'had loaded it',
  names: 'use code that names what it declares',
  path: 'use code that names its path',
  state: 'use a static or global value that it may have made',
  evaluated: 'use code that eval() declared, which it may have written',
  generated: 'boot a framework whose generated code may hold a copy of it',
  convention: 'boot a framework or list folders, and so may find it by convention',
  reads: 'read files',
  unseen: 'start processes, read source code, or ran where nothing could be recorded',
  loader: 'load it first, and so show whether it compiles',
  any: 'may see it, since nothing shows which tests use it',
  configuration: 'run under it',
} as const;

export type Reason = keyof typeof reasons;
type Rule = [Reason, TestFilter];
type Change<Kind> = FileChange & { kind: Kind };

const reading = access.readsFiles | access.listsFolders;
const everyTest: TestFilter = () => true;
const has =
  (flags: number): TestFilter =>
  (test) =>
    (test.access & flags) !== 0;
const both =
  (a: TestFilter, b: TestFilter): TestFilter =>
  (test) =>
    a(test) && b(test);
const when = (condition: boolean, ...rules: Rule[]): Rule[] => (condition ? rules : []);

/**
 * The words that a string might contain if it refers to a file. A top-level folder such as `tests` is too common to
 * count as close.
 */
function pathWordsOf(name: string): { exact: Set<string>; near: Set<string>; far: Set<string> } {
  const { base, name: stem, ext, dir } = posix.parse(name);
  const folders = dir === '' ? [] : dir.split('/');
  const isPhp = ext === '.php';
  const inner = folders.length === 1 && !isPhp ? folders : folders.slice(1);
  return {
    exact: new Set([base, ...inner]),
    near: new Set([base, stem, ...inner, ...(isPhp ? [] : [ext])]),
    far: new Set([base, ext, ...folders]),
  };
}

function filesWithPath(run: RecordedRun, words: ReadonlySet<string>): Set<string> {
  const direct = filesWhere(run, ({ fingerprint }) => overlap(wordsOf(fingerprint, 'paths'), words));
  // A test can use a path in a constant or property without executing any line of that file.
  const holders = [...direct].filter((name) => run.files.get(name)?.role !== 'test');
  return new Set([...direct, ...filesNaming(run, new Set(declaredIn(run, holders)))]);
}

/**
 * The tests that read a static or global value which `sources` may have computed. That code runs only once, so the
 * later tests do not execute it.
 */
function usersOfKeptValues(run: RecordedRun, sources: ReadonlySet<string>): TestFilter {
  const ran = executedFor(run, run.tests.filter(executed(run, ({ file }) => sources.has(file))));
  const ranWithSources = new Set(ran.map(({ file }) => file));
  const ranNames = new Set(declaredIn(run, ranWithSources));
  // A test can use a class while executing only code that it inherits.
  const { names } = followNames(
    run,
    declaredIn(run, sources),
    'names',
    ({ fingerprint }, name) => ranWithSources.has(name) || overlap(wordsOf(fingerprint, 'buildsOn'), ranNames),
  );
  const storesValue = ({ file, functions }: Execution): boolean => {
    const { fingerprint } = run.files.get(file) ?? {};
    const hasStored = functions.some((name) => fingerprint?.stateWriters.includes(name));
    return hasStored && overlap(wordsOf(fingerprint, 'stateMakers'), names);
  };
  const keepers = new Set(ran.filter(storesValue).map(({ file }) => file));
  return executed(
    run,
    ({ file, functions }) =>
      keepers.has(file) && functions.some((name) => run.files.get(file)?.fingerprint?.stateUsers.includes(name)),
  );
}

/** A class that `eval` has declared stays, and later tests use it without running the code that wrote it. */
function usersOfEvaluatedCode(run: RecordedRun, sources: ReadonlySet<string>): TestFilter {
  const evaluates = ({ file, functions }: Execution): boolean =>
    functions.some((name) => run.files.get(file)?.fingerprint?.evaluators.includes(name));
  const ranSource = executed(run, ({ file }) => sources.has(file) && run.files.get(file)?.role === 'source');
  const ran = executedFor(run, run.tests.filter(ranSource));
  const evaluators = new Set(ran.filter(evaluates).map(({ file }) => file));
  return executed(run, (one) => evaluators.has(one.file) && evaluates(one));
}

function dataRules(name: string, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  const { exact, near } = pathWordsOf(name);
  const withPath = filesWithPath(run, near);
  const isShown = all.some((other) =>
    [...other.files.values()].some(({ fingerprint }) => overlap(wordsOf(fingerprint, 'paths'), exact)),
  );
  return [
    ['path', used(run, withPath)],
    ['reads', has(reading)],
    ['convention', has(access.bootsFramework)],
    ['unseen', has(access.startsProcesses | access.readsCode)],
    ...when(run.hasDriver && isShown, ['state', usersOfKeptValues(run, withPath)]),
    ...when(!isShown, ['any', everyTest]),
  ];
}

function documentationRules({ name, what }: FileChange, run: RecordedRun): Rule[] {
  const isReadByFrameworks = what !== 'edited' || posix.basename(name).startsWith('composer.');
  return [
    ['path', used(run, filesWithPath(run, new Set([posix.basename(name)])))],
    ['reads', has(reading)],
    ['unseen', has(access.startsProcesses)],
    ...when(isReadByFrameworks, ['convention', has(access.bootsFramework)]),
  ];
}

function viewRules({ name, what }: FileChange, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  const isRendered = what === 'edited' && all.some(({ files }) => files.has(name));
  return [
    [run.hasDriver ? 'file' : 'loaded', used(run, new Set([name]))],
    ...(isRendered ? textRules(name, run, access.startsProcesses) : dataRules(name, run, all)),
  ];
}

const fileFinders = new Set(['finder', 'filesystem']);

/** The project's files that read files or list folders, themselves or through a package that is made for it. */
const readersIn = memoizePerObject((run: RecordedRun) =>
  filesWhere(
    run,
    ({ role, fingerprint }) =>
      role !== 'generated' &&
      (fingerprint?.access.some(([, , flags]) => flags & reading) ||
        overlap(wordsOf(fingerprint, 'names'), fileFinders)) === true,
  ),
);

/**
 * Rules for tests that may read a PHP file as text, or that have one of the `access` flags in `others`. A framework
 * reads files whenever it boots, and its configuration names most folders. So a test that boots one counts only if
 * project code reads files, or the test itself names the path.
 */
function textRules(name: string, run: RecordedRun, others = 0): Rule[] {
  const withPath = filesWithPath(run, pathWordsOf(name).far);
  const usesReader = used(run, readersIn(run));
  // The folders of views are often named like URLs, as in `resources/views/orders`. So those names do not count.
  const words = isView(name) ? new Set([posix.basename(name), ...name.split('/').slice(0, 2)]) : undefined;
  const namesPath = isWrittenIn(run, words ? filesWithPath(run, words) : withPath);
  const readsItself: TestFilter = (test) => !has(access.bootsFramework)(test) || usesReader(test) || namesPath(test);
  return [
    ['reads', both(both(has(reading), used(run, withPath)), readsItself)],
    ['unseen', has(access.readsCode | others)],
  ];
}

function wasSeenRunning(name: string, function_: string, all: readonly RecordedRun[], among = everyTest): boolean {
  return all.some((run) =>
    run.tests.some(
      both(
        among,
        executed(run, ({ file, functions }) => file === name && functions.includes(function_)),
      ),
    ),
  );
}

/**
 * Whether a changed function may have run once and had its result kept. That is assumed for a constructor, and for a
 * function that no recording saw running.
 */
function hasLastingEffect(
  name: string,
  { functions }: CodeChange,
  all: readonly RecordedRun[],
  among?: TestFilter,
): boolean {
  return functions.some((one) => one.endsWith('::__construct') || !wasSeenRunning(name, one, all, among));
}

function declarationRules({ name, what, kind, code }: Change<'source' | 'test'>, run: RecordedRun): Rule[] {
  const family = followNames(run, code.declares, 'buildsOn');
  const namers = filesNaming(run, family.names);
  // Without a driver, it is unknown which other test files a test has used. So follow every reference through them.
  const between = run.hasDriver ? [] : followNames(run, family.names, 'names', ({ role }) => role === 'test').files;
  const users = new Set([name, ...family.files, ...namers, ...between]);
  const isLoaded = what === 'added' ? everyTest : hadLoaded(run, new Set([name]));
  const isNamedBySource = [...namers].some((other) => other !== name && run.files.get(other)?.role === 'source');
  const mayBeDiscovered = kind === 'source' && (code.hasMetadata || !isNamedBySource);
  return [
    ['names', both(isLoaded, used(run, users))],
    ...when(run.hasDriver, ['state', both(isLoaded, usersOfKeptValues(run, users))]),
    ...when(run.hasDriver, ['evaluated', both(isLoaded, usersOfEvaluatedCode(run, users))]),
    ...when(mayBeDiscovered, ['convention', both(isLoaded, has(access.bootsFramework | access.listsFolders))]),
  ];
}

function bodyRules(
  { name, kind, code }: Change<'source' | 'test'>,
  run: RecordedRun,
  all: readonly RecordedRun[],
): Rule[] {
  const file = new Set([name]);
  const ranFunction = executed(
    run,
    (one) => one.file === name && one.functions.some((ran) => code.functions.includes(ran)),
  );
  const ranFile = executed(run, (one) => one.file === name && one.functions.some((ran) => ran !== topLevel));
  const isExecuted = all.some(({ executions }) => executions.some((one) => one.file === name));
  const loader = isExecuted || kind === 'test' ? undefined : run.tests.find(hadLoaded(run, file));
  return [
    ['function', ranFunction],
    ['file', ranFile],
    ['names', both(hadLoaded(run, file), isWrittenIn(run, filesNaming(run, new Set(code.declares))))],
    ['state', usersOfKeptValues(run, file)],
    ['evaluated', both(hadLoaded(run, file), usersOfEvaluatedCode(run, file))],
    ['loader', (test) => test === loader],
  ];
}

/**
 * Rules for a file's top-level code. If a script ran only once, the recording already counts it for the later tests
 * too.
 */
function statementRules({ name, kind }: Change<'source' | 'test'>, run: RecordedRun): Rule[] {
  const ranIt = executed(run, (one) => one.file === name && one.functions.includes(topLevel));
  const isRecorded = kind === 'source' && run.tests.some(ranIt);
  return [isRecorded ? ['file', ranIt] : ['loaded', hadLoaded(run, new Set([name]))]];
}

/**
 * A compiled container or route table holds copies of what classes declared, even if it never loads them. Rebuilding it
 * loads every class, so a class with a syntax error fails every test that boots the framework.
 */
function generatedRules({ name, code }: Change<'source'>, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  const boots = has(access.bootsFramework);
  const generated = generatedFilesOf(run);
  if (generated.size === 0) return [];
  const isLoaded = run.files.has(name);
  const { names } = followNames(run, code.declares, 'buildsOn');
  const holders =
    code.isScript && !isLoaded ? generated : [...filesNaming(run, names)].filter((one) => generated.has(one));
  if (code.isBroken || (code.declarations && [...holders].length > 0)) return [['generated', boots]];
  const mayBeCopied = !isLoaded || hasLastingEffect(name, code, all, boots);
  return when(mayBeCopied, ['generated', both(boots, hadLoaded(run, new Set(holders)))]);
}

/**
 * Rules for a file that no run has loaded. It may be new, be discovered in a way that we do not know, or be read as
 * text.
 */
function unloadedRules(change: Change<'source' | 'test'>, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  const { name, what, kind, code } = change;
  if (kind === 'test') return when(what === 'added' && code.statements, ['any', everyTest]);
  const isFixture = isInTestFolder(name);
  if (code.isScript && (isFixture || what === 'added')) return dataRules(name, run, all);
  return when(isFixture || code.isScript, ['path', used(run, filesWithPath(run, pathWordsOf(name).near))]);
}

function codeRules(change: Change<'source' | 'test'>, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  const { name, what, kind, code } = change;
  const file = new Set([name]);
  const unloaded = all.some(({ files }) => files.has(name)) ? [] : unloadedRules(change, run, all);
  if (code.isCosmetic) return [...textRules(name, run), ...unloaded];
  const isSource = kind === 'source';
  const needsNames = code.declarations || code.isBroken || !run.hasDriver || hasLastingEffect(name, code, all);
  return [
    ['own', isWrittenIn(run, file)],
    ...(run.hasDriver ? bodyRules(change, run, all) : []),
    ...when(isSource && (code.isBroken || !run.hasDriver), ['loaded', hadLoaded(run, file)]),
    ...(code.statements ? statementRules(change, run) : []),
    ...(needsNames ? declarationRules(change, run) : []),
    ...(change.kind === 'source' ? generatedRules({ ...change, kind: 'source' }, run, all) : []),
    ...when(isSource && what !== 'edited', ['convention', has(access.bootsFramework | access.listsFolders)]),
    ...textRules(name, run, isSource ? access.startsProcesses : 0),
    ...unloaded,
  ];
}

function rulesFor(change: FileChange, run: RecordedRun, all: readonly RecordedRun[]): Rule[] {
  switch (change.kind) {
    case 'configuration':
      return [['configuration', everyTest]];
    case 'documentation':
      return documentationRules(change, run);
    case 'view':
      return viewRules(change, run, all);
    case 'data':
      return change.name.endsWith('.phpt') && all.some(({ ownFiles }) => change.name in ownFiles)
        ? [['own', isWrittenIn(run, new Set([change.name]))]]
        : dataRules(change.name, run, all);
    default:
      return codeRules(change, run, all);
  }
}

/**
 * Gives a function that says why a test of `run` can see a change made since that run, or undefined if it cannot.
 * `all` are the runs that are remembered: what one of them showed of a file holds for the others.
 */
export function reachOf(
  change: FileChange,
  run: RecordedRun,
  all: readonly RecordedRun[],
): (test: RecordedTest) => Reason | undefined {
  const rules = rulesFor(change, run, all);
  return (test) => rules.find(([, holds]) => holds(test))?.[0];
}
