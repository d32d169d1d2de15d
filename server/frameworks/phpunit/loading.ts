// Which files the runner loads for a choice. Naming them is quicker than loading the suites, where it makes no
// difference to the tests.

import { isDirectory, isInside, readBytes } from '../../base/disk';
import { oncePer } from '../../base/once-per';
import type { Source } from '../../base/source';
import type { Workspace } from '../../index/workspace';
import type { Choice } from '../../model/job';
import { withDependencies } from '../../model/test';
import type { Project } from '../../project/project';
import { defaultSuitesOf, folderEntry, suitesOf } from '../../project/suites';

export interface Loading {
  /** Files and folders for the command line. Empty when the suites are loaded. */
  paths: string[];
  /** Empty for the default ones. */
  suites: string[];
  /** Whether `paths` hold nothing but what was chosen. */
  isExact: boolean;
}

/** What loading a test file gives to the others. The text is only skimmed, since every file of the suite is asked. */
const offerOf = oncePer(({ text }: Source) => ({
  namespace: /\bnamespace\s+([\w\\]+)/.exec(text)?.[1] ?? '',
  names: [
    ...text.matchAll(
      /(?:^|<\?php\s+|[;}] )(?:(?:abstract |final |readonly )*(?:class|trait|interface|enum)|function|const) (\w+)|\bdefine\(['"](\w+)/gm,
    ),
  ].map(([, declared, defined]) => declared ?? defined ?? ''),
  setsUpOthers: /(?:^|<\?php\s+)(?:require|include|dataset\(|expect\(\)->extend|(?:uses|pest)\([^;]*->in\()/m.test(
    text,
  ),
}));

function leansOnOtherFiles(workspace: Workspace, chosen: ReadonlySet<string>, all: readonly string[]): boolean {
  const sources = [...chosen].flatMap((path) => workspace.files.source(path) ?? []);
  const text = sources.map((source) => source.text).join('\n');
  const words = new Set(text.match(/\w+/g));
  const offers = sources.map(offerOf);
  for (const name of offers.flatMap(({ names }) => names)) words.delete(name);
  const sees = (namespace: string): boolean =>
    text.includes(namespace) || offers.some((own) => own.namespace === namespace);
  return all.some((path) => {
    const source = chosen.has(path) ? undefined : workspace.files.source(path);
    const offer = source && offerOf(source);
    return offer && (offer.setsUpOthers || (offer.names.some((name) => words.has(name)) && sees(offer.namespace)));
  });
}

/** Whether the suites load nothing but test files, and give them no groups, bootstrap or condition. */
function isPlain({ config }: Project): boolean {
  const isTestName = (name: string): boolean => /Test\.php$|\.phpt$/.test(name);
  const entries = config?.suites.flatMap((suite) => suite.entries) ?? [];
  return (
    !/<testsuite\b[^>]*\bbootstrap\s*=|phpVersion|XInclude/.test(String(config && readBytes(config.path))) &&
    entries.every(
      ({ kind, path, suffixes, groups }) =>
        groups.length === 0 && (kind === 'file' ? [path] : suffixes).every(isTestName),
    )
  );
}

/** What the runner takes from a path that is named on its command line. */
export function filesNamedBy(workspace: Workspace, path: string): string[] {
  if (!isDirectory(path)) return [path];
  return [...workspace.projects.filesOf({ name: '', entries: [folderEntry(path)], excludes: [] })].flat().sort();
}

export function loadingFor(workspace: Workspace, choice: Choice, takesSeveralPaths: boolean): Loading {
  const { project, parts } = choice;
  if (!parts) {
    const unconfigured = project.config?.suites.length ? [] : suitesOf(project).flatMap(({ entries }) => entries);
    // The project's own folder also holds installed packages and other projects, which the runner would enter.
    const paths = unconfigured.flatMap(({ path }) => (path === project.root ? workspace.suiteFiles(project) : path));
    return { paths, suites: choice.suites, isExact: true };
  }
  const own = new Set(parts.map(({ path }) => path));
  const dependencies = withDependencies(choice.targets()).map(({ test }) => test.file);
  const folders = [...own].filter(isDirectory);
  const isChosen = (file: string): boolean => own.has(file) || folders.some((folder) => isInside(folder, file));
  const paths = [...new Set([...own, ...dependencies.filter((file) => !isChosen(file))])];
  const isWhole = parts.every(({ className, name }) => className === undefined && name === undefined);
  const named = { paths, suites: [], isExact: isWhole && paths.length === own.size };

  const all = project.config?.suites.length ? workspace.suiteFiles(project) : [];
  const isLoaded = (file: string): boolean => isChosen(file) || paths.includes(file);
  const held = new Set(all.filter(isLoaded));
  const isHeld = (path: string): boolean => held.has(path) || [...held].some((file) => isInside(path, file));
  if (!paths.every(isHeld)) return named;

  const taken = paths.flatMap((path) => filesNamedBy(workspace, path));
  const isSame = taken.length === held.size && taken.every((file) => held.has(file));
  if (
    isSame &&
    (takesSeveralPaths || paths.length === 1) &&
    isPlain(project) &&
    !leansOnOtherFiles(workspace, held, all)
  )
    return named;
  const usual = defaultSuitesOf(project);
  const holders = suitesOf(project).filter((suite) =>
    workspace.suiteFiles(project, [suite]).some((file) => held.has(file)),
  );
  const needsOthers = holders.some((suite) => !usual.includes(suite));
  return { paths: [], suites: needsOthers ? holders.map(({ name }) => name) : [], isExact: false };
}
