import { createTwoFilesPatch, OMIT_HEADERS } from 'diff';
import { isInside } from '../base/disk';
import { type Rewrite, RewriteError, rewriteFiles } from '../base/files/rewriting';
import { counted } from '../base/text/counted';
import { escapeControlCharacters } from '../base/text/plain-text';
import { diagnose } from '../checks/diagnose';
import { fixAll } from '../checks/fix-all';
import { filesAt, projectsAt } from '../index/listing';
import { classesIn, isInVendor, lineageOf } from '../index/project-code';
import type { Workspace } from '../index/workspace';
import type { Finding } from '../model/finding';
import { whyNotRead } from '../model/test';
import type { Code, Severity } from '../project/codes';
import type { Project } from '../project/project';
import { CommandLineError, existing, shown, workingDirectory } from './paths';
import { unreadableFolders } from './unreadable';

export interface CheckFlags {
  format: string;
  fix?: boolean;
  diff?: boolean;
  /** The version whose rules apply, in the place of the one that is detected. */
  phpunit?: string;
}

/** A finding in the form in which it is printed. It keeps no reference to the file's text. */
interface Diagnostic {
  file: string;
  line: number;
  column: number;
  severity: Severity;
  code: Code;
  message: string;
}

/**
 * The files in `paths`, or in the suites if there are no paths. Each is mapped to the project that it is checked under.
 */
function namedFiles(workspace: Workspace, paths: string[]): Map<string, Project> {
  const projects = paths.length > 0 ? [] : projectsAt(workspace, workingDirectory);
  const files = new Map([
    ...projects.flatMap((project) => workspace.suiteFiles(project).map((path) => [path, project] as const)),
    ...paths.flatMap((path) => filesAt(workspace, path)).map((path) => [path, workspace.projects.of(path)] as const),
  ]);
  const configs = [...new Set([...projects, ...files.values()])].flatMap((project) =>
    project.problems.map(({ path }) => [path, project] as const),
  );
  return new Map([...configs, ...files]);
}

/** Adds the files of parent classes and traits. They can hold tests, providers and hooks, but no suite names them. */
function addInheritedFiles(
  workspace: Workspace,
  path: string,
  project: Project,
  paths: string[],
  files: Map<string, Project>,
): void {
  const facts = path.endsWith('.php') ? workspace.testsIn(path, project).facts : undefined;
  const owners = facts ? classesIn(workspace, project, facts) : [];
  const inheriting = owners.filter(({ isTestCase, ancestors }) => isTestCase !== 'no' && ancestors.size > 0);
  for (const { file } of inheriting.flatMap((owner) => lineageOf(workspace, project, owner))) {
    const inherited = file.source.path;
    const isAskedFor = paths.length === 0 || paths.some((given) => isInside(given, inherited));
    if (isAskedFor && !files.has(inherited) && !isInVendor(project, inherited)) files.set(inherited, project);
  }
}

function diagnosticOf({ place, severity, code, message }: Finding): Diagnostic {
  const { line, character } = place.source.positionAt(place.start);
  // Copied, since a name inside the message would keep the whole text of its file alive.
  return {
    file: shown(place.source.path),
    line: line + 1,
    column: character + 1,
    severity,
    code,
    message: structuredClone(message),
  };
}

/** Each file is forgotten once it is checked, which keeps memory flat. */
function checkFiles(workspace: Workspace, paths: string[]): { diagnostics: Diagnostic[]; refusals: string[] } {
  const files = namedFiles(workspace, paths);
  const diagnostics: Diagnostic[] = [];
  const refusals = unreadableFolders(workspace, paths);
  for (const [path, project] of files) {
    const checkFile = (): void => {
      for (const finding of diagnose(workspace, path, project, true)) diagnostics.push(diagnosticOf(finding));
    };
    if (!/\.(?:php|inc)$/.test(path)) checkFile();
    else
      workspace.visit(path, project, (file) => {
        const reason = whyNotRead(file);
        if (reason) refusals.push(reason);
        addInheritedFiles(workspace, path, project, paths, files);
        checkFile();
      });
  }
  return { diagnostics, refusals };
}

function githubText(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

function lineFor({ file, line, column, severity, code, message }: Diagnostic, format: string): string {
  if (format === 'text') return `${file}:${line}:${column}: ${severity}: ${message} [${code}]\n`;
  const level = severity === 'error' || severity === 'warning' ? severity : 'notice';
  return `::${level} file=${githubText(file, /[%\r\n:,]/g)},line=${line},col=${column},title=${code}::${githubText(message, /[%\r\n]/g)}\n`;
}

/** A unified diff in the file's own bytes, so that `git apply` and `patch` accept it in any encoding. */
function patchFor({ path, before, after }: Rewrite): Buffer {
  const body = createTwoFilesPatch('', '', before.toString('latin1'), after.toString('latin1'), '', '', {
    context: 3,
    headerOptions: OMIT_HEADERS,
  });
  // In a diff, a file name that contains a space must be followed by a tab.
  const name = shown(path).replace(/^.* .*$/s, '$&\t');
  return Buffer.concat([Buffer.from(`--- a/${name}\n+++ b/${name}\n`), Buffer.from(body, 'latin1')]);
}

/** Computes the fixes. With `writes`, it also saves them. */
async function fixFiles(workspace: Workspace, paths: string[], writes: boolean): Promise<Rewrite[]> {
  const filesToCheck = (): Map<string, Project> => {
    const files = namedFiles(workspace, paths);
    for (const [path, project] of files) addInheritedFiles(workspace, path, project, paths, files);
    return files;
  };
  try {
    const rewrites = fixAll(workspace, filesToCheck);
    if (writes) await rewriteFiles(rewrites);
    return rewrites;
  } catch (error) {
    if (!(error instanceof RewriteError)) throw error;
    const { path, reason, notRestored } = error;
    const left =
      notRestored.length > 0 ? ` These could not be changed back: ${notRestored.map(shown).join(', ')}.` : '';
    const lead = left ? 'The fixes are incomplete' : 'Nothing was fixed';
    throw new CommandLineError(`${lead}, because ${shown(path)} could not be changed: ${reason}.${left}`);
  }
}

/** Returns the exit code. */
export async function check(
  workspace: Workspace,
  given: string[],
  { format, fix, diff, phpunit }: CheckFlags,
): Promise<number> {
  const paths = given.map(existing);
  if (diff && format !== 'text')
    throw new CommandLineError(`--diff prints a patch, so it can't be used with --format ${format}.`);
  if (phpunit !== undefined) workspace.configure([workingDirectory], { phpunitVersion: phpunit });
  const rewrites = fix || diff ? await fixFiles(workspace, paths, !diff) : undefined;
  if (rewrites) console.error(`phptest-ls: ${diff ? 'would fix' : 'fixed'} ${counted(rewrites.length, 'file')}.`);
  if (rewrites && diff) {
    for (const rewrite of rewrites) process.stdout.write(patchFor(rewrite));
    return rewrites.length > 0 ? 1 : 0;
  }
  const { diagnostics, refusals } = checkFiles(workspace, paths);
  for (const reason of refusals) console.error(`phptest-ls: ${reason}`);
  const fixed = rewrites?.map(({ path }) => shown(path));
  process.stdout.write(
    format === 'json'
      ? `${JSON.stringify({ diagnostics, fixed })}\n`
      : escapeControlCharacters(diagnostics.map((diagnostic) => lineFor(diagnostic, format)).join('')),
  );
  return diagnostics.some(({ severity }) => severity === 'error') ? 1 : refusals.length > 0 ? 2 : 0;
}
