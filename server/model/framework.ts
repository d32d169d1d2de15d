// The interface through which the rest of the server uses a test framework.

import type { Place } from '../base/source';
import type { Statement } from '../php/syntax/code';
import type { FileFacts } from '../php/syntax/facts';
import type { PhpVersion } from '../php/version';
import type { Conventions } from '../project/conventions';
import type { Project } from '../project/project';
import type { Completions } from './completions';
import type { Expectation } from './expectation';
import type { Finding, Fix } from './finding';
import type { LogNames, ReadyRunner } from './job';
import type { Destination, MethodLink, References, Renamable, UsedProvider } from './navigation';
import type { Test, TestFile } from './test';

/** The edits that are offered on a line, apart from the fixes of its diagnostics. */
export interface LineEdits {
  fixes: Fix[];
  rewrites: Fix[];
}

/** The PHP version and extensions that a project's runner requires. */
export interface PhpRequirements {
  oldestVersion: PhpVersion;
  extensions: string[];
}

export interface SnapshotSupport {
  /** The arguments that make the runner replace stored snapshots with the actual values. */
  runnerArguments: string[];
  /** With those arguments, the runner may first empty this folder, whichever tests it is to run. */
  folder: string;
}

/** What a test file sets up for the tests of other files. */
export interface SharedSetUp {
  /** The names that other tests use to refer to it, such as a dataset's name. */
  words: string[];
  /** The files and folders whose tests it applies to automatically. */
  paths: string[];
}

/** For a framework whose test files call its functions at their top level. */
export interface SharedSetUpReader<Index> {
  /** Whether the runner loads a file in every run, whichever tests it is given. */
  isAlwaysLoaded(project: Project, path: string): boolean;
  /** A quick filter: a file that does not match this pattern sets nothing up for other files. */
  sign: RegExp;
  /** Returns undefined if the statement is not a call of one of the framework's functions. */
  setUpBy(index: Index, project: Project, file: FileFacts, statement: Statement): SharedSetUp | undefined;
}

/**
 * `Index` is the `Workspace` type, which this folder may not import. A framework may build on another that comes
 * earlier in the list. Every framework that applies to a project finds tests in its files, and the last one runs them.
 */
export interface Framework<Index> {
  conventions: Conventions;
  appliesTo(project: Project): boolean;
  /** Finds the tests in one file. */
  discover(index: Index, path: string, project: Project): Pick<TestFile, 'tests' | 'blocks' | 'templates'>;
  /** The tests of other files that may take their code or their data sets from this one. */
  testsUsingFile(index: Index, file: TestFile): Test[];
  /** The other files that a test needs: those that it inherits from, and those that its data sets come from. */
  supportingFilesOf(index: Index, test: Test): string[];
  /** Whether a statement at the top of a test file has no effect on other files' tests. */
  affectsOnlyOwnFile?(statement: string): boolean;
  sharing?: SharedSetUpReader<Index>;
  /** Paths in the vendor folder whose code reads the project's source without running it. */
  sourceReaders?: string[];
  /**
   * Prepares the runner, or throws a `CannotRunError`. `versionOutput` returns the runner's `--version` output, which
   * is needed when the project's files don't show the version.
   */
  readyRunner(index: Index, project: Project, versionOutput: () => Promise<string>): Promise<ReadyRunner>;
  /** The runner as detected from files alone. Used to show the command without running anything. */
  likelyRunner(index: Index, project: Project): ReadyRunner;
  /** The version that a project is on, and how that is known. */
  describeVersion?(project: Project): string;
  phpRequirementsOf?(project: Project): PhpRequirements;
  logNames: LogNames;
  /** Whether the runner's list of tests omits the groups that the configuration excludes. */
  listsOnlyRunGroups?(project: Project): boolean;
  /** The comparisons with an expected value in a test's own body. None for a test of another framework. */
  expectationsOf?(test: Test): Expectation[];
  /** How a project's stored snapshots are updated, where its runner can do that. */
  snapshotSupportOf?(project: Project): SnapshotSupport | undefined;
  /** The diagnostics for a file. `searches` says whether the whole project may be searched. */
  check?(index: Index, file: TestFile, searches: boolean): Finding[];
  editsAt?(index: Index, file: TestFile, line: number): LineEdits | undefined;
  /** A fix of the whole file that `check --fix` applies, even where no diagnostic asks for it. */
  fixForFile?(index: Index, file: TestFile): Fix | undefined;
  /** Whether a file has classes or traits that hold tests or hooks, also ones that do not run themselves. */
  hasTestClasses?(index: Index, file: TestFile): boolean;
  /** The full names of the classes that a file's test classes are about. */
  classesTestedBy?(index: Index, file: TestFile): string[];
  /**
   * The data providers declared in a file. Until the workspace is indexed, only the tests in `file` and `alsoFrom`
   * count as their users.
   */
  providersIn?(index: Index, file: TestFile, alsoFrom: TestFile): UsedProvider[];
  /** These five return undefined for a name that the framework does not handle. The next framework is then asked. */
  definitionsAt?(index: Index, file: TestFile, offset: number): Place[] | undefined;
  referencesAt?(index: Index, file: TestFile, offset: number): References | undefined;
  completionsAt?(index: Index, file: TestFile, offset: number): Completions | undefined;
  methodLinkAt?(index: Index, file: TestFile, offset: number): MethodLink | undefined;
  renamableAt?(index: Index, file: TestFile, offset: number): Renamable | undefined;
  /**
   * Jump targets for a line: the providers and dependencies that it names. On a class's line, the target is its test
   * class or the class under test.
   */
  destinationsAt?(index: Index, file: TestFile, line: number): Destination[];
}
