// Whether a file that changed during a run was written by that run, and not saved by the user meanwhile.

import { posix } from 'node:path';
import { access } from '../access';
import type { RecordedRun } from '../evidence';
import type { Fingerprint } from '../fingerprint';
import { wordsOf } from '../words';

export interface ChangedFile {
  name: string;
  isNew: boolean;
  isGitIgnored: boolean;
}

const does = (flag: number, { access: lines }: Fingerprint): boolean => lines.some(([, , flags]) => flags === flag);

export function isReportOf({ reports }: RecordedRun, name: string): boolean {
  return reports.some((report) => name === report || name.startsWith(`${report}/`));
}

/**
 * Returns false when in doubt. The answer is for one version of the file only: a later change by the user always
 * counts.
 */
export function wasWrittenBy(run: RecordedRun, { name, isNew, isGitIgnored }: ChangedFile): boolean {
  const { base, dir } = posix.parse(name);
  const code = [...run.files.values()].flatMap(({ fingerprint }) => fingerprint ?? []);
  // The code may contain only the start of the name, as with `uniqid('export')`.
  const isNamedIn = (words: ReadonlySet<string>): boolean =>
    words.has(base) || (isNew && [...words].some((word) => word.length > 3 && base.startsWith(word)));
  if (code.some((one) => isNamedIn(wordsOf(one, 'writtenPaths')))) return true;
  const namers = code.filter((one) => wordsOf(one, 'paths').has(base));
  const writes = (one: Fingerprint): boolean => does(access.writesFiles, one);
  // A git-ignored file that no loaded code names is assumed to be an installed package's cache or log.
  if (isGitIgnored) return !base.startsWith('.env') && (isNew || (!run.files.has(name) && namers.every(writes)));
  if (run.files.has(name) || name.endsWith('.php')) return isNew && run.files.has(name);
  const isInWrittenFolder = code.some((one) => wordsOf(one, 'writtenPaths').has(posix.basename(dir)));
  const onlyWrites = (one: Fingerprint): boolean => writes(one) && !does(access.readsFiles, one);
  return (isNew && (isInWrittenFolder || namers.some(writes))) || (namers.length > 0 && namers.every(onlyWrites));
}
