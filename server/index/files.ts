import { closeSync, constants, openSync, readSync } from 'node:fs';
import { isFile, isInside } from '../base/disk';
import { decodeSource, Source } from '../base/source';
import { limits } from '../php/limits';
import type { FileFacts } from '../php/syntax/facts';
import { readFacts, refusedFile } from '../php/syntax/read';
import type { Memo } from './memo';

interface Loaded {
  source: Source;
  facts: FileFacts | undefined;
}

const tooLarge = `it is larger than ${limits.fileBytes / 1024 / 1024} MiB`;

function refused(path: string, reason: string): Loaded {
  const source = new Source(path, '');
  return { source, facts: refusedFile(source, reason) };
}

/** Reused for every read. It is one byte longer than the limit, so that a larger file can be detected. */
const readBuffer = Buffer.allocUnsafeSlow(limits.fileBytes + 1);

/** The result is overwritten by the next call. The file is opened without blocking, since it may be a pipe. */
function bytesOf(path: string): Buffer {
  const file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    let length = 0;
    for (let more = 1; more > 0 && length < readBuffer.length; length += more)
      more = readSync(file, readBuffer, length, readBuffer.length - length, null);
    return readBuffer.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

function load(path: string): Loaded | undefined {
  try {
    const bytes = bytesOf(path);
    if (bytes.length > limits.fileBytes) return refused(path, tooLarge);
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return refused(path, 'it is saved as UTF-16, which PHP cannot run');
    return { source: new Source(path, decodeSource(bytes)), facts: undefined };
  } catch (error) {
    return isFile(path)
      ? refused(path, `it cannot be opened (${error instanceof Error ? error.message : error})`)
      : undefined;
  }
}

/** Normalizes line endings and trailing space, in which an editor's buffer may differ from its file. */
function comparable(source: Source | undefined): string | undefined {
  return source?.text.replaceAll('\r\n', '\n').trimEnd();
}

/** The text and declarations of files, by canonical path. An editor's buffer takes precedence over its file. */
export class Files {
  readonly #loaded = new Map<string, Loaded | undefined>();
  /** For each buffer, the file's text on disk, and the text that both last had in common. */
  readonly #buffers = new Map<string, { onDisk: string | undefined; common: string | undefined }>();
  readonly #edited = new Set<string>();
  /** After `noteLookups`: every file that was looked for on disk, and whether it was ever there. */
  lookups: Map<string, boolean> | undefined;

  constructor(private readonly memo: Memo) {}

  /** Call before any file is read. */
  noteLookups(): void {
    this.lookups ??= new Map();
  }

  #noteLookup(path: string, isFound: boolean): void {
    if (!this.lookups?.get(path)) this.lookups?.set(path, isFound);
  }

  #load(path: string): Loaded | undefined {
    const loaded = load(path);
    this.#noteLookup(path, loaded !== undefined);
    return loaded;
  }

  #get(path: string): Loaded | undefined {
    this.memo.read(path);
    if (!this.#loaded.has(path)) this.#loaded.set(path, this.#load(path));
    return this.#loaded.get(path);
  }

  source(path: string): Source | undefined {
    return this.#get(path)?.source;
  }

  /** The text of a file, without adding the file to those kept in memory. */
  peek(path: string): string {
    return (this.#loaded.get(path) ?? this.#load(path))?.source.text ?? '';
  }

  facts(path: string): FileFacts | undefined {
    const loaded = this.#get(path);
    if (loaded) loaded.facts ??= readFacts(loaded.source);
    return loaded?.facts;
  }

  /** On disk, or in a buffer. */
  exists(path: string): boolean {
    if (this.#buffers.has(path)) return true;
    const isFound = isFile(path);
    this.#noteLookup(path, isFound);
    return isFound;
  }

  isParsed(path: string): boolean {
    return this.#loaded.get(path)?.facts !== undefined;
  }

  release(path: string): void {
    if (!this.#buffers.has(path)) this.#loaded.delete(path);
  }

  /** The file as it is on disk, which is what the runner reads, even if a buffer differs. */
  saved(path: string): Source | undefined {
    return load(path)?.source;
  }

  savedFacts(path: string): FileFacts | undefined {
    const loaded = load(path);
    return loaded && (loaded.facts ?? readFacts(loaded.source));
  }

  get buffers(): string[] {
    return [...this.#buffers.keys()];
  }

  isOpenInEditor(path: string): boolean {
    return this.#buffers.has(path);
  }

  /** The buffers with unsaved edits. A buffer does not count if it differs only because the file changed on disk. */
  get edited(): string[] {
    return [...this.#edited];
  }

  /** Whether the file has changed on disk in a way that its buffer does not show. */
  isBehindDisk(path: string): boolean {
    const buffer = this.#buffers.get(path);
    return buffer !== undefined && buffer.common !== buffer.onDisk;
  }

  isUnsaved(path: string): boolean {
    return this.#buffers.has(path) && comparable(this.source(path)) !== comparable(this.saved(path));
  }

  #compareWithDisk(path: string): void {
    const buffer = this.#buffers.get(path);
    const text = comparable(this.#loaded.get(path)?.source);
    if (buffer && text === buffer.onDisk) buffer.common = text;
    if (buffer && text !== buffer.common) this.#edited.add(path);
    else this.#edited.delete(path);
  }

  /** Sets a buffer, or drops it if `text` is undefined. Returns whether the file's text has changed as a result. */
  setBuffer(path: string, text: string | undefined): boolean {
    if (text === undefined) {
      this.#edited.delete(path);
      return this.#buffers.delete(path) && this.reload(path);
    }
    if (!this.#buffers.has(path)) {
      const onDisk = comparable(this.saved(path));
      this.#buffers.set(path, { onDisk, common: onDisk });
    }
    const source = new Source(path, text);
    const differs = this.#replace(
      path,
      text.length > limits.fileBytes ? refused(path, tooLarge) : { source, facts: undefined },
    );
    this.#compareWithDisk(path);
    return differs;
  }

  /** Returns whether the file's text may have changed. */
  reload(path: string): boolean {
    const buffer = this.#buffers.get(path);
    if (!buffer) return !this.#loaded.has(path) || this.#replace(path, load(path));
    buffer.onDisk = comparable(this.saved(path));
    this.#compareWithDisk(path);
    return false;
  }

  #replace(path: string, next: Loaded | undefined): boolean {
    const before = this.#loaded.get(path);
    if (before?.source.text === next?.source.text && before?.facts?.refused === next?.facts?.refused) return false;
    this.#loaded.set(path, next);
    return true;
  }

  loadedIn(folder: string): string[] {
    return [...this.#loaded.keys()].filter((path) => isInside(folder, path));
  }
}
