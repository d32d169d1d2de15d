// Records coverage during a run, and merges it into the project's map.

import { join } from 'node:path';
import { canonical, isDirectory, readBytes } from '../../base/disk';
import { XmlError } from '../../base/xml';
import { impactOf } from '../../coverage/impact';
import { type CoverageMap, type CoveredFile, coverageOf, keyOf, saveCoverage, shapeOf } from '../../coverage/map';
import { readClover, readCoverageXml } from '../../coverage/reports';
import { changedBetween, takeSnapshot } from '../../coverage/snapshot';
import { runningFramework } from '../../frameworks/all';
import { isPestTest } from '../../frameworks/pest/test';
import { rulesOf } from '../../frameworks/phpunit/detection';
import type { Workspace } from '../../index/workspace';
import type { LogNames } from '../../model/job';
import { Obstacle } from '../../model/obstacle';
import type { Result } from '../../model/result';
import type { Target, Test } from '../../model/test';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import type { Instrument } from './instrument';
import { loadedDrivers } from './probes';
import type { Scratch } from './scratch';

/** Path -> executable line, from 1 -> the keys of the tests that reach it. */
type Lines = Map<string, Map<number, Set<string>>>;

/** Where the configuration names no source folders, those that Composer loads the project's own code from. */
function sourceFolders(project: Project): string[] {
  const {
    config,
    packages: [own],
    root,
  } = project;
  const rules = rulesOf(project);
  const namesSources = rules.eventSystem ? /<source\b/ : /<whitelist\b|<coverage\b[^>]*>\s*<include/;
  if (config && namesSources.test(String(readBytes(config.path)))) return [];
  const autoloaded = own?.prefixes.flatMap(({ folder, isDev }) => (isDev || folder === own.root ? [] : folder)) ?? [];
  return (autoloaded.length > 0 ? autoloaded : ['src', 'app', 'lib'].map((name) => join(root, name))).filter(
    isDirectory,
  );
}

