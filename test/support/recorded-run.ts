// Recorded runs that are made in memory, from the events that the reporter would send.
import { Source } from '../../server/base/source';
import { access } from '../../server/changes/access';
import { attribute, ExecutionTable } from '../../server/changes/executions';
import { codeChangeOf, isDocumentation, isView } from '../../server/changes/file-change';
import { fingerprintOf, fingerprintOfText } from '../../server/changes/fingerprint';
import { ObservedProcess } from '../../server/changes/observations';
import { reachOf } from '../../server/changes/reach';
import { readFacts } from '../../server/php/syntax/read';

const roleOf = (name) => (name.endsWith('Test.php') ? 'test' : name.startsWith('var/') ? 'generated' : 'source');
export const printOf = (name, text) =>
  text === undefined
    ? undefined
    : isView(name) || roleOf(name) === 'generated'
      ? fingerprintOfText(text)
      : fingerprintOf(readFacts(new Source(name, `<?php\n${text}`)), () => false);
export const [kernel, finder, lexer] = ['vendor/Kernel.php', 'vendor/Finder.php', 'vendor/Lexer.php'];

/**
 * Each test is `Name: [body, ...steps]`. A step is `file` to load that file, or `file:word` to execute the line that has
 * the word as well. Steps after `before` ran ahead of the test, in a provider or hook. `bootstrap` ran ahead of all,
 * and `after` after the last test. `file:one|two` executes two lines.
 */
export function recordRun({
  files: sources = {},
  tests,
  bootstrap = [],
  early = [],
  hasDriver = true,
  made = [],
  ownFiles = {},
  after = [],
  lasting = {},
}) {
  const texts = { ...sources };
  for (const [name, [body]] of Object.entries(tests))
    texts[`tests/${name}Test.php`] = `class ${name}Test {\nfunction test() {\n${body}; // body\n}\n}`;
  const process = new ObservedProcess(
    (path) => path,
    () => {},
  );
  let sets = 0;
  const load = (files) =>
    process.handle({ type: 'loaded', files: files.filter((file) => !process.loaded.includes(file)), views: {} });
  const execute = (phase, steps) => {
    load(steps.map((step) => step.split(':')[0]));
    const added = steps
      .filter((step) => step.includes(':'))
      .map((step) => {
        const [file, words] = step.split(':');
        const lineOf = (word) => 2 + (texts[file] ?? '').split('\n').findIndex((line) => line.includes(word));
        return [file, words.split('|').map(lineOf).join()];
      });
    if (hasDriver) process.handle({ type: 'executed', phase, added, sets: added.map(() => sets++) });
  };
  load(['vendor/autoload.php', ...early]);
  execute('bootstrap', bootstrap);
  load(Object.keys(tests).map((name) => `tests/${name}Test.php`));
  for (const [name, [, ...steps]] of Object.entries(tests)) {
    const path = `tests/${name}Test.php`;
    const [own, before] = steps.includes('before')
      ? [steps.slice(0, steps.indexOf('before')), steps.slice(steps.indexOf('before') + 1)]
      : [steps, []];
    const named = { id: name, selector: { path, name, dataSet: name.startsWith('Rows') ? '#0' : undefined } };
    execute('between', before);
    process.started(named);
    execute('test', [`${path}:// body`, ...own]);
    if (lasting[name]) execute('lasting', lasting[name]);
    process.ended(named);
  }
  execute('between', after);
  const isOwn = (path) => !path.startsWith('vendor/');
  const files = new Map(
    process.loaded.filter(isOwn).map((name) => [name, { role: roleOf(name), fingerprint: printOf(name, texts[name]) }]),
  );
  const table = new ExecutionTable();
  const known = {
    files,
    nameOf: (path) => (isOwn(path) ? path : undefined),
    accessThrough: (path) =>
      ({ [kernel]: access.bootsFramework, [finder]: access.listsFolders, [lexer]: access.readsCode })[path] ?? 0,
    ownFilesOf: ({ selector }) => ownFiles[selector.path] ?? [selector.path],
    isNew: (name) => made.includes(name),
  };
  const executed = hasDriver ? attribute(process, known, table) : new Map();
  const run = {
    hasDriver,
    files,
    processes: [process.loaded],
    ownFiles,
    executions: table.executions,
    groups: table.groups,
    tests: [...process.tests.values()].map((one) => ({
      file: one.selector.path,
      id: one.id,
      process: 0,
      loaded: one.loaded,
      groups: [],
      access: 0,
      ...executed.get(one),
    })),
  };
  return { run, texts };
}

/**
 * Gives a function that lists the tests which a change reaches, each with its reason. With no `from`, the file is added;
 * with no `to`, deleted. `others` describe further runs that are remembered.
 */
export function recorded(description, ...others) {
  return (name, from, to, isBroken = false) => {
    const { run, texts } = recordRun(description);
    const what = from === undefined ? 'added' : to === undefined ? 'deleted' : 'edited';
    const after = what === 'edited' ? (texts[name] ?? from).replace(from, to) : to;
    const kind =
      name === 'phpunit.xml'
        ? 'configuration'
        : isView(name)
          ? 'view'
          : isDocumentation(name)
            ? 'documentation'
            : name.endsWith('.php')
              ? roleOf(name)
              : 'data';
    const code =
      name.endsWith('.php') && codeChangeOf(name, printOf(name, texts[name]), printOf(name, after), isBroken);
    const reasonFor = reachOf({ name, what, kind, code }, run, [run, ...others.map((other) => recordRun(other).run)]);
    return run.tests.flatMap((one) => (reasonFor(one) ? `${one.id} ${reasonFor(one)}` : [])).join(', ');
  };
}
