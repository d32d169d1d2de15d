// One project's files for change tracking: their roles, their fingerprints, and how two versions of a file differ.

import { tmpdir } from 'node:os';
import { basename, resolve } from 'node:path';
import { canonical, isInside, readBytes, stampOf, statOf } from '../../base/disk';
import { shortHash } from '../../base/hash';
import { memoizePerObject } from '../../base/memoize';
import { decodeSource, Source } from '../../base/source';
import type { Workspace } from '../../index/workspace';
import { limits } from '../../php/limits';
import type { FileFacts } from '../../php/syntax/facts';
import { hasSyntaxError, readFacts } from '../../php/syntax/read';
import { idPath } from '../../project/id-path';
import { type Project, vendorFoldersOf } from '../../project/project';
import type { LoadedFile, RecordedRun } from '../evidence';
import { codeChangeOf, type FileChange, isDocumentation, isView } from '../file-change';
import { type Fingerprint, fingerprintOf, fingerprintOfText } from '../fingerprint';
import type { EvidenceStore } from '../storage/store';
import { type FileVersion, FileVersions } from './file-versions';
import { TrackedFiles } from './tracked-files';
import { isReportOf, wasWrittenBy } from './written-files';

const suiteFileSets = memoizePerObject((files: readonly string[]) => new Set(files));
const configurationName = /^(?:phpunit[^/]*\.xml(?:\.dist)?|\.phptest\.json)$/;

export class ProjectFiles {
  readonly tracked: TrackedFiles;
  /** Whether a file has a syntax error, by the hash of its content. */
  readonly #isBroken = new Map<string, boolean>();

  constructor(
    private readonly workspace: Workspace,
    public project: Project,
    private readonly store: EvidenceStore,
  ) {
    this.tracked = new TrackedFiles(project, store.runs.at(-1)?.fileVersions ?? new FileVersions(), (name, version) =>
      store.runs.some((run) => this.wasWrittenBy(run, name, version)),
    );
  }

