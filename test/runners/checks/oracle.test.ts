// Every rule against every real PHPUnit: all fixtures of a version are one project and one run.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { staticCodes } from '../../../server/project/codes';
import { cli, makeProject, optionsFor, versions, withPcov } from '../../support/project';
import { cases, sharedFiles } from './cases';
import { actionsAt, apply, autoloader, editor, positionOf, read } from './editing';

const pass = "$this->assertNotFalse(file_put_contents(dirname(__DIR__) . '/ran', static::class . ' ', FILE_APPEND));";
const head = '<?php\nnamespace Tests;\nuse PHPUnit\\Framework\\Attributes as A;\nuse PHPUnit\\Framework\\TestCase;\n';

function asAttribute(tag, value = '') {
  const [, option, target] = /^(?:(clone|shallowClone) )?(.*)$/.exec(value);
  const suffix = { clone: 'UsingDeepClone', shallowClone: 'UsingShallowClone' }[option] ?? '';
  const name = tag[0].toUpperCase() + tag.slice(1);
  if (!target) return `#[A\\${name}]`;
  const [owner, method] = target.split('::');
  if (!method) return `#[A\\${name}${suffix}('${target}')]`;
  const constant = `${owner.replace(/^‸?/, '$&\\')}::class`;
  return method === 'class'
    ? `#[A\\${name}OnClass${suffix}(${constant})]`
    : `#[A\\${name}External${suffix}(${constant}, '${method}')]`;
}

const forms = {
  annotation: (text) => text.replace(/\{\{(.*?)\}\}/g, '/** @$1 */').replaceAll(' *//** ', '\n * '),
  attribute: (text) => text.replace(/\{\{(\w+) ?(.*?)\}\}/g, (_, tag, value) => asAttribute(tag, value)),
};

function fixturesFor(version) {
  const major = parseInt(version, 10);
  const readForms = [...(major < 12 ? ['annotation'] : []), ...(major > 9 ? ['attribute'] : [])];
  const variants = Object.entries(cases).flatMap(([code, list]) =>
    list.flatMap(([severities, source, fix]) => {
      const severity = severities[versions.indexOf(version)];
      if (severity === ' ') return [];
      const marked = source.includes('‸') ? source : source.replace('«', '«‸');
      const side = (kept) => marked.replace(/«(.*?)¦(.*?)»/gs, kept);
      const sides = [
        { severity, text: side('$1') },
        ...(source.includes('«') ? [{ severity: '-', text: side('$2') }] : []),
      ];
      return (source.includes('{{') ? readForms : ['annotation']).flatMap((form) =>
        sides.map(({ severity, text }) => ({ code, fix, severity, text: forms[form](text) })),
      );
    }),
  );
  return variants.map(({ text, ...rest }, index) => {
    const name = `Case${index + 1000}Test`;
    const whole = /^class /m.test(text) ? text : `class CLASS extends TestCase {\n${text}\n}`;
    const marked = (head + whole).replaceAll('CLASS', name).replaceAll('PASS', pass);
    const before = marked.split('‸').map((_, at, parts) => parts.slice(0, at).join(''));
    const places = before.slice(1).map((start) => positionOf(`${start}‸`, '‸'));
    return { ...rest, name, file: `tests/${name}.php`, text: marked.replaceAll('‸', ''), places };
  });
}

/** What the runner made of each class: E, W or -. */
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
      if (!ran.includes(name) || said.some(({ heading }) => /error|failure/.test(heading))) return 'E';
      return said.length > 0 ? 'W' : '-';
    },
  };
}

test('every code of PHPUnit has cases', () => {
  const others = ['dataset-not-found', 'test-duplicate-name', 'config-invalid'];
  expect(Object.keys(cases).sort()).toEqual(staticCodes.filter((code) => !others.includes(code)).sort());
});

test.each(versions)(
  'PHPUnit %s does what the diagnostics say, and accepts each fix',
  { timeout: 120_000 },
  async (version) => {
    const fixtures = fixturesFor(version);
    const files = { ...sharedFiles, ...Object.fromEntries(fixtures.map(({ file, text }) => [file, text])) };
    const root = makeProject(version, {
      ...files,
      'src/Template.php': files['src/Template.php'].replace('PASS', pass),
      'autoloader.php': autoloader,
    });
    const check = () => JSON.parse(cli(root, 'check', '--format', 'json').stdout).diagnostics;
    // A provider whose name is misspelt is unused as well.
    const findingsOf = (all, { file, code }) =>
      all.filter(
        (found) =>
          found.file === file &&
          (found.code === code || !['annotation-deprecated', 'provider-unused'].includes(found.code)),
      );

    const runner = run(root, version);
    const diagnostics = check();
    const severities = { e: 'error', w: 'warning', h: 'hint' };
    for (const fixture of fixtures) {
      const { name, file, code, severity, places, text } = fixture;
      const expected = (severity === '-' ? [] : places).map(
        ({ line, character }) => `${line + 1}:${character + 1} ${severities[severity.toLowerCase()]} ${code}`,
      );
      const found = findingsOf(diagnostics, fixture).map(
        (one) => `${one.line}:${one.column} ${one.severity} ${one.code}`,
      );
      const deprecations = diagnostics.filter((one) => one.file === file && one.code === 'annotation-deprecated');
      expect
        .soft({ runner: runner.fate(name, code), found, deprecations: deprecations.length }, text.slice(head.length))
        .toEqual({
          runner: 'EW'.includes(severity) ? severity : '-',
          found: expected,
          deprecations: Number(runner.deprecatesAnnotations(name)),
        });
    }
    expect(diagnostics.filter(({ file }) => file in sharedFiles)).toEqual([]);

    const fixable = fixtures.filter(({ fix, severity }) => fix && severity !== '-');
    const client = await editor(root);
    for (const { file, fix, places, text } of fixable) {
      const action = (await actionsAt(client, file, places[0])).find(({ title }) => title.startsWith(fix));
      expect.soft(action, `${fix}\n${text}`).toMatchObject({ kind: 'quickfix' });
      if (action) apply(root, action.edit);
    }
    const [afterwards, left] = [run(root, version), check()];
    for (const fixture of fixable) {
      const outcome = { runner: afterwards.fate(fixture.name, fixture.code), found: findingsOf(left, fixture) };
      expect.soft(outcome, read(root, fixture.file)).toEqual({ runner: '-', found: [] });
    }
  },
);
