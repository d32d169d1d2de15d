// Collects what the processes of one run report about the code they load and execute. Paths are local and absolute.

import type { Extra, ObservingEvent } from '../model/events';
import { type TestSelector, testKeyOfSelector } from '../model/job';
import type { Frame } from '../model/result';

/** A test with all its data sets, as one process ran it. */
export interface ObservedTest {
  id: string;
  selector: TestSelector;
  /** The file that the runner says it is written in. */
  writtenIn: string;
  hasDataSets: boolean;
  /** How many files the process had loaded when it ended, or 0 if that is unknown. */
  loaded: number;
  /**
   * Indexes into the process's `lineSets`: the code that it executed, the part of that which affects later tests, and
   * the code that ran just before it.
   */
  own: Set<number>;
  lasting: number[];
  before: number[];
}

interface NamedTest {
  id: string;
  selector: TestSelector;
  place?: Frame;
}

export class ObservedProcess {
  /** The loaded files, in order. A compiled view is listed under the path of its source. */
  readonly loaded: string[] = [];
  /** How many of those were loaded before anything could be recorded. */
  earlyCount = 0;
  hasDriver = false;
  /** Set if the reporter had to stop reporting loaded files. */
  lostLoadedFiles = false;
  /** The lines of a file that ran together, joined by commas. */
  readonly lineSets: { path: string; lines: string }[] = [];
  bootstrap: number[] = [];
  /** What ran after the last test that has ended. */
  between: number[] = [];
  /** In the order in which they began. */
  readonly tests = new Map<string, ObservedTest>();
  /** Behind a wrapper, the hashes of files as PHP had them. */
  readonly copyHashes = new Map<string, string>();
  readonly #views = new Map<string, string>();
  #running: ObservedTest | undefined;

  constructor(
    private readonly localPath: (remote: string) => string,
    private readonly onLoaded: (paths: string[]) => void,
  ) {}

  #testOf({ id, selector, place }: NamedTest): ObservedTest {
    const key = testKeyOfSelector(selector);
    const test = this.tests.get(key) ?? {
      id,
      selector: selector.dataSet === undefined ? selector : { ...selector, dataSet: undefined },
      writtenIn: place?.file ?? selector.path,
      hasDataSets: selector.dataSet !== undefined,
      loaded: 0,
      own: new Set(),
      lasting: [],
      before: [],
    };
    this.tests.set(key, test);
    return test;
  }

  started(test: NamedTest): void {
    this.#running = this.#testOf(test);
    for (const set of this.between.splice(0)) this.#running.before.push(set);
  }

  /** If the process dies before a test's last data set, what the test used stays unknown. */
  ended(test: NamedTest, hasMoreDataSets = false): void {
    this.#testOf(test).loaded = hasMoreDataSets ? 0 : this.loaded.length;
  }

  /** Call when an extra of the reporter has stopped working. */
  lose(extra: Extra): void {
    this.lostLoadedFiles ||= extra === 'loadedFiles';
    this.hasDriver &&= extra !== 'recording' && !this.lostLoadedFiles;
  }

  handle(event: ObservingEvent): void {
    if (event.type === 'copy')
      for (const [remote, hash] of Object.entries(event.hashes)) this.copyHashes.set(this.localPath(remote), hash);
    else if (event.type === 'loaded') this.#load(event);
    else this.#execute(event);
  }

  #load({ files, views }: ObservingEvent & { type: 'loaded' }): void {
    for (const [compiled, view] of Object.entries(views)) this.#views.set(compiled, view);
    const paths = files.map((file) => this.localPath(this.#views.get(file) ?? file));
    for (const path of paths) this.loaded.push(path);
    this.earlyCount ||= paths.length;
    this.onLoaded(paths);
  }

  #execute({ phase, added, sets }: ObservingEvent & { type: 'executed' }): void {
    for (const [file, lines] of added)
      this.lineSets.push({ path: this.localPath(this.#views.get(file) ?? file), lines });
    if (phase === 'bootstrap') [this.hasDriver, this.bootstrap] = [true, sets];
    else if (phase === 'between') this.between = this.between.concat(sets);
    else if (phase === 'lasting' && this.#running) this.#running.lasting = sets;
    else for (const set of sets) this.#running?.own.add(set);
  }
}

export class Observations {
  readonly processes: ObservedProcess[] = [];

  constructor(
    private readonly localPath: (remote: string) => string,
    private readonly onLoaded: (paths: string[]) => void,
  ) {}

  addProcess(): ObservedProcess {
    const process = new ObservedProcess(this.localPath, this.onLoaded);
    this.processes.push(process);
    return process;
  }
}