  #pathOf(name: string): string {
    return resolve(this.project.root, name);
  }

  wasWrittenBy(run: RecordedRun, name: string, { changedAt }: FileVersion): boolean {
    const path = this.#pathOf(name);
    if (changedAt >= run.at && isReportOf(run, name)) return true;
    if (changedAt < run.at || changedAt > run.endedAt || this.workspace.files.isOpenInEditor(path)) return false;
    const isNew = !run.fileVersions.get(name) && this.wasCreatedSince(name, run.at);
    return wasWrittenBy(run, { name, isNew, isGitIgnored: this.tracked.visible.isGitIgnored(path) });
  }

  /** Where the file system keeps no time of creation, any file may be new. */
  wasCreatedSince(name: string, time: number): boolean {
    return (statOf(this.#pathOf(name))?.birthtimeMs || time) >= time;
  }

  wasMadeSince(name: string, time: number): boolean {
    return (statOf(this.#pathOf(name))?.mtimeMs ?? 0) >= time;
  }

  /**
   * Starts to track a loaded file that belongs to an installed package or is outside the project, unless it is
   * temporary.
   */
  followForeign(name: string, runBeganAt: number): void {
    if (this.tracked.get(name)) return;
    const path = this.#pathOf(name);
    const isInstalled = vendorFoldersOf(this.project).some((vendor) => isInside(vendor, path));
    const isTemporary = (): boolean =>
      /cache|phptest[\da-f]{16}/i.test(name) ||
      (this.wasMadeSince(name, runBeganAt - 2000) && isInside(canonical(tmpdir()), path));
    if (isInstalled ? !/[\\/]\.?te?mp[\\/]/.test(name) : !isTemporary()) this.tracked.update(name);
  }

  #isTestFile(name: string): boolean {
    const { workspace, project } = this;
    const files = workspace.memo.get(`suite files ${project.root}`, () => workspace.suiteFiles(project));
    const path = this.#pathOf(name);
    if (!suiteFileSets(files).has(path)) return false;
    // A suite with the suffix `.php` also includes helpers and fixtures.
    return (
      /(?:Test|Cest)\.php$|(?:^|\/)test[-_][^/]*\.php$/.test(name) || workspace.testsIn(path, project).tests.length > 0
    );
  }

  /** For a loaded file in the project's folders. Undefined for one whose changes are to be ignored. */
  roleOf(name: string): LoadedFile['role'] | undefined {
    const { visible } = this.tracked;
    const path = this.#pathOf(name);
    if (this.#isTestFile(name)) return 'test';
    if (visible.isIgnoredBySetting(path)) return undefined;
    const isCache = /(?:^|\/)(?:\.?cache|compiled|generated|storage|var|te?mp)\//i.test(name);
    return isCache && !isView(name) && visible.isGitIgnored(path) ? 'generated' : 'source';
  }

  fingerprintOf(facts: FileFacts): Fingerprint {
    const frameworks = this.workspace.frameworksOf(this.project);
    const holdsTests = this.#isTestFile(idPath(this.project, facts.source.path));
    return fingerprintOf(
      facts,
      (statement) => holdsTests && frameworks.some((one) => one.affectsOnlyOwnFile?.(statement)),
    );
  }

  #fingerprintOfContent(name: string, content: Buffer): Fingerprint {
    const [path, text] = [this.#pathOf(name), decodeSource(content)];
    if (isView(name) || content.length > limits.fileBytes) return fingerprintOfText(text);
    const { files } = this.workspace;
    const indexed = files.isParsed(path) ? files.facts(path) : undefined;
    return this.fingerprintOf(indexed?.source.text === text ? indexed : readFacts(new Source(path, text)));
  }

  /** Also reads the `.meta` file, in which Symfony lists the classes that a compiled container was built from. */
  #readGenerated(name: string): Fingerprint | undefined {
    const path = this.#pathOf(name);
    const stats = statOf(path);
    const key = stats && shortHash(`${name} ${stampOf(stats)}`);
    const text = (): string => [path, `${path}.meta`].map((one) => readBytes(one)?.toString('latin1') ?? '').join('\n');
    return key === undefined
      ? undefined
      : (this.store.fingerprint(key) ?? this.store.keepFingerprint(key, fingerprintOfText(text())));
  }

  /** A PHP file as it is on disk now. */
  read(name: string, role: LoadedFile['role']): { hash?: string; fingerprint?: Fingerprint } {
    if (role === 'generated') return { fingerprint: this.#readGenerated(name) };
    const hash = this.tracked.update(name, true)?.hash;
    const known = this.store.fingerprint(hash);
    const content = known || hash === undefined ? undefined : readBytes(this.#pathOf(name));
    if (!content) return { hash, fingerprint: known };
    const hashNow = shortHash(content);
    return {
      hash: hashNow,
      fingerprint: this.store.keepFingerprint(hashNow, this.#fingerprintOfContent(name, content)),
    };
  }

  #kindOf(name: string, run: RecordedRun): FileChange['kind'] {
    const path = this.#pathOf(name);
    const { config } = this.project;
    const isConfiguration =
      config?.path === path || config?.includes.includes(path) || configurationName.test(basename(name));
    if (isConfiguration || this.tracked.isForeign(path)) return 'configuration';
    if (isView(name)) return 'view';
    const role = run.files.get(name)?.role;
    if (role) return role === 'test' ? 'test' : 'source';
    if (this.store.runs.some(({ files }) => files.get(name)?.role === 'test') || this.#isTestFile(name)) return 'test';
    if (isDocumentation(name)) return 'documentation';
    return name.endsWith('.php') ? 'source' : 'data';
  }

  #hasSyntaxError(name: string, hash: string): boolean {
    const isBroken =
      this.#isBroken.get(hash) ?? hasSyntaxError(decodeSource(readBytes(this.#pathOf(name)) ?? Buffer.of()));
    this.#isBroken.set(hash, isBroken);
    return isBroken;
  }

  /** How a file on disk differs from the one that a run saw. */
  changeOnDisk(name: string, run: RecordedRun): FileChange {
    const before = run.fileVersions.get(name);
    const what = !before ? 'added' : this.tracked.get(name) ? 'edited' : 'deleted';
    const kind = this.#kindOf(name, run);
    if (kind !== 'source' && kind !== 'test') return { name, what, kind };
    const { hash, fingerprint } = this.read(name, kind);
    const earlier = this.store.fingerprint(before?.hash);
    const isBroken =
      hash !== undefined &&
      run.files.has(name) &&
      earlier?.code !== fingerprint?.code &&
      this.#hasSyntaxError(name, hash);
    return { name, what, kind, code: codeChangeOf(name, earlier, fingerprint, isBroken) };
  }

  /**
   * Like `changeOnDisk`, for unsaved text in an editor. A file that has never been saved does not count as a change.
   */
  changeInBuffer(name: string, run: RecordedRun): FileChange | undefined {
    const before = run.fileVersions.get(name);
    if (!before && !this.tracked.get(name)) return undefined;
    const what = before ? 'edited' : 'added';
    const kind = this.#kindOf(name, run);
    const facts = (kind === 'source' || kind === 'test') && this.workspace.files.facts(this.#pathOf(name));
    if (!facts) return kind === 'source' || kind === 'test' ? undefined : { name, what, kind };
    const code = codeChangeOf(name, this.store.fingerprint(before?.hash), this.#ofBuffer(facts), false);
    return { name, what, kind, code };
  }

  readonly #bufferPrints = new WeakMap<FileFacts, Fingerprint>();

  #ofBuffer(facts: FileFacts): Fingerprint {
    const fingerprint = this.#bufferPrints.get(facts) ?? this.fingerprintOf(facts);
    this.#bufferPrints.set(facts, fingerprint);
    return fingerprint;
  }
}
