// A private folder for the files that one process is given and leaves: generated PHP, logs, coverage. Through a
// wrapper it is on the other side, and what is left in it comes back on standard output, so nothing need be shared.
import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readBytes } from '../../base/disk';

export class Scratch {
  /** Also marks the processes of the run, for a stop through a wrapper. */
  readonly token = randomUUID();
  readonly folder: string;
  readonly inputs = new Map<string, string>();
  #used = false;
  readonly #received = new Map<string, string[]>();
  #receiving: string[] | undefined;

  constructor(readonly isRemote: boolean) {
    const name = `phptest-${this.token}`;
    this.folder = isRemote ? `/tmp/${name}` : join(tmpdir(), name);
  }

  get used(): boolean {
    return this.#used;
  }

  /** The path as PHP sees it, for a file that the process will write or, with `content`, read. */
  path(name: string, content?: string): string {
    const path = this.isRemote ? `${this.folder}/${name}` : join(this.folder, name);
    if (!this.isRemote && !this.#used) mkdirSync(this.folder, { mode: 0o700 });
    this.#used = true;
    if (content !== undefined && this.isRemote) this.inputs.set(path, content);
    else if (content !== undefined) writeFileSync(path, content);
    return path;
  }

  /** Returns whether a line of standard output, as Latin-1 bytes, was part of a file coming back. */
  receives(line: string): boolean {
    const header = `${this.token} ./`;
    if (line.startsWith(header)) {
      this.#receiving = [];
      this.#received.set(line.slice(header.length), this.#receiving);
    } else this.#receiving?.push(line);
    return this.#receiving !== undefined;
  }

  read(name: string): Buffer | undefined {
    const lines = this.#received.get(name);
    return this.isRemote ? lines && Buffer.from(lines.join('\n'), 'latin1') : readBytes(join(this.folder, name));
  }

  remove(): void {
    if (this.#used && !this.isRemote) rmSync(this.folder, { recursive: true, force: true });
  }
}
