// PHP and the runners print their own report of a fatal error. This file finds that text, so that the error is shown
// only once, on its line.

import { resolve } from 'node:path';
import { canonical, isFile } from '../../base/disk';
import type { Workspace } from '../../index/workspace';
import type { Outcome } from '../../model/result';

/** The ways in which PHPUnit, PHP itself and Collision report a fatal error. */
const accounts = [
  /^(?:An error occurred inside PHPUnit\.|Error in bootstrap script:)[\s\S]*?(?:^#\d+ \{main\}$|(?![\s\S]))/gm,
  /^(?:PHP )?Fatal error: +Uncaught [\s\S]*?^ +thrown in .*/gm,
  /^(?:PHP )?(?:Parse|Fatal) error: .*/gm,
  /^ +ParseError *$[\s\S]*/gm,
];

/** PHPUnit 9 wraps what loading a file throws in an exception of its own. PHP names the wrapped one first. */
const uncaught = /Uncaught (?<message>.+) in (?<file>.+):(?<line>\d+)\nStack trace:/;

/** For a crash that the reporter did not see: it is loaded only after the project's first files, or not at all. */
const printedPlaces = [
  uncaught,
  /^ *(?<message>ParseError\s+.+)\s+at (?<file>.+):(?<line>\d+)$/m,
  /^Message: +(?<message>.+)\nLocation: (?<file>.+):(?<line>\d+)$/m,
  /(?<message>(?:Parse|Fatal) error: .+) in (?<file>.+) on line (?<line>\d+)$/m,
];
const longestAccount = 20_000;

export function startsCrashReport(text: string): boolean {
  return accounts.some((processState) => text.search(processState) >= 0);
}

export function withoutCrashReports(text: string): string {
  return accounts.reduce((rest, processState) => rest.replace(processState, ''), text).trim();
}

/** What the project printed, without PHP's or the runner's report of the fatal error. */
export function outputWithoutCrashReport({ printed = '', fatal }: Pick<Outcome, 'printed' | 'fatal'>): string {
  return fatal ? withoutCrashReports(printed) : printed;
}

/** Sets `fatal` to the root cause of a crash, if the output shows more than the reporter did. No result changes. */
export function withCrashLocated(workspace: Workspace, outcome: Outcome): Outcome {
  const { fatal, problems, printed = '', results } = outcome;
  const earlyEnd = problems.find(({ kind }) => kind === 'endedEarly');
  if (!earlyEnd) return outcome;
  const text = (fatal?.message ?? printed.slice(-longestAccount)).replace(/^.{2000,}$/gm, '');
  const found = (fatal ? [uncaught] : printedPlaces).map((pattern) => pattern.exec(text)?.groups).find(Boolean);
  if (!found?.file || !found.message) return outcome;
  const root = results[0] ? workspace.projects.of(results[0].testFile).root : '.';
  const place = { file: canonical(resolve(root, found.file)), line: Number(found.line) };
  if (!isFile(place.file)) return outcome;
  const message = found.message.replace(/\s*\n\s*/, ': ');
  const [when] = /^.*?, with exit code \d+/s.exec(earlyEnd.message) ?? ['PHP ended'];
  const located = { ...earlyEnd, message: `${when}: ${message} in ${place.file} on line ${place.line}` };
  return { ...outcome, fatal: { message, place }, problems: problems.map((one) => (one === earlyEnd ? located : one)) };
}
