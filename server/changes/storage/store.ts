// Stores the recorded runs of one project, for all editors and terminals. Each run adds its own file with only the data
// that is new, so a rerun writes little. A file's name is the hash of its content, so damage can be detected.

import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../../base/disk';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { shortHash } from '../../base/hash';
import type { LoadedFile, RecordedRun } from '../evidence';
import { type FileVersion, FileVersions } from '../files/file-versions';
import type { Fingerprint } from '../fingerprint';
import { runsWorthKeeping } from './retention';

interface StoredRun extends Omit<RecordedRun, 'fileVersions' | 'files'> {
  id: string;
  /** The id of the run that `versions` is relative to. */
  base?: string;
  versions: [name: string, version: FileVersion | null][];
  files: [name: string, role: LoadedFile['role'], fingerprint?: string][];
}

interface EvidenceFile {
  runs: StoredRun[];
  /** By the hash of the file that each was made from. */
  fingerprints: Record<string, Fingerprint>;
}

/** With this many files or bytes, the files are merged into one, and the runs that are no longer useful are dropped. */
const mostFiles = 40;
const fewTests = 200;
const mostBytes = 64 * 1024 * 1024;

export class EvidenceStore {
  readonly folder: string;
  /** Oldest first. */
  runs: readonly RecordedRun[] = [];
  /** By the hash of a file's content. This includes fingerprints that have not been written to disk yet. */
  readonly #fingerprints = new Map<string, Fingerprint>();
  readonly #hashes = new WeakMap<Fingerprint, string>();
  /** What each file that was read contains, by its name. */
  readonly #read = new Map<string, { runs: string[]; fingerprints: Set<string>; bytes: number }>();
  readonly #byId = new Map<string, RecordedRun>();
  /** The runs that could not be written. */
  readonly #unsaved = new Set<string>();

  constructor(root: string) {
    this.folder = join(cacheFolderFor(root), 'evidence-v2');
  }

  fingerprint(hash: string | undefined): Fingerprint | undefined {
    return this.#fingerprints.get(hash ?? '');
  }

  keepFingerprint(hash: string, fingerprint: Fingerprint): Fingerprint {
    const kept = this.#fingerprints.get(hash) ?? fingerprint;
    this.#fingerprints.set(hash, kept);
    this.#hashes.set(kept, hash);
    return kept;
  }