function collectInto(
  lines: Lines,
  { nameOf, readingsOf }: LogNames,
  project: Project,
  scratch: Scratch,
  targets: readonly Target[],
): void {
  const clover = scratch.read('clover.xml');
  if (!clover) return;
  const local = (path: string): string => canonical(project.mapping.toLocal(path));
  for (const [file, numbers] of readClover(clover)) {
    const known = lines.get(local(file)) ?? new Map<number, Set<string>>();
    for (const number of numbers) if (!known.has(number)) known.set(number, new Set());
    lines.set(local(file), known);
  }
  const keys = new Map(targets.map(({ test }) => [nameOf({ test }), keyOf(test)]));
  const keyFor = (id: string): string => {
    const bases = [id.replace(/#.*/s, ''), ...readingsOf(id).map(({ base }) => base)];
    const key = keys.get(id) ?? keys.get(bases.find((base) => keys.has(base)) ?? '') ?? `\n${bases[0]}`;
    keys.set(id, key);
    return key;
  };
  for (const { file, line, tests } of readCoverageXml((name) => scratch.read(`coverage/${name}`))) {
    const reaching = lines.get(local(file))?.get(line);
    for (const id of tests) reaching?.add(keyFor(id));
  }
}

/** What the map held stays, but for the tests in `outdated` and the functions that have changed. */
function merged(
  workspace: Workspace,
  project: Project,
  before: CoverageMap | undefined,
  lines: Lines,
  outdated: Set<string>,
): Pick<CoverageMap, 'tests' | 'files'> {
  const places = new Map<string, number>();
  const placeOf = (key: string): number => places.get(key) ?? places.set(key, places.size).size - 1;
  const files: CoverageMap['files'] = {};
  for (const [path, executable] of lines) {
    const facts = workspace.files.savedFacts(path);
    if (!facts) continue;
    const { outline, functions } = shapeOf(facts);
    const file: CoveredFile = { outline, functions: {} };
    const old = before?.files[idPath(project, path)]?.functions;
    for (const [line, reaching] of executable) {
      const owner = functions.find(({ first, last }) => first < line && line - 1 <= last);
      if (!owner) continue;
      const { name, hash, first } = owner;
      const earlier = (old?.[name]?.hash === hash && old[name].lines[line - 1 - first]) || [];
      const kept = earlier.flatMap((index) => before?.tests[index] ?? []).filter((key) => !outdated.has(key));
      if (!Object.hasOwn(file.functions, name)) file.functions[name] = { hash, lines: {} };
      Object.assign(file.functions[name]?.lines ?? {}, {
        [line - 1 - first]: [...new Set([...kept, ...reaching])].map(placeOf),
      });
    }
    files[idPath(project, path)] = file;
  }
  return { tests: [...places.keys()], files };
}

export async function recording(workspace: Workspace, project: Project, signal: AbortSignal): Promise<Instrument> {
  const drivers = await loadedDrivers(project, signal);
  if (!drivers.pcov && !drivers.xdebug)
    throw new Obstacle(
      'Coverage needs PCOV or Xdebug in this PHP. On Debian: apt install php-pcov. Elsewhere: pecl install pcov.',
    );
  const before = coverageOf(project);
  const snapshot = takeSnapshot(project, before?.snapshot);
  const changes = before && { changed: changedBetween(before.snapshot, snapshot), names: Object.keys(snapshot) };
  const affected = changes ? impactOf(workspace, project, changes, before).tests : [];
  const { mapping, root } = project;
  const filters = sourceFolders(project).map((folder) => `--coverage-filter=${folder}`);
  const lines: Lines = new Map();
  const problems: string[] = [];

  const finish = (targets: readonly Target[], results: readonly Result[]): string[] => {
    if (problems.length > 0) return problems;
    if (lines.size === 0) return ["The runner wrote no coverage. Does phpunit.xml name the project's source folders?"];
    const whole = targets.flatMap(({ test, dataSet }): Test[] => (dataSet === undefined ? [test] : []));
    const outdated = new Set([...affected, ...whole].map(keyOf));
    const { tests, files } = merged(workspace, project, before, lines, outdated);
    const unsure = new Set(
      results.flatMap(({ id, status, flaky }) => ((status === 'passed' && !flaky) || status === 'warning' ? [] : id)),
    );
    const ran = new Set(results.map(({ id }) => id));
    const recorded = new Set([
      ...(before?.recorded.flatMap((index) => before.tests[index] ?? []).filter((key) => !outdated.has(key)) ?? []),
      ...whole
        .filter((test) => ran.has(test.id) && !unsure.has(test.id) && !(isPestTest(test) && test.isUncertain))
        .map(keyOf),
    ]);
    const all = [...new Set([...tests, ...recorded])];
    try {
      saveCoverage(project, {
        version: 1,
        tests: all,
        recorded: all.flatMap((key, index) => (recorded.has(key) ? index : [])),
        snapshot,
        files,
      });
      return [];
    } catch (error) {
      return [`The coverage map could not be saved: ${error instanceof Error ? error.message : error}`];
    }
  };
  return {
    env: { XDEBUG_MODE: drivers.pcov ? 'off' : 'coverage' },
    phpOptions: drivers.pcov
      ? ['enabled=1', `directory="${mapping.toRemote(root)}"`, 'exclude="~/vendor/~"'].flatMap((option) => [
          '-d',
          `pcov.${option}`,
        ])
      : [],
    args: (scratch) => [
      '--coverage-clover',
      scratch.expect('clover.xml'),
      '--coverage-xml',
      scratch.expect('coverage'),
      ...filters,
    ],
    isInteractive: false,
    collect: (scratch, targets) => {
      try {
        collectInto(lines, runningFramework(workspace, project).logNames, project, scratch, targets);
      } catch (error) {
        if (!(error instanceof XmlError)) throw error;
        problems.push(`The runner's coverage report could not be read: ${error.message}`);
      }
    },
    finish,
  };
}
