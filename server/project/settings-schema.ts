// The single definition of every setting. The build generates the published JSON schema from it.
import * as z from 'zod/mini';
import { codes, severities, statuses } from './codes';

function setting<T extends z.ZodMiniType>(schema: T, description: string, expected: string): z.ZodMiniOptional<T> {
  const optional = z.optional(schema);
  z.globalRegistry.add(optional, { description, expected });
  return optional;
}

const text = z.string().check(z.minLength(1));
const count = z.int().check(z.gte(0));
const words = z.union([text, z.array(z.string())]);
const wordsExpected = 'a string or a list of strings';
const flag = (description: string): z.ZodMiniOptional<z.ZodMiniBoolean> =>
  setting(z.boolean(), description, 'true or false');

export const settingsSchema = z.strictObject({
  $schema: setting(z.string(), 'The schema of this file.', 'a string'),
  php: setting(words, 'The PHP binary, or a list with its options. Default: php.', wordsExpected),
  phpunit: setting(words, 'The path of the runner. Default: detected.', wordsExpected),
  phpunitVersion: setting(
    z.union([z.string().check(z.regex(/^v?\d+(\.\d+){0,2}$/)), z.number()]),
    'The PHPUnit version whose rules apply. Default: detected.',
    'a version such as "11.5"',
  ),
  configuration: setting(
    text,
    'The PHPUnit configuration file, or its folder. Default: the one whose suite reaches the test.',
    'a path',
  ),
  cwd: setting(text, "The working directory of runs. Default: the project's root.", 'a path'),
  exclude: setting(
    z.array(text),
    'Globs of folders in which no project is looked for. A configured suite keeps its files.',
    'a list of globs',
  ),
  args: setting(z.array(z.string()), 'Arguments added to every run.', 'a list of strings'),
  env: setting(
    z.record(z.string(), z.union([z.string(), z.number()])),
    'Environment variables for runs.',
    'an object of strings',
  ),
  command: setting(
    words,
    'A wrapper that runs PHP elsewhere, such as Docker or SSH. Default: detected where this machine has no PHP.',
    wordsExpected,
  ),
  paths: setting(
    z.record(z.string(), z.string()),
    'Local folder -> the same folder as PHP sees it. Default: worked out from the wrapper.',
    'an object of strings',
  ),
  timeout: setting(
    z.number().check(z.gte(0)),
    'Seconds that one test, or starting up, may take; 0 is no limit.',
    'seconds',
  ),
  parallel: setting(
    z.union([z.boolean(), count]),
    'How many processes run at once; true is one for each core. Default: 1.',
    'a whole number, true or false',
  ),
  before: setting(words, 'A command that each parallel worker runs once, before its tests.', wordsExpected),
  retries: setting(count, 'How often a failed test is run again. Default: 0.', 'a whole number'),
  overlap: setting(
    z.enum(['queue', 'replace']),
    'What a new run does to one that is going on. Default: queue.',
    '"queue" or "replace"',
  ),
  watch: flag('Run the affected tests on save. Only the editor can set it. Default: false.'),
  warm: flag('Keep a PHP process between runs, so that they start sooner. Default: true, except on macOS.'),
  ignoreChanges: setting(
    z.array(text),
    "Globs from the project's root: files that no test can see, whose changes start no affected run.",
    'a list of globs',
  ),
  log: setting(
    z.enum(['off', 'info', 'debug']),
    'Logs what the server detected, ran and spent its time on. Default: off.',
    '"off", "info" or "debug"',
  ),
  coverageHints: flag('Show uncovered lines as hints. Default: true.'),
  debugPort: setting(count.check(z.lte(65535)), 'The port that Xdebug connects to. Default: 9003.', 'a port number'),
  debugHost: setting(
    z.string().check(z.regex(/^[\w.:-]+$/)),
    "The editor's machine as PHP sees it. Default: 127.0.0.1, or with a wrapper as Xdebug is configured.",
    'a host name or address',
  ),
  slowest: setting(count, 'How many of the slowest tests a report lists. Default: 0.', 'a whole number'),
  icons: setting(
    z.partialRecord(z.enum([...statuses, 'flaky']), z.string()),
    'Status -> the sign that stands for it.',
    `an object with some of the keys ${statuses.join(', ')}, flaky`,
  ),
  templates: setting(
    z.partialRecord(z.enum(['class', 'test']), z.string()),
    'The lines of a report, with {icon}, {status}, {name}, {id} and {duration}.',
    'an object with the keys class and test',
  ),
  checks: setting(
    z.partialRecord(z.enum(codes), z.enum([...severities, 'off'])),
    'Diagnostic code -> its severity, or off.',
    `one of ${[...severities, 'off'].join(', ')}`,
  ),
  rename: flag('Rename providers and tests with their string references. Default: false.'),
  symbols: flag('List test classes and methods as symbols, as a main PHP server does too. Default: true.'),
  rowLenses: flag('Show a lens on each data set. Default: false.'),
  inlayHints: flag('Show numbers and parameter names in data sets. Default: true.'),
});

export type Settings = z.infer<typeof settingsSchema>;

export function expectedOf(schema: z.ZodMiniType): string {
  return String(z.globalRegistry.get(schema)?.expected);
}

export function settingsJsonSchema(): object {
  const schema = z.toJSONSchema(settingsSchema, {
    target: 'draft-7',
    override: ({ jsonSchema }) => delete jsonSchema.expected,
  });
  return { ...schema, title: 'phptest-ls settings' };
}
