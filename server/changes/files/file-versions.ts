// Which version of each file a project had at one moment. Names are paths from the project's root.

export interface FileVersion {
  /**
   * The file's size and timestamps. Empty if the file was changed so recently that it could change again without
   * getting new timestamps.
   */
  stamp: string;
  /** The time of its last change, in milliseconds. */
  changedAt: number;
  /** A hash of its content. It is undefined until the content is first needed. */
  hash?: string;
  /** A run is known to have written this version. */
  isWritten?: true;
}

/** Used when it is not known which version of a file the tests saw. It never equals another version. */
export const unknownVersion: FileVersion = { stamp: '', changedAt: 0 };

export function isSameVersion(a: FileVersion | undefined, b: FileVersion | undefined): boolean {
  if (!a || !b) return a === b;
  return (a.stamp !== '' && a.stamp === b.stamp) || (a.hash !== undefined && a.hash === b.hash);
}

type Versions = ReadonlyMap<string, FileVersion>;
/** Undefined stands for a file that is gone. */
export type VersionChanges = ReadonlyMap<string, FileVersion | undefined>;

const mostChanges = 1000;
const comparedBases = new WeakMap<Versions, WeakMap<Versions, string[]>>();

function namesApart(a: Versions, b: Versions): string[] {
  const compared = comparedBases.get(a) ?? new WeakMap<Versions, string[]>();
  const names =
    compared.get(b) ??
    [...new Set([...a.keys(), ...b.keys()])].filter(
      (name) => a.get(name) !== b.get(name) || !isSameVersion(a.get(name), b.get(name)),
    );
  comparedBases.set(a, compared.set(b, names));
  return names;
}

/**
 * The version of every file at one moment. Instances share a base, so storing or comparing one costs only as much as
 * has changed.
 */
export class FileVersions {
  readonly #changedIn = new WeakMap<FileVersions, readonly string[]>();

  constructor(
    private readonly base: Versions = new Map(),
    private readonly changes: VersionChanges = new Map(),
  ) {}

  get(name: string): FileVersion | undefined {
    return this.changes.has(name) ? this.changes.get(name) : this.base.get(name);
  }

  all(): Map<string, FileVersion> {
    const all = new Map(this.base);
    for (const [name, version] of this.changes) version ? all.set(name, version) : all.delete(name);
    return all;
  }

  with(changes: VersionChanges): FileVersions {
    if (changes.size === 0) return this;
    const next = new FileVersions(this.base, new Map([...this.changes, ...changes]));
    return this.base.size === 0 || next.changes.size > mostChanges ? new FileVersions(next.all()) : next;
  }

  #namesThatMayDiffer(other: FileVersions): string[] {
    return [...new Set([...namesApart(this.base, other.base), ...this.changes.keys(), ...other.changes.keys()])];
  }

  /** The files whose content is not known to be the same in both. */
  namesChangedIn(other: FileVersions): readonly string[] {
    const names =
      this.#changedIn.get(other) ??
      this.#namesThatMayDiffer(other).filter((name) => !isSameVersion(this.get(name), other.get(name)));
    this.#changedIn.set(other, names);
    return names;
  }

  /** The changes that turn `base` into these versions. */
  changesFrom(base: FileVersions): VersionChanges {
    if (base === this) return new Map();
    const differs = (a: FileVersion | undefined, b: FileVersion | undefined): boolean =>
      a?.stamp !== b?.stamp || a?.hash !== b?.hash || a?.isWritten !== b?.isWritten;
    const names = this.#namesThatMayDiffer(base).filter((name) => differs(this.get(name), base.get(name)));
    return new Map(names.map((name) => [name, this.get(name)]));
  }
}
