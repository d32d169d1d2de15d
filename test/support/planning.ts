// A workspace on a scratch folder, with runs that are made up and no PHP.

import { readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { onTestFinished } from 'vitest';
import { filesOfTest } from '../../server/changes/files/own-files';
import { changesOf } from '../../server/changes/project-changes';
import { conditionsOf } from '../../server/changes/storage/conditions';
import { selectorOf } from '../../server/model/job';
import { codeHashesOf, hashOfTestCode } from '../../server/run/history/code-hashes';
import { historyOf } from '../../server/run/history/history';
import { selectionsFor } from '../../server/run/plan/request';
import { inProcess } from './in-process';
import { passes, phpunitXml, scratchFolder, testClass, writeFiles } from './project';
import './settings-schema';

/** A class with one test on each line from line 3, counted from 0. A test is its name, perhaps after its metadata. */
export const classWith = (name, ...tests) =>
  testClass(name, tests.map((one) => `${one.replace(/\w+$/, 'function $&')}() ${passes}`).join('\n'));

export const withoutSlow = {
  'phpunit.xml': phpunitXml.replace('</phpunit>', '<groups><exclude><group>slow</group></exclude></groups>$&'),
};

export const installed = (folder = '', more = []) => ({
  [`${folder}composer.json`]: '{"autoload": {"psr-4": {"App\\\\": ["src", "tests"]}}}',
  [`${folder}vendor/autoload.php`]: '<?php',
  [`${folder}vendor/bin/phpunit`]: '<?php',
  [`${folder}vendor/composer/installed.json`]: JSON.stringify([
    { name: 'phpunit/phpunit', version: '11.5.0' },
    ...more,
  ]),
});

export const withPest = {
  ...installed('', [{ name: 'pestphp/pest', version: '3.8.0' }]),
  'vendor/bin/pest': '<?php',
};

export function planning(files) {
  const folder = scratchFolder();
  const { XDG_CACHE_HOME } = process.env;
  process.env.XDG_CACHE_HOME = join(folder, 'cache');
  onTestFinished(() => {
    if (XDG_CACHE_HOME === undefined) delete process.env.XDG_CACHE_HOME;
    else process.env.XDG_CACHE_HOME = XDG_CACHE_HOME;
  });
  const { root, workspace, pathOf } = inProcess(undefined, { ...installed(), ...files }, join(folder, 'app'));
  const project = () => workspace.projects.around(root);
  const short = (id) => id.replace('App\\', '');
  const testNamed = (id) => workspace.allTests().find((test) => short(test.id).endsWith(id));
  const partText = ({ path, className, name, dataSet }) =>
    [relative(root, path), className && short(className), name, dataSet].filter(Boolean).join(' ');
  const described = (selection) => ({
    ...selection,
    project: relative(root, selection.project.root),
    selectors: selection.selectors?.map(partText),
    except: selection.except?.map(partText),
    first: selection.first?.map((path) => relative(root, path)),
    targets: selection.targets().map(({ test, dataSet }) => [short(test.id), dataSet].filter(Boolean).join(' ')),
  });

  return {
    root,
    workspace,
    pathOf,
    project,
    described,
    selections: (request) => selectionsFor(workspace, request, () => workspace.allProjects()).map(described),

    /** A file given as undefined is deleted. */
    save(changed) {
      for (const name of Object.keys(changed)) rmSync(pathOf(name), { force: true });
      writeFiles(root, changed);
      workspace.changedOnDisk(Object.keys(changed).map(pathOf));
    },

    /** Puts a result into the history. */
    remember(id, status, dataSet?) {
      const test = testNamed(id);
      const details = { basis: codeHashesOf(hashOfTestCode(workspace, test), test, dataSet) };
      const results = [{ result: { status, dataSet, durationMs: 1 }, details }];
      historyOf(root).record(Date.now() - 1000, [{ testFile: test.file, id: test.id, isWhole: false, results }]);
    },

    /**
     * Records a run of some tests. Each is given with its steps: `file` loads that file, and `file:word` also executes
     * the line that has the word. `hidden` are tests that only the runner knows.
     */
    async record(tests, { hasDriver = true, failed = [], args = [], hidden = {} } = {}) {
      const changes = changesOf(workspace, project());
      // A file that is as new as the run may have changed while it ran.
      await new Promise((resolve) => setTimeout(resolve, 2));
      await changes.scan(true);
      const conditions = conditionsOf(project(), args);
      const recorder = changes.recorder({
        at: Date.now(),
        conditions,
        reports: [],
        isolatesTests: false,
        filesOf: ({ file, id }) => {
          const test = workspace.testsIn(file, project()).tests.find((one) => one.id === id);
          return test && filesOfTest(workspace, test);
        },
      });
      const observed = recorder.observations.addProcess();
      let sets = 0;
      observed.handle({ type: 'loaded', files: [pathOf('vendor/autoload.php')], views: {} });
      if (hasDriver) observed.handle({ type: 'executed', phase: 'bootstrap', added: [], sets: [] });
      const ended = Object.entries(tests).map(([id, steps]) => {
        const test = testNamed(id);
        const named = hidden[id] ?? { id: test.id, selector: selectorOf({ test }) };
        const places = [[named.selector.path, 'assert'], ...steps.map((step) => pathOf(step).split(':'))];
        const lineOf = (path, word) => readFileSync(path, 'utf8').split(word)[0].split('\n').length;
        const added = places.flatMap(([path, word]) => (word ? [[path, String(lineOf(path, word))]] : []));
        observed.started(named);
        observed.handle({ type: 'loaded', files: places.map(([path]) => path), views: {} });
        if (hasDriver) observed.handle({ type: 'executed', phase: 'test', added, sets: added.map(() => sets++) });
        observed.ended(named);
        return { ...named, isWhole: true, hasPassed: !failed.includes(id) };
      });
      changes.add(recorder.finish(ended));
    },
  };
}
