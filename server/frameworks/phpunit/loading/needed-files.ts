// Finds the other test files that the selected ones need, because they declare something that is not autoloaded.

import { canonical, isInside } from '../../../base/disk';
import { memoizePerObject } from '../../../base/memoize';
import type { Source } from '../../../base/source';
import type { Workspace } from '../../../index/workspace';
import { foldCase, namespaceOf, resolveName, shortName, withoutLeadingSlash } from '../../../php/names';
import { type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Project } from '../../../project/project';
import { type DeclaredName, type LoadEffects, loadEffectsOf } from './load-effects';
import { isNamedAsTest, suiteLayoutOf, supportFilesOf } from './suite-index';

const wordsOf = memoizePerObject(({ text }: Source) => new Set(foldCase(text).match(/[\w\x80-\uffff]+/g)));

/** Whether a file refers to a name, either in code or by its full name in a string or an annotation. */
function usesName(facts: FileFacts, { kind, name }: DeclaredName): boolean {
  const { text } = facts.source;
  const short = shortName(name);
  if (!wordsOf(facts.source).has(foldCase(short))) return false;
  const code = bareCodeOf(facts).text;
  // The name is an identifier, so it has nothing to escape.
  const mentions = text.matchAll(new RegExp(`(?<![\\w\\\\$>:])(?:[\\w\\\\]*\\\\)?${short}(?![\\w\\\\])`, 'g'));
  for (const { 0: written, index } of mentions) {
    const end = index + written.length;
    const isFullName = withoutLeadingSlash(written.replaceAll('\\\\', '\\')) === name;
    if (code.charAt(index) === ' ') {
      const isWholeName = /^(?:['"]|::)/.test(text.slice(end, end + 2)) && /['"\s]/.test(text.charAt(index - 1));
      if (isFullName && isWholeName) return true;
      continue;
    }
    const isImport = /\buse\s+(?:function\s+|const\s+)?$/.test(code.slice(Math.max(index - 20, 0), index));
    if (isImport && isFullName) return true;
    const isCall = /^\s*\(/.test(code.slice(end, end + 20));
    if (/\bfunction\s+$/.test(code.slice(Math.max(index - 12, 0), index)) || (kind === 'function' && !isCall)) continue;
    if (resolveName(scopeAt(facts, index), written, kind) === name) return true;
    if (kind !== 'class' && namespaceOf(name) === '' && written === name) return true;
  }
  return false;
}

const knownUses = memoizePerObject((_: FileFacts) => new Map<string, boolean>());

/** Each rerun asks the same questions, and searching a long file takes milliseconds. */
function usesNameCached(facts: FileFacts, declared: DeclaredName): boolean {
  const key = `${declared.kind} ${declared.name}`;
  const uses = knownUses(facts).get(key) ?? usesName(facts, declared);
  knownUses(facts).set(key, uses);
  return uses;
}

/** The code that is loaded so far, and the further files that it needs. */
class LoadedCode {
  readonly #paths = new Set<string>();
  readonly #declared = new Set<string>();
  readonly testFiles = new Set<string>();
  /** The files that a test runs the code of: its own, those it includes, and those of its parents and providers. */
  readonly #users = new Map<string, FileFacts>();

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
  ) {
    const bootstrap = project.config?.bootstrap;
    if (bootstrap) this.#load(canonical(bootstrap));
  }

  #load(start: string): string[] {
    return loadEffectsOf(this.workspace, this.project, start).map(({ path, names }) => {
      this.#paths.add(path);
      for (const { kind, name } of names) this.#declared.add(`${kind} ${name}`);
      return path;
    });
  }

  add(testFile: string): void {
    const { workspace, project } = this;
    this.testFiles.add(testFile);
    const behind = workspace.memo.get(`files behind ${project.root} ${testFile}`, () => {
      const { tests } = workspace.testsIn(testFile, project);
      const frameworks = workspace.frameworksOf(project);
      return [
        ...new Set(
          tests.flatMap((test) => frameworks.flatMap(({ supportingFilesOf }) => supportingFilesOf(workspace, test))),
        ),
      ];
    });
    this.#use([...this.#load(testFile), ...behind]);
  }

  /** Adds a file that the runner loads by itself, such as Pest.php. */
  addAlwaysLoaded(path: string): void {
    this.#use(this.#load(path));
  }

  #use(paths: readonly string[]): void {
    for (const path of paths) {
      const facts = this.workspace.files.facts(path);
      if (facts) this.#users.set(path, facts);
    }
  }

  get words(): Set<string> {
    return new Set([...this.#users.values()].flatMap(({ source }) => [...wordsOf(source)]));
  }

  #isAutoloaded({ kind, name }: DeclaredName): boolean {
    const { files } = this.workspace;
    return (
      kind === 'class' &&
      this.project.packages.some((from) => [...from.candidates(name)].some((path) => files.exists(path)))
    );
  }

  /**
   * `isHelper` is true for a file that exists for other files to use: an included one, or one that is not named like a
   * test.
   */
  #needs({ path, names, words, paths, changesState, runsCode }: LoadEffects, isHelper: boolean): boolean {
    if (this.#paths.has(path)) return false;
    const users = [...this.#users.values()];
    const isLacking = (declared: DeclaredName): boolean =>
      !this.#declared.has(`${declared.kind} ${declared.name}`) &&
      users.some((facts) => usesNameCached(facts, declared)) &&
      !this.#isAutoloaded(declared);
    const isInSuite = suiteLayoutOf(this.workspace, this.project).positions.has(path);
    return (
      (isHelper && (changesState || (runsCode && isInSuite))) ||
      paths.some((folder) => [...this.testFiles].some((file) => isInside(folder, file))) ||
      words.some((word) => users.some(({ source }) => source.text.includes(word))) ||
      names.some(isLacking)
    );
  }

  needsFile(file: string): boolean {
    return loadEffectsOf(this.workspace, this.project, file).some((effects) =>
      this.#needs(effects, effects.path !== file || !isNamedAsTest(file)),
    );
  }
}

export function filesNeededBy(workspace: Workspace, project: Project, chosen: ReadonlySet<string>): string[] {
  const { byClassName, files } = suiteLayoutOf(workspace, project);
  if (chosen.size === files.length) return [];
  const givers = supportFilesOf(workspace, project);
  const loaded = new LoadedCode(workspace, project);
  const frameworks = workspace.frameworksOf(project);
  for (const { path } of givers)
    if (frameworks.some(({ sharing }) => sharing?.isAlwaysLoaded(project, path))) loaded.addAlwaysLoaded(path);
  for (const path of chosen) loaded.add(path);
  // A needed file can itself need other files.
  for (let count = 0; count < loaded.testFiles.size; ) {
    count = loaded.testFiles.size;
    const { words } = loaded;
    const candidates = [
      ...[...words].flatMap((word) => byClassName.get(word) ?? []),
      ...givers.flatMap(({ path, names, hasEffects }) =>
        hasEffects || names.some((name) => words.has(name)) ? path : [],
      ),
    ];
    for (const path of candidates) if (!loaded.testFiles.has(path) && loaded.needsFile(path)) loaded.add(path);
  }
  return [...loaded.testFiles].filter((path) => !chosen.has(path));
}

/** Whether a file of the suites that is not among `loaded` declares a name, or runs code that might. */
export function otherFilesDeclare(
  workspace: Workspace,
  project: Project,
  loaded: ReadonlySet<string>,
  name: string,
): 'yes' | 'maybe' | 'no' {
  const short = foldCase(shortName(name));
  const effectsOf = (paths: string[]): LoadEffects[] =>
    paths.flatMap((path) => (loaded.has(path) ? [] : loadEffectsOf(workspace, project, path)));
  const givers = supportFilesOf(workspace, project).filter(
    ({ names, hasEffects }) => hasEffects || names.includes(short),
  );
  const effects = effectsOf([
    ...(suiteLayoutOf(workspace, project).byClassName.get(short) ?? []),
    ...givers.map(({ path }) => path),
  ]);
  // PHP's message names the namespace that it tried first, but the declaration may be global.
  const isSame = (declared: string): boolean => [foldCase(name), short].includes(foldCase(declared));
  if (effects.some(({ names, words }) => words.includes(name) || names.some((one) => isSame(one.name)))) return 'yes';
  return effects.some(({ runsCode }) => runsCode) ? 'maybe' : 'no';
}
