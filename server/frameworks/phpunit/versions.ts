// Everything that differs between PHPUnit versions. Tests run each rule against the real runners.

/** major * 100 + minor: 11.5 is 1105. */
export type Version = number;

/** The last minor of each major whose rules are known. */
export const knownVersions: readonly Version[] = [507, 605, 705, 805, 906, 1005, 1105, 1205, 1304];

export function parseVersion(text: string): Version | undefined {
  const [, major, minor] = /^v?(\d+)(?:\.(\d+))?/.exec(text) ?? [];
  if (major === undefined) return undefined;
  return minor === undefined ? lastOfMajor(Number(major)) : Number(major) * 100 + Number(minor);
}

export function lastOfMajor(major: number): Version {
  return knownVersions.find((version) => Math.floor(version / 100) === major) ?? major * 100;
}

/** How the runner treats a mistake: as an error, as a warning or deprecation, or not at all. */
export type RunnerReaction = 'error' | 'warning' | undefined;

export interface Rules {
  readsAnnotations: boolean;
  readsAttributes: boolean;
  /** A `@dataProvider` value ends at the first character that no name has, and `@depends` takes any first word. */
  lenientAnnotations: boolean;
  /** `@author` is a group, and `@depends` on a class applies to each of its tests. */
  oldClassAnnotations: boolean;
  /**
   * `all`: every test class in a file, unless one has the file's name. `named`: only the first class whose name ends
   * with the file's name.
   */
  loadsClasses: 'all' | 'named';
  /** `#[TestWith]` takes a name. */
  namedTestWith: boolean;
  /** Control characters in a data set's name are written as `\u{…}`. */
  escapesDataSetNames: boolean;
  findsDistXml: boolean;
  /** `groups` on a suite's `directory` and `file`. */
  suiteGroups: boolean;
  /** `--list-tests` leaves out the groups that the configuration does. */
  listsOnlyRunGroups: boolean;

  /** A provider that is not public, not static, or takes a parameter. */
  irregularProvider: RunnerReaction;
  providerIsTest: RunnerReaction;
  /** A data set with more values than the test has parameters. */
  surplusValues: RunnerReaction;
  /** A string key in a data set that names no parameter. */
  unknownArgumentName: RunnerReaction;
  /** A data set whose key is `''`. */
  emptyKey: RunnerReaction;
  /** It rejects a key that another provider of the test has used. Otherwise the later data set replaces the earlier. */
  refusesKeyOfOtherProvider: boolean;
  /** The name that a provider with a parameter is passed: that of the test, or its own. */
  providerArgument: 'test' | 'provider';
  /** The data sets of a test's providers go through `array_merge`, which renumbers them and lets a later key win. */
  mergesProviders: boolean;
  /** String keys in a data set are named arguments; before, values go by position. */
  namedArguments: boolean;
  /** Tests are called under `strict_types`, whatever their own file declares. */
  strictArguments: boolean;
  /** A dependency declared `void` passes no value, nor do those after it; before, it passes null. */
  voidPassesNothing: boolean;
  deprecatesAnnotations: boolean;
  readsExpectedException: boolean;
  /** It has `#[CoversMethod]`, `#[CoversTrait]` and the matching `Uses` attributes. */
  coversMethodsAndTraits: boolean;
  /** `createPartialMock` only warns of a method that does not exist, and adds it. */
  partialMockAddsMethods: boolean;

  /** The reporter can hand it a list of files to load, in place of a path on the command line. */
  takesFilesFromReporter: boolean;
  /** The configuration names the code to cover in `<source>`; before, in `<coverage>` or `<whitelist>`. */
  readsSourceElement: boolean;
  /** The option that names a folder to cover, and whether it can be repeated without a warning. */
  sourceOption: string;
  repeatsSourceOption: boolean;
  /** `--no-coverage` switches off only the reports of the configuration, not those that options ask for. */
  noCoverageKeepsReportOptions: boolean;
  /** Several files can be named on the command line. */
  severalPaths: boolean;
  /** `--group` is given once for each group and no longer takes a list. */
  repeatsGroupOption: boolean;
  /** The option that stops it from writing a result cache into the project. */
  noCacheOption: string | undefined;
}

export function rulesFor(version: Version): Rules {
  return {
    readsAnnotations: version < 1200,
    readsAttributes: version >= 1000,
    lenientAnnotations: version < 1000,
    oldClassAnnotations: version < 1000,
    loadsClasses: version < 1000 ? 'all' : 'named',
    namedTestWith: version >= 1100,
    escapesDataSetNames: version >= 1205,
    findsDistXml: version >= 1000,
    suiteGroups: version >= 1101,
    listsOnlyRunGroups: version >= 1101,
    irregularProvider: version >= 1100 ? 'error' : version >= 1000 ? 'warning' : undefined,
    providerIsTest: version === 1005 || version >= 1105 ? 'warning' : undefined,
    surplusValues: version >= 1205 ? 'warning' : undefined,
    unknownArgumentName: version >= 1100 ? 'error' : version >= 1005 ? 'warning' : undefined,
    emptyKey: version >= 1303 ? 'error' : undefined,
    refusesKeyOfOtherProvider: version >= 1000,
    providerArgument: version >= 1000 ? 'provider' : 'test',
    mergesProviders: version < 1000,
    namedArguments: version >= 1100,
    strictArguments: version >= 900,
    voidPassesNothing: version >= 1105,
    deprecatesAnnotations: version >= 1100,
    readsExpectedException: version < 900,
    coversMethodsAndTraits: version >= 1105,
    partialMockAddsMethods: version < 1000,
    takesFilesFromReporter: version < 1000,
    readsSourceElement: version >= 1000,
    sourceOption: version >= 903 ? '--coverage-filter' : '--whitelist',
    repeatsSourceOption: version < 1100 || version >= 1103,
    noCoverageKeepsReportOptions: version >= 906,
    severalPaths: version >= 1004,
    repeatsGroupOption: version >= 1101,
    noCacheOption:
      version >= 1303 ? '--do-not-record-test-run-history' : version >= 800 ? '--do-not-cache-result' : undefined,
  };
}

/** If several versions are possible, anything that is a test in one of them is found. */
export function discoveryRules(possible: readonly Rules[]): Rules {
  const oldest = possible[0] ?? rulesFor(0);
  const newest = possible.at(-1) ?? oldest;
  return {
    ...oldest,
    readsAttributes: newest.readsAttributes,
    namedTestWith: newest.namedTestWith,
    findsDistXml: newest.findsDistXml,
    suiteGroups: newest.suiteGroups,
  };
}
