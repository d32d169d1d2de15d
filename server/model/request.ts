// What a user asked to run, as plain data that can be remembered.

/** A file or folder, or with `id` a class, block or test in a file. Unlike line numbers, ids survive edits. */
export interface TestLocator {
  file: string;
  id?: string;
  dataSet?: string;
}

/** One suite of the project at `root`, or with no name its default suites. */
export interface ProjectSuites {
  root: string;
  name?: string;
}

interface Narrowing {
  /** A pattern for the names of tests, as the runner reads it. */
  filter?: string;
  excluded?: TestLocator[];
}

/** A request whose tests are known before it runs. */
export type KnownRequest = Narrowing &
  (
    | { kind: 'wanted'; wanted: TestLocator[]; suites?: ProjectSuites[]; groups?: string[]; excludedGroups?: string[] }
    /** Each is a class, a test, or `<test> with data set <name>`. */
    | { kind: 'ids'; ids: string[] }
    | { kind: 'namespace'; namespace: string }
    | { kind: 'suites'; suites: string[]; groups: string[]; excludedGroups: string[] }
    | { kind: 'failed' }
  );

export type RunRequest =
  | KnownRequest
  /**
   * `saved` lists the files that were just saved, and limits the run to their projects. `within` limits it to some
   * tests.
   */
  | (Narrowing & { kind: 'affected'; saved?: string[]; within?: KnownRequest });
