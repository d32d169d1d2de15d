// The coverage of a selection, for a client with coverage views of its own.

import { resolve } from 'node:path';
import { keyOfTest } from '../../changes/evidence';
import { coverageOf } from '../../coverage/map';
import type { Project } from '../../project/project';
import { coverageIn } from '../../report/coverage';
import { selectionsFor } from '../../run/plan/request';
import type { CoveredFiles, FileCoverage } from '../protocol';
import { requestFor } from '../run/selection';
import { sentReference } from '../run/sent-results';
import type { Session } from '../session';

/** By project, the selected tests as the coverage map names them. */
function testsOf(session: Session, selection: unknown): Map<Project, Set<string>> {
  const byProject = new Map<Project, Set<string>>();
  const choices = selectionsFor(session.workspace, requestFor(session, selection), () => session.projects());
  for (const { project, targets } of choices)
    byProject.set(
      project,
      new Set([...(byProject.get(project) ?? []), ...targets().map(({ test }) => keyOfTest(test))]),
    );
  return byProject;
}

/** The answer to `phptest/coverage`. */
export function coveredLines(session: Session, uri: string, selection: unknown): FileCoverage | null {
  const path = session.pathOf(uri);
  const selected = selection == null ? undefined : testsOf(session, selection);
  const among = selected && (selected.get(session.workspace.projects.of(path)) ?? new Set<string>());
  const functions = coverageIn(session.workspace, path, among);
  if (!functions) return null;
  const lines = functions.flatMap((one) =>
    one.lines.map(({ line, testIds }) => ({ line, covered: testIds.length > 0 })),
  );
  return { stale: functions.some(({ stale }) => stale), lines: lines.sort((a, b) => a.line - b.line) };
}

/** The answer to `phptest/coveredFiles`, as last recorded. */
export function coveredFiles(session: Session, selection: unknown): CoveredFiles {
  const answer: CoveredFiles = { tests: [], files: [] };
  for (const [project, selected] of testsOf(session, selection)) {
    const { tests = [], files = {} } = coverageOf(project) ?? {};
    const positions = tests.map((key) => {
      if (!selected.has(key)) return undefined;
      const [testFile, id] = [resolve(project.root, key.slice(0, key.indexOf('\n'))), key.slice(key.indexOf('\n') + 1)];
      return answer.tests.push(sentReference(session, { testFile, id })) - 1;
    });
    for (const [name, { functions }] of Object.entries(files)) {
      const lines = Object.values(functions)
        .flatMap((one) => Object.values(one.lines))
        .map((reaching) => reaching.flatMap((index) => positions[index] ?? []));
      if (lines.length === 0) continue;
      answer.files.push({
        uri: session.uriOf(resolve(project.root, name)),
        covered: lines.filter((reaching) => reaching.length > 0).length,
        lines: lines.length,
        reachedBy: [...new Set(lines.flat())],
      });
    }
  }
  return answer;
}
