// Rewrites the user's files in their own encoding. Either all of them are changed, or none.

import { isUtf8 } from 'node:buffer';
import { readFileSync, renameSync } from 'node:fs';
import { handlePendingSignals, removeSignalHandlers } from '../at-exit';
import { Pacer } from '../pacer';
import { decodeSource, type Span, withoutByteOrderMark } from '../source';
import { temporaryAmongUserFiles } from './temporary-files';
import { overwrite, temporaryPathBeside, writeCopy } from './user-files';

/** A file could not be changed. */
export class RewriteError extends Error {
  constructor(
    readonly path: string,
    readonly reason: string,
    /** The files that were changed before that, and could not be changed back. */
    readonly notRestored: string[] = [],
  ) {
    super(`${path} could not be changed: ${reason}`);
  }
}

/** The offsets are those of the text that `decodeSource` gives. */
export interface Replacement extends Span {
  text: string;
}

/** For a file that is not valid UTF-8: the bytes behind each UTF-16 code unit of its text. A low surrogate has none. */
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

/** Encodes new text with the bytes that the file already uses for the same characters, whatever its encoding. */
function spelled(path: string, added: string, text: string, units: Buffer[]): Buffer[] {
  return [...added].map((character) => {
    if (character < '\x80') return Buffer.from(character);
    const spellings: Buffer[] = [];
    for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1))
      spellings.push(...units.slice(at, at + 1));
    const [first] = spellings;
    if (first && spellings.every((other) => other.equals(first))) return first;
    throw new RewriteError(path, `it is not UTF-8, and it is unclear how to write "${character}" in its encoding`);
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

interface PendingRewrite extends Rewrite {
  copy: string;
  /** Whether the copy will be renamed over the file. If not, it was only written to check that the disk has room. */
  isRenamed?: boolean;
}

function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function prepare(rewrite: PendingRewrite): void {
  const { path, before, after, copy } = rewrite;
  try {
    if (!readFileSync(path).equals(before)) throw new Error('another program changed it meanwhile');
    rewrite.isRenamed = writeCopy(path, copy, after);
  } catch (error) {
    throw new RewriteError(path, reasonOf(error));
  }
}

function restores({ path, before }: Rewrite): boolean {
  try {
    if (!readFileSync(path).equals(before)) overwrite(path, before);
    return true;
  } catch {
    return false;
  }
}

/**
 * Synchronous, so that no signal handler interrupts it. One fix can span several files, and must not be half applied.
 */
function commit(pending: readonly PendingRewrite[]): void {
  for (const [index, { path, after, copy, isRenamed }] of pending.entries()) {
    try {
      if (isRenamed) renameSync(copy, path);
      else overwrite(path, after);
    } catch (error) {
      const notRestored = pending.slice(0, isRenamed ? index : index + 1).filter((rewrite) => !restores(rewrite));
      throw new RewriteError(
        path,
        reasonOf(error),
        notRestored.map((rewrite) => rewrite.path),
      );
    }
  }
}

/** No file is changed until the new text of each is on the disk. Until then, Ctrl-C leaves them all as they were. */
export async function rewriteFiles(rewrites: readonly Rewrite[]): Promise<void> {
  if (rewrites.length === 0) return;
  const pending = rewrites.map((rewrite) => ({ ...rewrite, copy: temporaryPathBeside(rewrite.path) }));
  const removeCopies = temporaryAmongUserFiles(pending.map(({ copy }) => copy));
  const pacer = new Pacer();
  try {
    for (const rewrite of pending) {
      prepare(rewrite);
      if (pacer.isDue) await pacer.pause();
    }
    await handlePendingSignals();
    commit(pending);
  } finally {
    removeCopies();
    await removeSignalHandlers();
  }
}
