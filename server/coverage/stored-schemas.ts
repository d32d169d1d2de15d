// What coverage-v1.json holds. Paths are from the project's root, with forward slashes. Only the
// types may be imported: zod is slow to load, so this file is a bundle of its own, required once there is such a file.
import * as z from 'zod/mini';

const byName = <Value extends z.ZodMiniType>(value: Value) => z.record(z.string(), value);
/** Lists of indexes into the file's `tests`. A large project has millions, so they are not checked one by one. */
const testsByName = z.custom<Record<string, number[]>>(
  (lists) => lists instanceof Object && Object.values(lists).every(Array.isArray),
);

const coveredFunction = z.object({
  hash: z.string(),
  /** Executable lines, counted from the function's name -> the tests that reach each. */
  lines: testsByName,
});

const coveredFile = z.object({
  /** A hash of the file without the bodies of its functions. */
  outline: z.string(),
  /** By `Class::method` or name. Code outside any function is under ''. */
  functions: byName(coveredFunction),
});

const coverageMap = z.object({
  version: z.literal(1),
  /** Each is `<file>\n<id>`. */
  tests: z.array(z.string()),
  /**
   * The first release requires these two fields, and selects affected tests with them. If they are empty, it runs every
   * test.
   */
  recorded: z.array(z.number()),
  snapshot: byName(z.string()),
  files: byName(coveredFile),
});

export type CoveredFunction = z.infer<typeof coveredFunction>;
export type CoveredFile = z.infer<typeof coveredFile>;
export type CoverageMap = z.infer<typeof coverageMap>;

export const schemas = { coverageMap };
