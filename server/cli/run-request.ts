// Turns the arguments of `run` into a request.

import { basename } from 'node:path';
import { statOf } from '../base/disk';
import { didYouMean } from '../base/text/suggest';
import { projectsAt } from '../index/listing';
import { classesCalled } from '../index/project-code';
import { runnablesAt } from '../index/runnables';
import type { Workspace } from '../index/workspace';
import type { RunRequest, TestLocator } from '../model/request';
import { foldCase, shortName, withoutLeadingSlash } from '../php/names';
import { historyOf } from '../run/history/history';
import { isSourceFile, noRelatedTests, relatedTests } from '../run/plan/related';
import { lastRequest, locatorsAt } from '../run/plan/request';
import { CommandLineError, existing, workingDirectory } from './paths';

export interface SelectionFlags {
  suite?: string[];
  group?: string[];
  excludeGroup?: string[];
  failed?: boolean;
  last?: boolean;
  affected?: boolean;
  filter?: string;
}

/** Splits each value at its commas, unless something has exactly that name. */
function namesIn(values: string[] = [], exists: (name: string) => boolean): string[] {
  return values.flatMap((value) => (value.includes(',') && !exists(value) ? value.split(',') : value));
}

function requestAt(workspace: Workspace, path: string, line?: number): RunRequest {
  const isDataSet = (): boolean => line !== undefined && runnablesAt(workspace, path, line, true).length > 0;
  if (!isSourceFile(workspace, path) || isDataSet())
    return { kind: 'wanted', wanted: locatorsAt(workspace, path, line) };
  const related = relatedTests(workspace, path, line);
  if (!related) throw new CommandLineError(noRelatedTests(path));
  console.error(`Running ${related.description}.`);
  return related.request;
}

/**
 * For an argument such as `CartTest`, with or without a namespace or `::testTotal`. A class that is not a test is
 * treated like its file.
 */
function requestsForClass(workspace: Workspace, written: string, className: string, member?: string): RunRequest[] {
  const projects = projectsAt(workspace, workingDirectory);
  const paths = [...new Set(projects.flatMap((project) => workspace.suiteFiles(project)))];
  const isMeant = (name: string): boolean =>
    foldCase(className.includes('\\') ? name : shortName(name)) === foldCase(className);
  const inFile = (path: string): TestLocator[] => {
    const { blocks, tests } = workspace.testsIn(path);
    const classes = blocks.filter(({ kind, id }) => kind === 'class' && isMeant(id));
    const isWholeFile = classes.length === 0 && isMeant(basename(path, '.php'));
    if (member === undefined) return isWholeFile ? [{ file: path }] : classes.map(({ id }) => ({ file: path, id }));
    const held = isWholeFile ? tests : classes.flatMap((block) => block.tests);
    return held.flatMap(({ name, id }) => (foldCase(name) === foldCase(member) ? { file: path, id } : []));
  };
  const named = paths.filter((path) => foldCase(basename(path, '.php')) === foldCase(shortName(className)));
  const sources =
    named.length > 0 ? [] : projects.flatMap((project) => classesCalled(workspace, project, shortName(className)));
  const requests = sources.flatMap(({ facts, file: { source } }) => {
    const at = member === undefined ? facts : facts.methods.find(({ name }) => foldCase(name) === foldCase(member));
    return at && isMeant(facts.name) ? requestAt(workspace, source.path, source.lineAt(at.nameSpan.start)) : [];
  });
  if (requests.length > 0) return requests;
  const wanted = (named.length > 0 ? named : paths).flatMap(inFile);
  if (wanted.length > 0) return [{ kind: 'wanted', wanted }];
  const unknown = member !== undefined && named.length > 0 ? member : shortName(className);
  const known =
    named.length > 0
      ? named.flatMap((path) => workspace.testsIn(path).tests.map(({ name }) => name))
      : paths.map((path) => basename(path, '.php'));
  const meant = didYouMean(unknown, known) ?? known.find((name) => foldCase(name).includes(foldCase(unknown)));
  throw new CommandLineError(
    `${written} does not exist, as a path, a class or a test.${meant ? ` Did you mean "${meant}"?` : ''}`,
  );
}

function requestsFor(workspace: Workspace, written: string): RunRequest[] {
  const isPath = statOf(written) !== undefined;
  const [, className, member] = (isPath ? undefined : /^([\w\\\x80-\uffff]+)(?:::(.+))?$/s.exec(written)) ?? [];
  if (className) return requestsForClass(workspace, written, withoutLeadingSlash(className), member);
  const [, path = written, line] = (isPath ? undefined : /^(.*):(\d+)$/s.exec(written)) ?? [];
  return [requestAt(workspace, existing(path), line === undefined ? undefined : Number(line) - 1)];
}

function unfilteredRequest(workspace: Workspace, paths: string[], flags: SelectionFlags): RunRequest {
  const { failed, last, affected } = flags;
  const isSuite = (name: string): boolean =>
    projectsAt(workspace, workingDirectory).some(({ config }) => config?.suites.some((suite) => suite.name === name));
  const isGroup = (name: string): boolean => workspace.allTests().some(({ groups }) => groups.includes(name));
  const suites = namesIn(flags.suite, isSuite);
  const groups = namesIn(flags.group, isGroup);
  const excludedGroups = namesIn(flags.excludeGroup, isGroup);
  const ways = Object.entries({
    paths: paths.length > 0,
    '--suite': suites.length > 0,
    '--failed': failed,
    '--last': last,
    '--affected': affected,
  });
  const given = ways.flatMap(([name, isGiven]) => (isGiven ? name : []));
  if ((failed || last || affected) && groups.length + excludedGroups.length > 0) given.push('groups');
  if (given.length > 1) throw new CommandLineError(`Give either ${given[0]} or ${given[1]}, not both.`);
  if (failed || affected) return { kind: failed ? 'failed' : 'affected' };
  if (last) {
    const projects = projectsAt(workspace, workingDirectory);
    const request = lastRequest(projects);
    const isLost = projects.some(({ root }) => historyOf(root).isIncomplete);
    if (!request)
      throw new CommandLineError(
        isLost
          ? 'The last run is not known, since the run history is damaged or unreadable.'
          : 'Nothing has been run yet.',
      );
    return request;
  }
  if (paths.length === 0) return { kind: 'suites', suites, groups, excludedGroups };
  const requests = paths.flatMap((written) => requestsFor(workspace, written));
  const [only] = requests;
  if (only && requests.length === 1 && (only.kind !== 'wanted' || groups.length + excludedGroups.length === 0))
    return only;
  const wanted = requests.flatMap((request) => {
    if (request.kind === 'wanted') return request.wanted;
    throw new CommandLineError('The last run cannot be joined with other paths. Leave out the file that has no tests.');
  });
  return { kind: 'wanted', wanted, groups, excludedGroups };
}

export function requestFor(workspace: Workspace, paths: string[], flags: SelectionFlags): RunRequest {
  const { filter } = flags;
  if (filter === '') throw new CommandLineError('--filter needs a name or a pattern.');
  return { ...unfilteredRequest(workspace, paths, flags), ...(filter !== undefined && { filter }) };
}
