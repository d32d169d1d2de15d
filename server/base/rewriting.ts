// Changes the user's files: in their own encoding, and all of them or none.

import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decodeSource, type Span, withoutByteOrderMark } from './source';

/** A file could not be changed. */
export class RewriteError extends Error {
  constructor(
    readonly path: string,
    readonly reason: string,
  ) {
    super(`${path} could not be changed: ${reason}`);
  }
}

/** The offsets are those of the text that `decodeSource` gives. */
export interface Replacement extends Span {
  text: string;
}

/** The bytes of each UTF-16 unit of a text that is not valid UTF-8. The second of a pair of surrogates has none. */
function bytesByUnit(bytes: Buffer, text: string): Buffer[] {
  const units: Buffer[] = [];
  let at = 0;
  for (const character of text) {
    const asUtf8 = Buffer.from(character);
    const length = asUtf8.equals(bytes.subarray(at, at + asUtf8.length)) ? asUtf8.length : 1;
    units.push(bytes.subarray(at, at + length));
    if (character.length > 1) units.push(Buffer.alloc(0));
    at += length;
  }
  return units;
}

/** Spells new text as the file spells the same characters, whatever its encoding is. */
function spelled(path: string, added: string, text: string, units: Buffer[]): Buffer[] {
  return [...added].map((character) => {
    if (character < '\x80') return Buffer.from(character);
    const spellings: Buffer[] = [];
    for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1))
      spellings.push(...units.slice(at, at + 1));
    const [first] = spellings;
    if (first && spellings.every((other) => other.equals(first))) return first;
    throw new RewriteError(path, `it is not UTF-8, and there is no telling how it spells "${character}"`);
  });
}

/** The file's content after replacements that don't overlap. Every byte outside them stays as it is. */
export function replacedBytes(path: string, content: Buffer, replacements: readonly Replacement[]): Buffer {
  const bytes = withoutByteOrderMark(content);
  const text = decodeSource(content);
  const units = isUtf8(bytes) ? undefined : bytesByUnit(bytes, text);
  const kept = (start: number, end: number): Buffer =>
    units ? Buffer.concat(units.slice(start, end)) : Buffer.from(text.slice(start, end));
  const parts = [content.subarray(0, content.length - bytes.length)];
  let at = 0;
  for (const { start, end, text: added } of replacements.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    parts.push(kept(at, start), units ? Buffer.concat(spelled(path, added, text, units)) : Buffer.from(added));
    at = end;
  }
  return Buffer.concat([...parts, kept(at, text.length)]);
}

export interface Rewrite {
  path: string;
  before: Buffer;
  after: Buffer;
}

function attempt(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new RewriteError(path, error instanceof Error ? error.message : String(error));
  }
}

/** Writes `content` to a new file that can take the place of `path`, with its permissions and its owner. */
function writeBeside(path: string, temporary: string, content: Buffer): void {
  const { mode, uid, gid } = statSync(path);
  writeFileSync(temporary, content, { flag: 'wx', mode: 0o600, flush: true });
  if (process.getuid?.() === 0) chownSync(temporary, uid, gid);
  chmodSync(temporary, mode);
}

/** A reader sees the old content of a file or the new, never a part. No file is replaced until all are written out. */
export function rewriteFiles(rewrites: readonly Rewrite[]): void {
  const pending = rewrites.map((rewrite) => ({
    ...rewrite,
    temporary: join(dirname(rewrite.path), `.${basename(rewrite.path).slice(0, 100)}.${randomUUID()}.tmp`),
  }));
  const replaced: typeof pending = [];
  try {
    for (const { path, before, after, temporary } of pending) {
      attempt(path, () => {
        accessSync(path, constants.W_OK);
        if (!readFileSync(path).equals(before)) throw new Error('another program changed it meanwhile');
        writeBeside(path, temporary, after);
      });
    }
    for (const rewrite of pending) {
      attempt(rewrite.path, () => renameSync(rewrite.temporary, rewrite.path));
      replaced.push(rewrite);
    }
  } catch (error) {
    // One fix can span several files, and a part of it would break them.
    for (const { path, before, temporary } of replaced) {
      writeBeside(path, temporary, before);
      renameSync(temporary, path);
    }
    throw error;
  } finally {
    for (const { temporary } of pending) rmSync(temporary, { force: true });
  }
}
