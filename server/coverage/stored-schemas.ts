// What coverage-v1.json and evidence-v1.json hold. Paths are from the project's root, with forward slashes. Only the
// types may be imported: zod is slow to load, so this file is a bundle of its own, required once there is such a file.
import * as z from 'zod/mini';

const byName = <Value extends z.ZodMiniType>(value: Value) => z.record(z.string(), value);
/** Lists of places in the file's `tests`. A large project has millions, so they are not checked one by one. */
const testsByName = z.custom<Record<string, number[]>>(
  (lists) => lists instanceof Object && Object.values(lists).every(Array.isArray),
);

const coveredFunction = z.object({
  hash: z.string(),
  /** Executable lines, counted from the function's name -> the tests that reach each. */
  lines: testsByName,
});

const coveredFile = z.object({
  /** A hash of all but the bodies of its functions. */
  outline: z.string(),
  /** By `Class::method` or name. Code outside any function is under ''. */
  functions: byName(coveredFunction),
});

const coverageMap = z.object({
  version: z.literal(1),
  /** Each is `<file>\n<id>`. */
  tests: z.array(z.string()),
  /** Version 0.1 chose affected tests by these two, and requires them. Left empty, they make it run every test. */
  recorded: z.array(z.number()),
  snapshot: byName(z.string()),
  files: byName(coveredFile),
});

/** A test as the runner named it. The index need not know it. */
const recordedTest = z.object({
  file: z.string(),
  id: z.string(),
  className: z.optional(z.string()),
  name: z.optional(z.string()),
  /** It ran whole and passed on the files of the snapshot. Any other must run again. */
  isCurrent: z.boolean(),
  /** It can see PHP without running it here: it reads files, starts processes, or ran in a process of its own. */
  isOpen: z.boolean(),
});

const recordedFile = z.object({
  /** A hash of its code without comments and white space. */
  essence: z.string(),
  /** A `CodeShape`. Left out for a file of which no line has run. */
  shape: z.optional(z.object({ outline: z.string(), bodies: byName(z.string()) })),
  /** For a test file, a hash of what other files can use of it. */
  exports: z.optional(z.string()),
  /** The name of a body -> the tests that ran it. */
  reach: testsByName,
  /** The bodies that ran outside any test, or with an effect that outlasts their test. */
  shared: z.array(z.string()),
  /** It was loaded before recording could begin, so any of it may have run for every test. */
  isEarly: z.optional(z.boolean()),
});

const evidence = z.object({
  version: z.literal(1),
  /** A `Snapshot`. */
  snapshot: byName(z.tuple([z.string(), z.string()])),
  tests: z.array(recordedTest),
  /** The PHP files of the snapshot. */
  files: byName(recordedFile),
  /** The files outside the project's folders that were loaded, such as those of installed packages. */
  outside: z.array(z.string()),
  /** A file -> in how many runs in a row it changed while the tests ran. From `runsOwn` on, the tests write it. */
  written: byName(z.int()),
});

export type CoveredFunction = z.infer<typeof coveredFunction>;
export type CoveredFile = z.infer<typeof coveredFile>;
export type CoverageMap = z.infer<typeof coverageMap>;
export type RecordedTest = z.infer<typeof recordedTest>;
export type RecordedFile = z.infer<typeof recordedFile>;
export type Evidence = z.infer<typeof evidence>;

export const schemas = { coverageMap, evidence };
