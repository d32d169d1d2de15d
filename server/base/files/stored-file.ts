import { rmSync } from 'node:fs';
import { readBytes, statOf } from '../disk';
import { writeAtomically } from './cache';

/** JSON files in the cache that other editors and terminals write too. Each is read again only when it has changed. */
export class StoredFiles<Value> {
  readonly #loaded = new Map<string, { stamp: string; value: Value | undefined }>();

  /** `schema` is called only when there is a file to validate. */
  constructor(private readonly schema: () => { safeParse(value: unknown): { success: boolean } }) {}

  #stampOf(path: string): string {
    const stats = statOf(path);
    return stats ? `${stats.ino} ${stats.mtimeMs}` : '';
  }

  #parse(path: string): Value | undefined {
    const schema = this.schema();
    try {
      const value: Value = JSON.parse(String(readBytes(path)));
      return schema.safeParse(value).success ? value : undefined;
    } catch {
      return undefined;
    }
  }

  /** Returns undefined if the file is missing or damaged. */
  read(path: string): Value | undefined {
    const stamp = this.#stampOf(path);
    if (this.#loaded.get(path)?.stamp !== stamp)
      this.#loaded.set(path, { stamp, value: stamp ? this.#parse(path) : undefined });
    return this.#loaded.get(path)?.value;
  }

  /** Throws if the file cannot be written. The value is still kept in memory. */
  write(path: string, value: Value): void {
    try {
      writeAtomically(path, JSON.stringify(value));
    } finally {
      this.#loaded.set(path, { stamp: this.#stampOf(path), value });
    }
  }

  remove(path: string): void {
    rmSync(path, { force: true });
    this.#loaded.delete(path);
  }
}
