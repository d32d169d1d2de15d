// Every rule against every real PHPUnit: all fixtures of a version are one project and one run.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectedFindings, fixturesFor, head, isBeside, projectFiles } from '../../support/cases/check-fixtures';
import { sharedFiles } from '../../support/cases/checks';
import { cli, makeProject, optionsFor, versions, withPcov } from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';
import { actionsAt, apply, editor, read } from './editing';

/** What the runner made of each class: `error`, `warning` or `fine`. */
function run(root, version) {
  rmSync(join(root, 'ran'), { force: true });
  const flags = version === '9.6' ? [] : ['--display-phpunit-deprecations'];
  // Only a run with coverage looks at what a test covers.
  const args = [
    '--bootstrap',
    'autoloader.php',
    ...flags,
    '--coverage-filter',
    'src',
    '--coverage-clover',
    'clover.xml',
  ];
  needs('php-pcov');
  const { stdout } = spawnSync('php', [...withPcov.slice(1), 'vendor/bin/phpunit', ...args], optionsFor(root));
  expect(stdout).toMatch(/^(?:Tests: |OK)/m);
  const ran = read(root, 'ran');
  const entries = stdout
    .split(/^(?=There (?:was|were) \d+ .*:$|\d+ tests? triggered .*:$)/m)
    .slice(1)
    .flatMap((section) =>
      section
        .split(/^\d+\) /m)
        .slice(1)
        .map((text) => ({ heading: section.split('\n')[0], text })),
    );
  const about = (name) => entries.filter(({ text }) => text.includes(name));
  const isAboutAnnotations = ({ text }) => text.includes('Metadata found in doc-comment');
  return {
    deprecatesAnnotations: (name) => about(name).some(isAboutAnnotations),
    fate(name, code) {
      const said = about(name).filter((entry) => code === 'annotation-deprecated' || !isAboutAnnotations(entry));
      if (!ran.includes(name) || said.some(({ heading }) => /error|failure/.test(heading))) return 'error';
      return said.length > 0 ? 'warning' : 'fine';
    },
  };
}

test.each(versions)(
  'PHPUnit %s does what the diagnostics say, and accepts each fix',
  { timeout: 120_000 },
  async (version) => {
    const fixtures = fixturesFor(version);
    const root = makeProject(version, projectFiles(fixtures));
    const check = () => JSON.parse(cli(root, 'check', '--format', 'json').stdout).diagnostics;
    const findingsOf = (all, fixture) =>
      all.filter(({ file, code }) => file === fixture.file && !isBeside(code, fixture));

    const runner = run(root, version);
    const diagnostics = check();
    for (const fixture of fixtures) {
      const { name, file, code, verdict, text } = fixture;
      const found = findingsOf(diagnostics, fixture).map(
        (one) => `${one.line}:${one.column} ${one.severity} ${one.code}`,
      );
      const deprecations = diagnostics.filter((one) => one.file === file && one.code === 'annotation-deprecated');
      expect
        .soft({ runner: runner.fate(name, code), found, deprecations: deprecations.length }, text.slice(head.length))
        .toEqual({
          runner: ['error', 'warning'].includes(verdict) ? verdict : 'fine',
          found: expectedFindings(fixture),
          deprecations: Number(runner.deprecatesAnnotations(name)),
        });
    }
    expect(diagnostics.filter(({ file }) => file in sharedFiles)).toEqual([]);

    const fixable = fixtures.filter(({ fix, verdict }) => fix && verdict !== 'fine');
    const client = await editor(root);
    for (const { file, fix, places, text } of fixable) {
      const action = (await actionsAt(client, file, places[0])).find(({ title }) => title.startsWith(fix));
      expect.soft(action, `${fix}\n${text}`).toMatchObject({ kind: 'quickfix' });
      if (action) apply(root, action.edit);
    }
    const [afterwards, left] = [run(root, version), check()];
    for (const fixture of fixable) {
      const outcome = { runner: afterwards.fate(fixture.name, fixture.code), found: findingsOf(left, fixture) };
      expect.soft(outcome, read(root, fixture.file)).toEqual({ runner: 'fine', found: [] });
    }
  },
);
