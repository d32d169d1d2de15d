// The tests that changes can affect. A change affects every test, unless the evidence bounds who can see it.

import { resolve } from 'node:path';
import { isFile } from '../base/disk';
import { shortHash } from '../base/hash';
import type { Workspace } from '../index/workspace';
import type { Test } from '../model/test';
import { essenceOfFile } from '../php/syntax/essence';
import type { FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import { bodiesOf, codeShapeOf, topLevel } from './code-shape';
import type { Evidence, RecordedFile, RecordedTest } from './evidence';
import { reachByTest, testKey } from './evidence';
import { KeptValues } from './kept-values';
import { exportsOf, filesOfTest } from './test-files';

export interface Impact {
  /** The changed files that some test can see. */
  changed: string[];
  /** A changed file whose effect nothing bounds. */
  everythingFor?: string;
  /** The recorded tests that must run again. A test that was never recorded always must. */
  tests: Set<RecordedTest>;
}

/** Undefined stands for every test. */
type AffectedTests = RecordedTest[] | undefined;

class ImpactSearch {
  readonly #keptValues: KeptValues;
  readonly #suiteFiles: Set<string>;
  readonly #factsOf = new Map<string, FileFacts | undefined>();
  readonly #byKey = new Map<string, Test>();

  /** `workspace` has no unsaved buffers. */
  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
    private readonly evidence: Evidence,
  ) {
    this.#keptValues = new KeptValues(evidence, (name) => this.#facts(name));
    this.#suiteFiles = new Set(workspace.suiteFiles(project));
  }

  #facts(name: string): FileFacts | undefined {
    if (!this.#factsOf.has(name)) this.#factsOf.set(name, this.workspace.files.facts(resolve(this.project.root, name)));
    return this.#factsOf.get(name);
  }

  #indexed(recorded: RecordedTest): Test | undefined {
    const { workspace, project } = this;
    if (!this.#byKey.has(testKey(recorded)))
      for (const test of workspace.testsIn(resolve(project.root, recorded.file), project).tests)
        this.#byKey.set(testKey({ file: recorded.file, id: test.id }), test);
    return this.#byKey.get(testKey(recorded));
  }

  #runnersOf({ reach }: RecordedFile, bodies = Object.keys(reach)): RecordedTest[] {
    return bodies
      .flatMap((body) => (Object.hasOwn(reach, body) && reach[body]) || [])
      .flatMap((index) => this.evidence.tests[index] ?? []);
  }

  #ofTestFile(name: string, recorded: RecordedFile | undefined): AffectedTests {
    const { workspace, project, evidence } = this;
    const path = resolve(project.root, name);
    if (recorded?.isEarly || exportsOf(workspace, workspace.testsIn(path, project)) !== (recorded?.exports ?? ''))
      return undefined;
    // A parent that is gone leaves its children unknown to the index.
    const isMadeOfIt = (test: Test | undefined): boolean => !test || filesOfTest(workspace, test).includes(path);
    const madeOfIt = evidence.tests.filter((test) => test.file === name || isMadeOfIt(this.#indexed(test)));
    // A provider that the index could not follow may call into the file, before any test has started.
    const mayCallIt = recorded?.shared.some((body) => body !== topLevel)
      ? evidence.tests.filter((test) => this.#indexed(test)?.dataSets()?.length !== 0)
      : [];
    return [...madeOfIt, ...mayCallIt, ...(recorded ? this.#runnersOf(recorded) : [])];
  }

  /** A script that is loaded once for each process leaves its effect for the tests that follow. */
  #ofScript(recorded: RecordedFile): AffectedTests {
    const runners = this.#runnersOf(recorded);
    const isLoadedEachTime = (test: RecordedTest): boolean =>
      (reachByTest(this.evidence).get(testKey(test)) ?? []).some(([file, body]) => {
        const facts = this.#facts(file);
        return facts && bodiesOf(facts).some(({ name, code }) => name === body && /\b(?:include|require)\b/.test(code));
      });
    return recorded.shared.length === 0 && runners.length > 0 && runners.every(isLoadedEachTime) ? runners : undefined;
  }

  #ofCode(name: string, recorded: RecordedFile, facts: FileFacts): AffectedTests {
    const { shape, shared, isEarly } = recorded;
    if (!shape || isEarly) return undefined;
    const now = codeShapeOf(facts);
    const declares =
      facts.classes.length + facts.functions.length + facts.constants.length > 0 ||
      /\bdefine\(/.test(facts.source.text);
    if (now.outline !== shape.outline)
      return declares || Object.keys(shape.bodies).length > 0 ? undefined : this.#ofScript(recorded);
    const changed = Object.keys(now.bodies).filter((body) => now.bodies[body] !== shape.bodies[body]);
    if (changed.some((body) => shared.includes(body))) return undefined;
    return changed.flatMap((body) => [
      ...this.#runnersOf(recorded, [body]),
      ...this.#keptValues.testsAffectedBy([name, body]),
    ]);
  }

  /** Returns 'nobody' for a change that running the file cannot show. */
  testsAffectedBy(name: string): AffectedTests | 'nobody' {
    const path = resolve(this.project.root, name);
    const recorded = this.evidence.files[name];
    if (name.endsWith('.phpt') && this.#suiteFiles.has(path))
      return this.evidence.tests.filter(({ file }) => file === name);
    if (isView(name))
      return recorded && isFile(path) && recorded.shared.length === 0 && recorded.reach[topLevel]
        ? this.#runnersOf(recorded)
        : undefined;
    const facts = name.endsWith('.php') ? this.#facts(name) : undefined;
    // A PHP file that never ran and lies among the tests is likely read as text.
    const isFixture =
      !recorded?.shape && this.evidence.tests.some(({ file }) => name.startsWith(`${file.split('/')[0]}/`));
    if (facts && recorded?.essence === shortHash(essenceOfFile(facts.source.text)) && !isFixture) return 'nobody';
    const isTestFile = facts
      ? this.#suiteFiles.has(path) && this.workspace.testsIn(path, this.project).tests.length > 0
      : recorded?.exports !== undefined;
    if (isTestFile) return this.#ofTestFile(name, recorded);
    return facts && recorded ? this.#ofCode(name, recorded, facts) : undefined;
  }

  /** A test gets its arguments from those that it depends on. */
  addDependents(tests: Set<RecordedTest>): void {
    const dependents = this.evidence.tests.filter((test) => (this.#indexed(test)?.dependencies().length ?? 0) > 0);
    // A set's iteration takes in what is added to it.
    for (const test of dependents.length > 0 ? tests : [])
      for (const other of dependents)
        if (
          this.#indexed(other)
            ?.dependencies()
            .some(({ id }) => id === test.id)
        )
          tests.add(other);
  }
}

/** A Blade view is not PHP, and is known by the compiled file that runs. */
export function isView(name: string): boolean {
  return name.endsWith('.blade.php');
}

/** `workspace` has no unsaved buffers, and has been told of the changes. */
export function impactOf(
  workspace: Workspace,
  project: Project,
  evidence: Evidence,
  changedFiles: readonly string[],
): Impact {
  const search = new ImpactSearch(workspace, project, evidence);
  const tests = new Set(evidence.tests.filter(({ isCurrent }) => !isCurrent));
  const open = evidence.tests.filter(({ isOpen }) => isOpen);
  const changed: string[] = [];
  for (const name of changedFiles) {
    const affected = search.testsAffectedBy(name);
    if (affected === undefined)
      return { changed: [...changedFiles], everythingFor: name, tests: new Set(evidence.tests) };
    if (affected !== 'nobody' || open.length > 0) changed.push(name);
    for (const test of [...(affected === 'nobody' ? [] : affected), ...open]) tests.add(test);
  }
  if (tests.size > 0) search.addDependents(tests);
  return { changed, tests };
}
