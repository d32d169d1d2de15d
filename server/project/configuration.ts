// A project's test configuration, whatever file it was read from.
import type { ConfigProblem } from '../base/files/text-file';

export interface SuiteEntry {
  kind: 'directory' | 'file';
  /** Absolute; a directory's may hold wildcards. */
  path: string;
  prefix: string;
  suffixes: string[];
  groups: string[];
}

export interface Suite {
  name: string;
  entries: SuiteEntry[];
  excludes: string[];
  /** Those `excludes` that also exclude every path that starts with them: `Old` excludes `OlderTest.php`. */
  prefixExcludes?: string[];
  /** True for a folder that stands in for a suite, where no configuration names one. */
  isImplied?: boolean;
}

/** A log or coverage report that the configuration has the runner write. */
export interface ConfiguredReport {
  /** Such as `junit`, `clover` or `xml`. */
  format: string;
  /** Absolute, or a stream such as `php://stdout`. Undefined where none is named. */
  path: string | undefined;
}

export interface Configuration {
  path: string;
  /** The files that it includes. */
  includes: string[];
  suites: Suite[];
  /** Empty when every suite runs by default. */
  defaultSuites: string[];
  includedGroups: string[];
  excludedGroups: string[];
  bootstrap: string | undefined;
  /** The folders that coverage is measured in. They may hold wildcards. */
  sourceFolders: string[];
  /** The child elements of the root that name any source for coverage. Each version reads only some of them. */
  sourceElements: string[];
  needsPathCoverage: boolean;
  /** Whether each test runs in a process of its own. */
  isolatesTests: boolean;
  /** The files and folders in which the runner keeps its own cache. */
  cachePaths: string[];
  logs: ConfiguredReport[];
  coverageReports: ConfiguredReport[];
  /** The `cassettesPath` parameter of a PHP-VCR extension, as written. */
  cassettesPath: string | undefined;
  problems: ConfigProblem[];
}
