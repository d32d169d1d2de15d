// Works out which tests each piece of executed code counts for. A test gets the code that it executed itself, and the
// code that the bootstrap, a data provider, a class hook or an earlier test executed for it.

import { memoize } from '../base/memoize';
import { access } from './access';
import type { Execution, LoadedFile } from './evidence';
import { isView } from './file-change';
import { type Fingerprint, topLevel } from './fingerprint';
import type { ObservedProcess, ObservedTest } from './observations';
import { overlap, wordsOf } from './words';

/** The executions and groups of a run, each kept once. */
export class ExecutionTable {
  readonly executions: Execution[] = [];
  readonly groups: number[][] = [];
  readonly #places = new Map<string, number>();

  #placeOf<Item>(list: Item[], key: string, item: Item): number {
    const place = this.#places.get(key) ?? list.push(item) - 1;
    this.#places.set(key, place);
    return place;
  }

  groupOf(parts: readonly Executed[]): number {
    const places = parts.flatMap((part) => {
      if (part.functions.length > 0)
        part.place ??= this.#placeOf(this.executions, `${part.file}\n${part.functions}`, {
          file: part.file,
          functions: part.functions,
        });
      return part.place ?? [];
    });
    const group = [...new Set(places)].sort((a, b) => a - b);
    return this.#placeOf(this.groups, `\n${group}`, group);
  }
}

/** The functions of a file that some executed lines belong to. The list is empty for a file of an installed package. */
interface Executed extends Execution {
  access: number;
  place?: number;
}

export interface ProcessFiles {
  files: ReadonlyMap<string, LoadedFile>;
  /** Undefined for a file that is not the project's. */
  nameOf(path: string): string | undefined;
  accessThrough(path: string): number;
  ownFilesOf(test: ObservedTest): string[];
  /** Whether a file is generated code that was written during this run. */
  isNew(name: string): boolean;
}

function functionsAt({ functions, statements }: Fingerprint, lines: readonly number[]): string[] {
  const ran = functions.filter(([, , first, last]) => lines.some((line) => first <= line && line <= last));
  const isOutside = (line: number): boolean => !ran.some(([, , first, last]) => first <= line && line <= last);
  // Loading a class executes a line of its file, but that does not count as using the class.
  return [...new Set(ran.map(([name]) => name)), ...(statements !== '' && lines.some(isOutside) ? [topLevel] : [])];
}

function accessAt(fingerprint: Fingerprint | undefined, isRun: (first: number, last: number) => boolean): number {
  return fingerprint?.access.reduce((all, [first, last, flags]) => (isRun(first, last) ? all | flags : all), 0) ?? 0;
}

class Attribution {
  readonly #sets: Executed[];
  readonly #tests: ObservedTest[];
  #forAll: Executed[];
  readonly #forTest = new Map<ObservedTest, Executed[][]>();

  constructor(
    private readonly process: ObservedProcess,
    private readonly known: ProcessFiles,
  ) {
    this.#sets = process.lineSets.map(({ path, lines }) => this.#executedOf(path, lines.split(',').map(Number)));
    this.#tests = [...process.tests.values()];
    this.#forAll = [...this.#early(), ...this.#ofBootstrap()];
    for (const test of this.#tests) this.#forTest.set(test, [this.#at([...test.own])]);
    this.#shareWhatRanBetween();
    this.#shareLastingEffects();
  }

  #at(places: readonly number[]): Executed[] {
    return places.flatMap((place) => this.#sets[place] ?? []);
  }

  #executedOf(path: string, lines: number[]): Executed {
    const file = this.known.nameOf(path);
    if (file === undefined) return { file: path, functions: [], access: this.known.accessThrough(path) };
    const { fingerprint, role } = this.known.files.get(file) ?? {};
    return {
      file,
      functions: fingerprint ? functionsAt(fingerprint, lines) : [topLevel],
      access:
        role === 'generated'
          ? access.bootsFramework
          : accessAt(fingerprint, (first, last) => lines.some((line) => first <= line && line <= last)),
    };
  }

