// Makes PHP record which code each test executes. On request, it also records the coverage that users see.

import { join } from 'node:path';
import { Folders, isDirectory, isInside, statOf, upFrom } from '../../base/disk';
import { isOutputStream, isStream } from '../../base/files/streams';
import { phpLibrary } from '../../base/php-library';
import { XmlError } from '../../base/xml/element';
import { accessByPackagePathOf } from '../../changes/recorder';
import { coverageOf, saveCoverage } from '../../coverage/map';
import type { CoveredLines } from '../../coverage/new-map';
import { collectCoverage, mergedMap } from '../../coverage/new-map';
import { runningFramework } from '../../frameworks/all';
import type { Workspace } from '../../index/workspace';
import { CannotRunError } from '../../model/cannot-run-error';
import type { ReadyRunner } from '../../model/job';
import { literalPattern } from '../../php/pattern';
import { foldersOf } from '../../project/own-folders';
import type { Project } from '../../project/project';
import { sourceFoldersOf, vendorFoldersOf } from '../../project/project';
import type { FinishedRun, Instrumentation } from './instrumentation';
import type { Drivers } from './probes';
import type { TempFolder } from './temp-folder';

export interface Recording extends Instrumentation {
  driver: 'PCOV' | 'Xdebug';
}

/** The project's Composer autoload folders. They are used when the configuration names no source folders. */
function autoloadedFolders(project: Project): string[] {
  const autoloaded = sourceFoldersOf(project);
  const usual = ['src', 'app', 'lib'].map((name) => join(project.packages[0]?.root ?? project.root, name));
  return (autoloaded.length > 0 ? autoloaded : usual).filter(isDirectory);
}

/**
 * Xdebug takes a list of folders to exclude. This lists the vendor folders, except those that hold one of
 * `recordedPaths`.
 */
function unrecordedFolders(project: Project, recordedPaths: readonly string[]): string[] {
  const folders = new Folders();
  const without = (folder: string): string[] => {
    if (recordedPaths.includes(folder)) return [];
    if (!recordedPaths.some((place) => isInside(folder, place))) return [folder];
    return folders.list(folder).folders.flatMap(({ name }) => without(join(folder, name)));
  };
  return vendorFoldersOf(project).flatMap(without);
}

/** PCOV takes one folder, and one pattern for what to leave out of it. */
function pcovOptions(project: Project, recordedPaths: readonly string[]): string[] {
  const anyOf = (paths: readonly string[]): string =>
    paths.map((path) => literalPattern(project.mapping.toRemote(path)).replaceAll('\\x2f', '/')).join('|');
  const kept = recordedPaths.length > 0 ? `(?!${anyOf(recordedPaths)})` : '';
  const exclude = `~^${kept}(?:${anyOf([...vendorFoldersOf(project), phpLibrary])}|.*phptest[0-9a-f]{16})[^a-zA-Z0-9_.-]~`;
  const [top = project.root] = [...upFrom(project.root)].filter((folder) =>
    foldersOf(project).every((own) => isInside(folder, own)),
  );
  const remoteTop = project.mapping.covers(top) || !project.mapping.covers(project.root) ? top : project.root;
  return ['enabled=1', `directory="${project.mapping.toRemote(remoteTop)}"`, `exclude="${exclude}"`].flatMap(
    (option) => ['-d', `pcov.${option}`],
  );
}

/** `drivers` must have PCOV or Xdebug. */
export function recording(
  workspace: Workspace,
  project: Project,
  runner: ReadyRunner,
  withCoverage: boolean,
  drivers: Drivers,
): Recording {
  const { needsPathCoverage, namesSourceFolders } = runner.traitsWith([]);
  const usesPcov = drivers.pcov && !(needsPathCoverage && drivers.xdebug);
  const recordedPaths = [...accessByPackagePathOf(workspace, project).keys()].filter(statOf);
  const lines: CoveredLines = new Map();
  const problems: string[] = [];

  const copyOut = (tempFolder: TempFolder, name: string, destination: string): void => {
    if (isStream(destination))
      problems.push(`While coverage is recorded, a report cannot be written to ${destination}.`);
    else tempFolder.copyOut(name, destination);
  };
  const saveMap = ({ replacedTests }: FinishedRun): void => {
    if (lines.size === 0)
      throw new CannotRunError("The runner wrote no coverage. Does phpunit.xml name the project's source folders?");
    saveCoverage(project, mergedMap(workspace, project, coverageOf(project), lines, replacedTests()));
  };
  // Tests may use what Xdebug's other modes give, such as `xdebug_get_headers`.
  const modes = new Set([...drivers.xdebugModes.filter((mode) => mode !== 'off'), 'coverage']);
  return {
    driver: usesPcov ? 'PCOV' : 'Xdebug',
    env: usesPcov ? {} : { XDEBUG_MODE: [...modes].join() },
    phpOptions: usesPcov ? pcovOptions(project, recordedPaths) : drivers.pcov ? ['-d', 'pcov.enabled=0'] : [],
    unrecorded: usesPcov ? [] : unrecordedFolders(project, recordedPaths),
    args: (tempFolder) =>
      withCoverage
        ? runner.coverageArguments(
            tempFolder.expect('clover.xml'),
            tempFolder.expect('coverage'),
            namesSourceFolders ? [] : autoloadedFolders(project),
          )
        : [],
    isInteractive: false,
    collect(tempFolder, job, userArguments) {
      if (!withCoverage) return undefined;
      try {
        const { logNames } = runningFramework(workspace, project);
        collectCoverage(lines, logNames, project, (name) => tempFolder.read(name), job.targets());
        const { clover, xml } = runner.coverageDestinations(job, userArguments);
        if (xml) copyOut(tempFolder, 'coverage', xml);
        if (clover && isOutputStream(clover)) return tempFolder.read('clover.xml')?.toString();
        if (clover) copyOut(tempFolder, 'clover.xml', clover);
      } catch (error) {
        if (error instanceof XmlError)
          problems.push(`The runner's coverage report could not be read: ${error.message}`);
        else if (error instanceof Error && 'code' in error)
          problems.push(`A coverage report could not be written: ${error.message}`);
        else throw error;
      }
      return undefined;
    },
    finish(ran) {
      try {
        if (withCoverage && problems.length === 0 && ran.hasResults) saveMap(ran);
        return { problems };
      } catch (error) {
        if (error instanceof CannotRunError) return { problems: [error.message] };
        if (!(error instanceof Error && 'code' in error)) throw error;
        // The map is still in memory, so only later processes are affected.
        return { problems, notices: [`The coverage map could not be saved: ${error.message}`] };
      }
    },
  };
}
