// Why `list` found no test.
import { basename } from 'node:path';
import { isDirectory, isInside, isVendorOrHiddenFolder } from '../base/disk';
import type { Workspace } from '../index/workspace';
import type { FileFacts } from '../php/syntax/facts';
import { otherFrameworkNotes } from '../project/detection/other-frameworks';
import type { Project } from '../project/project';
import { defaultSuitesOf, fixedPartOf } from '../project/suites';
import { shown } from './paths';

const mostFilesExplained = 5;

function place(path: string): string {
  return shown(path) || 'this folder';
}

export const builtBySuiteMethod = 'builds its suite in suite(), so only a run can tell its tests';

export function buildsSuite(file: FileFacts | undefined): boolean {
  return (
    file?.classes.some(({ methods }) => methods.some(({ name, isStatic }) => name === 'suite' && isStatic)) ?? false
  );
}

function whyFileHasNone(workspace: Workspace, path: string, project: Project): string {
  const { tests, facts: file } = workspace.testsIn(path, project);
  if (tests.some(({ isNamed }) => isNamed)) return 'has only tests in groups that the configuration leaves out';
  if (tests.length > 0) return 'has only tests whose titles are computed at run time';
  if (!file) return 'is not a file that can be read';
  if (buildsSuite(file)) return builtBySuiteMethod;
  const classes = file.classes.flatMap((facts) => workspace.classesOf(project).resolve({ facts, file }) ?? []);
  const concrete = classes.filter(({ facts }) => facts.kind === 'class' && !facts.isAbstract);
  const incomplete = concrete.find(({ complete }) => !complete);
  if (incomplete)
    return `has the class ${incomplete.facts.name}, of which a part, a parent or a trait could not be found or read`;
  if (
    concrete.some(
      ({ isTestCase, methods }) => isTestCase === 'yes' && [...methods.keys()].some((name) => name.startsWith('test')),
    )
  )
    return 'has no test class that is named as the file and has a public test';
  if (concrete.some(({ isTestCase }) => isTestCase === 'yes'))
    return 'has a test class without a test that this PHPUnit reads';
  if (classes.length === 0 && /^\s*(?:it|test|describe)\(/m.test(file.source.text))
    return 'looks like a Pest file, but the project does not run with Pest';
  return "has no concrete class that extends PHPUnit's TestCase";
}

/** A PHP file below a folder that may be a test under another name. */
function sampleFileIn({ folders }: Workspace, folder: string): string | undefined {
  for (const [, { files }] of folders.walk(folder, (name) => !isVendorOrHiddenFolder(name))) {
    const found = files.find(({ name }) => /(?:test|spec|cest).*\.php$/i.test(name));
    if (found) return found.path;
  }
  return undefined;
}

export function whyNoFiles(workspace: Workspace, project: Project): string[] {
  const { config } = project;
  const suites = defaultSuitesOf(project);
  if (config && suites.length === 0)
    return [
      `The defaultTestSuite of ${shown(config.path)}, "${config.defaultSuites.join(',')}", is not one of its suites.`,
    ];
  const searches = suites
    .flatMap(({ entries }) => entries)
    .filter(({ kind }) => kind === 'directory')
    .map(({ path, prefix, suffixes }) => {
      const sample = sampleFileIn(workspace, fixedPartOf(path));
      const names = suffixes.map((suffix) => `${prefix}*${suffix}`).join(' or ');
      return `No file named ${names} is taken from ${place(path)}${sample ? `, which has ${basename(sample)}` : ''}.`;
    });
  const source = !config
    ? `No PHPUnit configuration was found for ${place(project.root)}. If there is one, name it in the "configuration" setting.`
    : config.suites.length === 0
      ? `${shown(config.path)} names no suite.`
      : `The suites of ${shown(config.path)} hold no file.`;
  return [source, ...searches];
}

/** `files` are those that were read, and `paths` what the user named, if anything. */
export function whyNothingWasFound(
  workspace: Workspace,
  projects: readonly Project[],
  paths: readonly string[],
  files: readonly [string, Project][],
): string[] {
  const ofFiles = files
    .slice(0, mostFilesExplained)
    .map(([path, project]) => `${shown(path)} ${whyFileHasNone(workspace, path, project)}.`);
  if (files.length > mostFilesExplained) ofFiles.push(`${files.length - mostFilesExplained} more files have no tests.`);
  const ofFolders = paths
    .filter((path) => isDirectory(path) && !files.some(([file]) => isInside(path, file)))
    .map((path) => `No suite takes a file from ${place(path)}, and none there is named *Test.php or *.phpt.`);
  const withoutFiles =
    paths.length > 0 ? [] : projects.filter((project) => !files.some(([, owner]) => owner === project));
  return [
    ...projects.flatMap((project) => otherFrameworkNotes(project, workspace.folders)),
    ...withoutFiles.flatMap((project) => whyNoFiles(workspace, project)),
    ...ofFolders,
    ...ofFiles,
  ];
}
