// A project's test configuration, whatever file it was read from.
import type { ConfigProblem } from '../base/text-file';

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
}

export interface Configuration {
  path: string;
  suites: Suite[];
  /** Empty when every suite runs by default. */
  defaultSuites: string[];
  includedGroups: string[];
  excludedGroups: string[];
  bootstrap: string | undefined;
  /** The parameter of that name of a PHP-VCR extension, as written. */
  cassettesPath: string | undefined;
  problems: ConfigProblem[];
}
