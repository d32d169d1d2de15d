// What recorded runs have shown of which test can see which code. Paths are from the project's root.

import { join } from 'node:path';
import { cacheFolderFor } from '../base/cache';
import { oncePer } from '../base/once-per';
import { StoredFiles } from '../base/stored-file';
import type { Project } from '../project/project';
import type { Evidence, RecordedFile, RecordedTest } from './stored-schemas';

export type { Evidence, RecordedFile, RecordedTest };

export const runsOwn = 3;

export function isWrittenByRuns({ written }: Pick<Evidence, 'written'>, name: string): boolean {
  return (written[name] ?? 0) >= runsOwn;
}

export function testKey({ file, id }: Pick<RecordedTest, 'file' | 'id'>): string {
  return `${file}\n${id}`;
}

/** The bodies that each test ran, by its key. */
export const reachByTest = oncePer(({ tests, files }: Evidence): Map<string, [file: string, body: string][]> => {
  const lists = tests.map((): [string, string][] => []);
  for (const [file, { reach }] of Object.entries(files))
    for (const [body, indexes] of Object.entries(reach)) for (const index of indexes) lists[index]?.push([file, body]);
  const byKey = new Map<string, [string, string][]>();
  for (const [index, test] of tests.entries())
    byKey.set(testKey(test), [...(byKey.get(testKey(test)) ?? []), ...(lists[index] ?? [])]);
  return byKey;
});

const stored = new StoredFiles<Evidence>(() => {
  const { schemas }: typeof import('./stored-schemas') = require('./stored-schemas');
  return schemas.evidence;
});

function fileOf({ root }: Project): string {
  return join(cacheFolderFor(root), 'evidence-v1.json');
}

export function evidenceOf(project: Project): Evidence | undefined {
  return stored.read(fileOf(project));
}

export function saveEvidence(project: Project, evidence: Evidence): void {
  stored.write(fileOf(project), evidence);
}

export function clearEvidence(project: Project): void {
  stored.remove(fileOf(project));
}
