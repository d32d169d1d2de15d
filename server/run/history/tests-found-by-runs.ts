// Adds the tests that only a run has found, so that they get lenses and a place in the tree.
import type { Block, Test, TestFile } from '../../model/test';
import { shortName } from '../../php/names';
import { extentOf } from '../../php/syntax/facts';
import type { History } from './history';

/** Where the test is now. Returns undefined if the current code suggests that it no longer exists. */
function placesOf(
  { facts }: TestFile,
  id: string,
  line: number | undefined,
): Pick<Test, 'kind' | 'place' | 'extent'> | undefined {
  if (!facts) return undefined;
  const { source } = facts;
  const [owner = '', name = ''] = [id.slice(0, id.indexOf('::')), id.slice(id.indexOf('::') + 2)];
  if (owner.endsWith('.php')) {
    const [first] = facts.statements;
    const start = source.lineSpan((line ?? 0) - 1).start;
    const statement = (line && facts.statements.find(({ end }) => end > start)) || first;
    return (
      statement && {
        kind: 'call',
        place: source.place(source.codeSpan(source.lineAt(statement.start))),
        extent: source.place(statement),
      }
    );
  }
  const holder = facts.classes.find((candidate) => candidate.name === owner);
  const method = holder?.methods.find((candidate) => candidate.name === name);
  if (!holder || (line !== undefined && !method)) return undefined;
  return {
    kind: 'method',
    place: source.place((method ?? holder).nameSpan),
    extent: source.place(method ? extentOf(method) : holder.nameSpan),
  };
}

export function withTestsFoundByRuns(file: TestFile, history: History): TestFile {
  const { path, project, facts } = file;
  const revealed = history.idsIn(path).flatMap((id): Test[] => {
    const details = history.resultsOf({ file: path, id }).at(-1)?.[4]?.revealed;
    const places = details && !file.tests.some((test) => test.id === id) && placesOf(file, id, details.line);
    if (!places) return [];
    const name = id.slice(id.indexOf('::') + 2);
    const marks = { isNamed: true, isUncertain: true, isOnly: false, isFoundByRun: true };
    const hasDataSets = history.dataSetsOf({ file: path, id }).length > 0;
    return [
      {
        ...places,
        ...marks,
        id,
        name,
        sentence: () => name,
        file: path,
        project,
        parameters: [],
        groups: [],
        dataSets: () => (hasDataSets ? null : []),
        dependencies: () => [],
      },
    ];
  });
  if (revealed.length === 0 || !facts) return file;
  const classes = facts.classes.flatMap((owner): Block[] => {
    const known = file.blocks.find(({ id }) => id === owner.name);
    const tests = [...(known?.tests ?? []), ...revealed.filter(({ id }) => id.startsWith(`${owner.name}::`))];
    const { source } = facts;
    return tests.length > 0
      ? [
          {
            kind: 'class',
            id: owner.name,
            name: shortName(owner.name),
            place: source.place(owner.nameSpan),
            extent: source.place(extentOf(owner)),
            tests,
          },
        ]
      : [];
  });
  return {
    ...file,
    tests: [...file.tests, ...revealed],
    blocks: [...classes, ...file.blocks.filter(({ kind }) => kind !== 'class')],
  };
}
