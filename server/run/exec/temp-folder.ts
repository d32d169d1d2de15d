// A private temporary folder for the input and output files of one process. With a wrapper, the folder is where PHP
// runs. Its output files then come back on standard output, so no shared folder is needed.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isFile, isInside, readBytes } from '../../base/disk';
import { namesIn, temporaryName } from '../../base/files/leftovers';
import { temporary } from '../../base/files/temporary-files';
import { writeReport } from '../../base/files/user-files';
import { phpFileNames, phpLibrary, phpSource, withoutComments } from '../../base/php-library';
import { CannotRunError } from '../../model/cannot-run-error';
import type { ProcessFolder } from '../../model/job';

export class UnwritableTempFolder extends CannotRunError {}

function copyReports(source: string, destination: string): void {
  if (isFile(source)) writeReport(destination, readFileSync(source));
  else for (const name of namesIn(source)) copyReports(join(source, name), join(destination, name));
}

export class TempFolder implements ProcessFolder {
  /** Also set in the environment of the run's processes, so that they can be found and stopped through a wrapper. */
  readonly token = temporaryName();
  /** Through a wrapper, php/folder.php puts the other side's temporary folder in place of `/tmp`. */
  readonly folder: string;
  /** What the other side of a wrapper must write into the folder, by name. */
  readonly files: Record<string, string> = {};
  spoolPath: string | undefined;
  readonly #received = new Map<string, Buffer[]>();
  #receiving: Buffer[] | undefined;
  /** Set once the folder has been made. */
  #removeFolder: (() => void) | undefined;

  /** With `isDry`, nothing is written. */
  constructor(
    readonly isRemote: boolean,
    private readonly isDry = false,
  ) {
    this.folder = isRemote ? `/tmp/${this.token}` : join(tmpdir(), this.token);
  }

  #pathOf(name: string): string {
    return this.isRemote ? `${this.folder}/${name}` : join(this.folder, name);
  }

  /** Fails if the folder is there already, since it would then be someone else's. */
  #makeFolder(): void {
    if (this.#removeFolder) return;
    mkdirSync(dirname(this.folder), { recursive: true });
    mkdirSync(this.folder, { mode: 0o700 });
    this.#removeFolder = temporary(this.folder);
  }

  get library(): string {
    if (!this.isRemote) return phpLibrary;
    for (const name of phpFileNames().filter((file) => /^[A-Z]/.test(file)))
      this.give(`library/${name}`, withoutComments(phpSource(name)));
    return this.#pathOf('library');
  }

  give(name: string, content: string): string {
    const path = this.#pathOf(name);
    if (this.isRemote) this.files[name] = content;
    else if (!this.isDry) {
      try {
        this.#makeFolder();
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
        writeFileSync(path, content);
      } catch (error) {
        throw new UnwritableTempFolder(
          `The temporary folder cannot be written: ${error instanceof Error ? error.message : error}`,
        );
      }
    }
    return path;
  }

  expect(name: string): string {
    this.give('out/.keep', '');
    return this.#pathOf(`out/${name}`);
  }

  spool(): string {
    this.spoolPath ??= this.give('spool', '');
    return this.spoolPath;
  }

  /** Returns whether a line of standard output was part of a file coming back. */
  receives(line: string): boolean {
    if (this.#receiving && line === `${this.token}/`) this.#receiving = undefined;
    else if (this.#receiving) this.#receiving.push(Buffer.from(line, 'base64'));
    else {
      // The runner's last line may not have ended with a line break.
      const [, name] = this.isRemote ? line.split(`${this.token}/out/`) : [];
      if (name === undefined || line.includes(`/${this.token}/`)) return false;
      this.#receiving = [];
      this.#received.set(name, this.#receiving);
    }
    return true;
  }

  read(name: string): Buffer | undefined {
    const parts = this.#received.get(name);
    return this.isRemote ? parts && Buffer.concat(parts) : readBytes(this.#pathOf(`out/${name}`));
  }

  /** Copies a file or folder that the process left to a local path. */
  copyOut(name: string, destination: string): void {
    if (!this.isRemote) copyReports(this.#pathOf(`out/${name}`), destination);
    for (const [received, parts] of this.#received) {
      const path = join(destination, received.slice(name.length));
      if (!`${received}/`.startsWith(`${name}/`) || !isInside(destination, path)) continue;
      writeReport(path, Buffer.concat(parts));
    }
  }

  remove(): void {
    this.#removeFolder?.();
  }
}