  /**
   * A bootstrap may parse code in order to rewrite it, for example to mock functions. That does not count as reading
   * code, because the files that it then loads are recorded as usual.
   */
  #ofBootstrap(): Executed[] {
    const ran = this.#at(this.process.bootstrap);
    const readsAll = ran.some((one) => one.access & access.listsFolders);
    return readsAll ? ran : ran.map((one) => ({ ...one, access: one.access & ~access.readsCode }));
  }

  /**
   * For a file that was loaded before recording began, assumes that everything that could have been called was
   * executed.
   */
  #early(): Executed[] {
    const { files, nameOf } = this.known;
    const early = this.process.loaded.slice(0, this.process.earlyCount).flatMap((path) => nameOf(path) ?? []);
    const fingerprints = early.map((name) => files.get(name)?.fingerprint);
    const scripts = fingerprints.filter((one) => one?.statements);
    return early.flatMap((file, index) => {
      const one = fingerprints[index];
      if (!one) return { file, functions: [topLevel], access: 0 };
      const isCalled =
        one.declaresClass || scripts.some((script) => overlap(wordsOf(script, 'names'), wordsOf(one, 'declares')));
      const functions = [
        ...(isCalled ? one.functions.map(([name]) => name) : []),
        ...(one.statements ? [topLevel] : []),
      ];
      const isInFunction = (line: number): boolean =>
        one.functions.some(([, , first, last]) => first <= line && line <= last);
      return { file, functions, access: accessAt(one, (line) => isCalled || !isInFunction(line)) };
    });
  }

  /**
   * Returns a function that finds the files which the code in `start` refers to by name, directly or through the files
   * in `among`. Parents are followed too, since a class may run only inherited code.
   */
  #finder(among: ReadonlySet<string>): (start: readonly string[]) => Set<string> {
    const { files } = this.known;
    const declarers = new Map<string, string[]>();
    for (const [name, { fingerprint }] of files)
      for (const declared of wordsOf(fingerprint, 'declares'))
        declarers.set(declared, [...(declarers.get(declared) ?? []), name]);
    const next = memoize((name: string): string[] => {
      const words = wordsOf(
        files.get(name)?.fingerprint,
        among.has(name) || files.get(name)?.role === 'test' ? 'names' : 'buildsOn',
      );
      return [...words].flatMap((word) => declarers.get(word) ?? []);
    });
    return (start) => {
      const found = new Set(start);
      // Iterating over a Set also visits the items that are added during the loop.
      for (const name of found) for (const other of next(name)) found.add(other);
      return found;
    };
  }

  /**
   * Data providers and before-class and after-class hooks run between tests, and not every runner says which one is
   * running. So such code counts for the tests whose files refer to it. If there are none, it counts for all tests.
   */
  #shareWhatRanBetween(): void {
    const gaps = [...this.#tests.map(({ before }) => before), this.process.between];
    const byFile = new Map<string, ObservedTest[]>();
    for (const test of this.#tests) byFile.set(test.selector.path, [...(byFile.get(test.selector.path) ?? []), test]);
    const findFrom = this.#finder(new Set(gaps.flatMap((gap) => this.#at(gap).map(({ file }) => file))));
    const reachOf = memoize((path: string) => findFrom(byFile.get(path)?.flatMap(this.known.ownFilesOf) ?? []));
    const withProviders = [
      ...[...this.known.files].flatMap(([name, { fingerprint }]) => (fingerprint?.asksForDataSets ? name : [])),
      ...this.#tests.filter(({ hasDataSets }) => hasDataSets).flatMap(this.known.ownFilesOf),
    ];
    for (const [index, gap] of gaps.entries()) {
      // After the last test, the runner parses the source for its coverage report.
      const ignored = index === this.#tests.length ? access.readsCode : 0;
      const ran = this.#at(gap).filter(({ functions, access: flags }) => functions.length > 0 || flags & ~ignored);
      if (ran.length === 0) continue;
      const beside = new Set([this.#tests[index - 1], this.#tests[index]].flatMap((test) => test?.selector.path ?? []));
      const claimed = new Set([...beside].flatMap((path) => [...reachOf(path)]));
      // The providers of the tests that were left out of the run are called too.
      if (index === 0) for (const name of findFrom(withProviders)) claimed.add(name);
      const isForeign = ({ functions }: Executed): boolean => functions.length === 0;
      this.#forAll = this.#forAll.concat(
        ran.filter((one) => !claimed.has(one.file) && !isForeign(one) && !this.#isLoadingOfTests(one)),
      );
      for (const path of index === 0 ? byFile.keys() : beside) {
        const takers = byFile.get(path)?.filter(({ hasDataSets }) => hasDataSets || beside.has(path)) ?? [];
        this.#give(takers, () => ran.filter((one) => isForeign(one) || reachOf(path).has(one.file)));
      }
    }
  }

  #isLoadingOfTests({ file, functions }: Executed): boolean {
    return this.known.files.get(file)?.role === 'test' && functions.every((name) => name === topLevel);
  }

  #give(tests: readonly ObservedTest[], find: () => Executed[]): void {
    const code = tests.length > 0 ? find() : [];
    for (const test of tests) this.#forTest.get(test)?.push(code);
  }

  /** A migration, a script that is included once or a compiled cache leaves its effect for the tests that follow. */
  #shareLastingEffects(): void {
    const { files, isNew } = this.known;
    const ownOf = (test: ObservedTest): Executed[] => this.#forTest.get(test)?.[0] ?? [];
    const isSource = ({ file }: Executed): boolean => files.get(file)?.role === 'source' && !isView(file);
    const runners = new Map<string, number>();
    for (const test of this.#tests)
      for (const file of new Set(
        ownOf(test).flatMap(({ file, functions }) => (functions.includes(topLevel) ? file : [])),
      ))
        runners.set(file, (runners.get(file) ?? 0) + 1);
    const effects: { code: Executed[]; seenIn: Set<string> }[] = [];
    const made = new Set<string>();
    for (const test of this.#tests) {
      const own = ownOf(test);
      const ranFiles = new Set(
        own.flatMap(({ file, functions, access: flags }) => (functions.length + flags > 0 ? file : [])),
      );
      for (const { code, seenIn } of effects) if (overlap(seenIn, ranFiles)) this.#forTest.get(test)?.push(code);
      const once = own
        .filter((one) => isSource(one) && one.functions.includes(topLevel) && runners.get(one.file) === 1)
        .map(({ file }) => ({ file, functions: [topLevel], access: 0 }));
      const lasting = [...once, ...this.#at(test.lasting).filter(isSource)];
      if (lasting.length > 0) effects.push({ code: lasting, seenIn: ranFiles });
      const generated = [...ranFiles].filter((name) => isNew(name) && !made.has(name));
      for (const name of generated) made.add(name);
      if (generated.length > 0) effects.push({ code: own.filter(isSource), seenIn: new Set(generated) });
    }
  }

  result(table: ExecutionTable): Map<ObservedTest, { groups: number[]; access: number }> {
    const describe = memoize((code: Executed[]) => ({
      group: table.groupOf(code),
      access: code.reduce((all, one) => all | one.access, 0),
    }));
    const entries = this.#tests.map((test): [ObservedTest, { groups: number[]; access: number }] => {
      const parts = [...(this.#forTest.get(test) ?? []), this.#forAll].filter(
        ({ length }, index) => length > 0 || index === 0,
      );
      const ownPaths = [test.selector.path, test.writtenIn];
      // A test in a process of its own executes none of its code here.
      const ranHere = [...test.own].some((place) => ownPaths.includes(this.process.lineSets[place]?.path ?? ''));
      const flags = parts.reduce((all, code) => all | describe(code).access, ranHere ? 0 : access.startsProcesses);
      return [test, { groups: [...new Set(parts.map((code) => describe(code).group))], access: flags }];
    });
    return new Map(entries);
  }
}

/** Returns the groups of executed code that count for each test. The first group is what the test executed itself. */
export function attribute(
  process: ObservedProcess,
  known: ProcessFiles,
  table: ExecutionTable,
): Map<ObservedTest, { groups: number[]; access: number }> {
  return new Attribution(process, known).result(table);
}
