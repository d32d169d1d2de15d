// What project detection needs to know about each framework.
import type { ComposerPackage } from './composer';
import type { Configuration } from './configuration';
import type { Settings } from './settings';

export interface Runner {
  /** Its file name in lower case, which identifies the framework or launcher. */
  name: string;
  path: string;
  /** Arguments that belong to it, such as artisan's `test`. */
  args: string[];
  /** Why it was chosen. */
  reason: string;
}

/** A project before its configuration is read. */
export interface ProjectSite {
  /** The folder that its ids start from, and that its history is kept for. */
  root: string;
  /** The working directory of its runs. */
  cwd: string;
  settings: Settings;
  /** Nearest first. */
  packages: readonly ComposerPackage[];
  runner: Runner | undefined;
}

export interface Conventions {
  /** As users know it. */
  name: string;
  /** Its Composer package, and the program that this puts in Composer's bin-dir. */
  package: string;
  binary: string;
  /** Left out by a framework that uses the configuration of the one that it builds on. */
  configuration?: {
    /** The names that its file can have. */
    names: readonly string[];
    /** Picks the file that the runner would use, among the configuration files in one folder. */
    choose(present: readonly string[], site: ProjectSite): string | undefined;
    read(path: string, site: ProjectSite): Configuration;
  };
}
