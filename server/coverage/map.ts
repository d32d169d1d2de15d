// The coverage that users see: which tests execute which source lines. It is stored by function, so that editing one
// function does not invalidate the others.

import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { cacheFolderFor } from '../base/files/cache';
import { StoredFiles } from '../base/files/stored-file';
import type { Place } from '../base/source';
import type { FileFacts } from '../php/syntax/facts';
import type { Project } from '../project/project';
import type { CoverageMap, CoveredFile, CoveredFunction } from './stored-schemas';

export type { CoverageMap, CoveredFile, CoveredFunction };

function hashOf(content: string | Buffer): string {
  return createHash('sha1').update(content).digest('base64url');
}

export interface CurrentFunction {
  name: string;
  hash: string;
  /** Undefined for the code outside functions. */
  place: Place | undefined;
  /** Lines start at 0. */
  first: number;
  last: number;
}

/** A file's functions as they are now. The last entry represents the code outside all functions. */
export function currentFunctionsIn({ source, classes, functions }: FileFacts): {
  outline: string;
  functions: CurrentFunction[];
} {
  const named = [
    ...functions,
    ...classes.flatMap((owner) =>
      owner.methods.map((method) => ({ ...method, name: `${owner.name}::${method.name}` })),
    ),
  ];
  // An editor's buffer may have different line endings from the file.
  const hash = (text: string): string => hashOf(text.replaceAll('\r\n', '\n').trimEnd());
  let outline = '';
  let at = 0;
  const own = named
    .sort((a, b) => a.nameSpan.start - b.nameSpan.start)
    .flatMap(({ name, nameSpan, body }): CurrentFunction[] => {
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

const maps = new StoredFiles<CoverageMap>(() => {
  const { schemas }: typeof import('./stored-schemas') = require('./stored-schemas');
  return schemas.coverageMap;
});

/**
 * Returns undefined if no coverage was recorded, or the file is damaged. Picks up what other processes have recorded.
 */
export function coverageOf(project: Project): CoverageMap | undefined {
  return maps.read(mapFile(project));
}

export function saveCoverage(project: Project, map: CoverageMap): void {
  maps.write(mapFile(project), map);
}

export function clearCoverage(project: Project): void {
  maps.remove(mapFile(project));
}