  #namesOnDisk(): string[] {
    try {
      return readdirSync(this.folder).filter((name) => name.endsWith('.json'));
    } catch {
      return [];
    }
  }

  /** A run whose base or fingerprints are gone is left out, and so its tests count as never recorded. */
  #restore({ id, base, versions, files, ...run }: StoredRun): void {
    const from = base === undefined ? new FileVersions() : this.#byId.get(base)?.fileVersions;
    if (this.#byId.has(id) || !from || files.some(([, , hash]) => hash && !this.fingerprint(hash))) return;
    this.#byId.set(id, {
      ...run,
      fileVersions: from.with(new Map(versions.map(([name, version]) => [name, version ?? undefined]))),
      files: new Map(files.map(([name, role, hash]) => [name, { role, fingerprint: this.fingerprint(hash) }])),
    });
  }

  #noteRead(name: string, { runs, fingerprints }: EvidenceFile, bytes: number): void {
    this.#read.set(name, { runs: runs.map(({ id }) => id), fingerprints: new Set(Object.keys(fingerprints)), bytes });
  }

  #listRuns(): void {
    const ids = new Set([...this.#unsaved, ...[...this.#read.values()].flatMap(({ runs }) => runs)]);
    for (const id of this.#byId.keys()) if (!ids.has(id)) this.#byId.delete(id);
    this.runs = [...this.#byId.values()].sort((a, b) => a.at - b.at);
  }

  /** Catches up with the files that other processes have added or removed. */
  sync(): this {
    const names = new Set(this.#namesOnDisk());
    const added = [...names].filter((name) => !this.#read.has(name));
    const gone = [...this.#read.keys()].filter((name) => !names.has(name));
    if (added.length + gone.length === 0) return this;
    for (const name of gone) this.#read.delete(name);
    const stored = added.flatMap((name) => {
      const content = readBytes(join(this.folder, name));
      const isWhole = content !== undefined && name === fileNameFor(content);
      const file: EvidenceFile = isWhole ? JSON.parse(content.toString()) : { runs: [], fingerprints: {} };
      this.#noteRead(name, file, content?.length ?? 0);
      for (const [hash, fingerprint] of Object.entries(file.fingerprints)) this.keepFingerprint(hash, fingerprint);
      return file.runs;
    });
    // A run is stored when it ends, so its base has ended before it.
    for (const run of stored.sort((a, b) => a.endedAt - b.endedAt)) this.#restore(run);
    this.#listRuns();
    return this;
  }

  #encode(
    runs: readonly RecordedRun[],
    first: RecordedRun | undefined,
    isStored: (hash: string) => boolean,
  ): EvidenceFile {
    const file: EvidenceFile = { runs: [], fingerprints: {} };
    let base = first;
    for (const run of runs) {
      const { fileVersions, files, ...plain } = run;
      const versions = base ? fileVersions.changesFrom(base.fileVersions) : fileVersions.all();
      file.runs.push({
        ...plain,
        id: idOf(run),
        base: base && idOf(base),
        versions: [...versions].map(([name, version]) => [name, version ?? null]),
        files: [...files].map(([name, { role, fingerprint }]) => {
          const hash = fingerprint && this.#hashes.get(fingerprint);
          if (fingerprint && hash && !isStored(hash)) file.fingerprints[hash] = fingerprint;
          return hash ? [name, role, hash] : [name, role];
        }),
      });
      base = run;
    }
    return file;
  }

  #write(file: EvidenceFile): string {
    const content = Buffer.from(JSON.stringify(file));
    const name = fileNameFor(content);
    writeAtomically(join(this.folder, name), content);
    this.#noteRead(name, file, content.length);
    return name;
  }

  #compact(): void {
    const kept = runsWorthKeeping(this.runs).sort((a, b) => a.endedAt - b.endedAt);
    const file = this.#encode(kept, undefined, () => false);
    const name = this.#write(file);
    for (const old of this.#read.keys()) if (old !== name) this.#remove(old);
    for (const hash of this.#fingerprints.keys())
      if (!Object.hasOwn(file.fingerprints, hash)) this.#fingerprints.delete(hash);
  }

  #remove(name: string): void {
    rmSync(join(this.folder, name), { force: true });
    this.#read.delete(name);
  }

  /** Stores a run. Throws if it cannot be written, but still keeps it in memory. */
  add(run: RecordedRun): void {
    this.sync();
    const read = [...this.#read.values()];
    const base = this.runs.findLast((other) => other.endedAt < run.endedAt && !this.#unsaved.has(idOf(other)));
    this.#byId.set(idOf(run), run);
    this.#unsaved.add(idOf(run));
    this.#listRuns();
    try {
      // After a run of most tests, nearly all that the other files hold is replaced.
      const replacesMost =
        run.tests.length > fewTests && 2 * run.tests.length > Math.max(...this.runs.map(({ tests }) => tests.length));
      if (replacesMost || read.length >= mostFiles || read.reduce((sum, { bytes }) => sum + bytes, 0) > mostBytes)
        this.#compact();
      else this.#write(this.#encode([run], base, (hash) => read.some(({ fingerprints }) => fingerprints.has(hash))));
      this.#unsaved.delete(idOf(run));
    } finally {
      for (const id of [...this.#unsaved].slice(0, -mostFiles)) this.#unsaved.delete(id);
      this.#listRuns();
    }
  }

  /**
   * Removes all stored runs, and the older evidence-v1.json. That file is never read, since it does not say which
   * conditions it was recorded under.
   */
  clear(): void {
    for (const name of this.#namesOnDisk()) this.#remove(name);
    rmSync(join(this.folder, '..', 'evidence-v1.json'), { force: true });
    this.#read.clear();
    this.#unsaved.clear();
    this.#listRuns();
  }
}

function idOf({ at, endedAt }: RecordedRun): string {
  return `${at}-${endedAt}`;
}

function fileNameFor(content: Buffer): string {
  return `${Buffer.from(shortHash(content), 'base64url').toString('hex')}.json`;
}
