// Which tests reach which lines, kept by function so that an edit to one leaves the others true.
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolderFor, writeAtomically } from '../base/cache';
import { readBytes, statOf } from '../base/disk';
import type { Place } from '../base/source';
import type { Test } from '../model/test';
import type { FileFacts } from '../php/syntax/facts';
import { idPath } from '../project/id-path';
import type { Project } from '../project/project';

export interface CoveredFunction {
  hash: string;
  /** Executable lines, counted from the function's name -> the tests that reach each, as places in `tests`. */
  lines: Record<string, number[]>;
}

export interface CoveredFile {
  /** Of all but the bodies of its functions. */
  outline: string;
  /** By `Class::method` or name. Code outside any function is under ''. */
  functions: Record<string, CoveredFunction>;
}

/** Paths are from the project's root, with forward slashes. */
export interface CoverageMap {
  version: 1;
  /** Each is `<file>\n<id>`. */
  tests: string[];
  /** The tests that ran whole and passed on the files of `snapshot`. Any other must run again. */
  recorded: number[];
  /** Every file of the project -> `<size> <time> <hash>`. */
  snapshot: Record<string, string>;
  files: Record<string, CoveredFile>;
}

export function hashOf(content: string | Buffer): string {
  return createHash('sha1').update(content).digest('base64url');
}

export function keyOf(test: Test): string {
  return `${idPath(test.project, test.file)}\n${test.id}`;
}

export interface FunctionNow {
  name: string;
  hash: string;
  /** Undefined for the code outside functions. */
  place: Place | undefined;
  /** Lines start at 0. */
  first: number;
  last: number;
}

/** A file as the map divides it. The last function stands for the code outside the others. */
export function shapeOf({ source, classes, functions }: FileFacts): { outline: string; functions: FunctionNow[] } {
  const named = [
    ...functions,
    ...classes.flatMap((owner) =>
      owner.methods.map((method) => ({ ...method, name: `${owner.name}::${method.name}` })),
    ),
  ];
  // An editor's buffer may end its lines otherwise than the file.
  const hash = (text: string): string => hashOf(text.replaceAll('\r\n', '\n').trimEnd());
  let outline = '';
  let at = 0;
  const own = named
    .sort((a, b) => a.nameSpan.start - b.nameSpan.start)
    .flatMap(({ name, nameSpan, body }): FunctionNow[] => {
      if (!body) return [];
      outline += source.text.slice(at, body.start);
      at = body.end;
      const [first, last] = [source.lineAt(nameSpan.start), source.lineAt(body.end)];
      return [
        { name, hash: hash(source.text.slice(nameSpan.start, body.end)), place: source.place(nameSpan), first, last },
      ];
    });
  const rest = { name: '', hash: hash(source.text), place: undefined, first: 0, last: source.lineCount };
  return { outline: hash(outline + source.text.slice(at)), functions: [...own, rest] };
}

function mapFile({ root }: Project): string {
  return join(cacheFolderFor(root), 'coverage-v1.json');
}

function isMap({ version, tests, recorded, snapshot, files }: CoverageMap): boolean {
  const isSound = ({ functions }: CoveredFile): boolean =>
    Object.values(functions).every(({ lines }) => Object.values(lines).every(Array.isArray));
  return (
    version === 1 &&
    Array.isArray(tests) &&
    Array.isArray(recorded) &&
    Object.values(snapshot).every((stamp) => typeof stamp === 'string') &&
    Object.values(files).every(isSound)
  );
}

function parsed(content: Buffer | undefined): CoverageMap | undefined {
  try {
    const map = JSON.parse(String(content));
    return isMap(map) ? map : undefined;
  } catch {
    return undefined;
  }
}

const loaded = new Map<string, { stamp: string; map: CoverageMap | undefined }>();

function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? `${stats.ino} ${stats.mtimeMs}` : '';
}

/** Undefined when none was recorded, or it is damaged. Follows what other editors and terminals record. */
export function coverageOf(project: Project): CoverageMap | undefined {
  const path = mapFile(project);
  const stamp = stampOf(path);
  if (loaded.get(path)?.stamp !== stamp) loaded.set(path, { stamp, map: stamp ? parsed(readBytes(path)) : undefined });
  return loaded.get(path)?.map;
}

/** Throws if it can't be written; it is then kept in memory all the same. */
export function saveCoverage(project: Project, map: CoverageMap): void {
  const path = mapFile(project);
  try {
    writeAtomically(path, JSON.stringify(map));
  } finally {
    loaded.set(path, { stamp: stampOf(path), map });
  }
}

export function clearCoverage(project: Project): void {
  rmSync(mapFile(project), { force: true });
  loaded.delete(mapFile(project));
}
