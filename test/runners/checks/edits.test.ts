// Whatever edit is offered, the real runner has the same tests and data sets afterwards, with the same results.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseXml } from '../../../server/base/xml/document';
import { descend } from '../../../server/base/xml/element';
import { renamableAt } from '../../../server/features/navigation';
import { checkContextOf } from '../../../server/frameworks/phpunit/checks/context';
import { convertFile } from '../../../server/frameworks/phpunit/fixes/to-attributes';
import { autoloader, composerJson } from '../../support/cases/autoloading';
import { conversionCases, filesOfCase, renameCases, staticCases } from '../../support/cases/edits';
import { hierarchy } from '../../support/cases/hierarchies';
import { inProcess } from '../../support/in-process';
import { bin, cli, makeProject, optionsFor, phpunit, phpunitXml, writeFiles } from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const setting = {
  'composer.json': composerJson,
  'autoloader.php': autoloader,
  'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="autoloader.php"'),
};

/** One run of a project: for each folder of `tests`, its tests and data sets, each with what went wrong. */
function resultsByFolder(root) {
  const { stdout, stderr } = phpunit(root, '--log-junit', 'junit.xml');
  expect(stdout + stderr).toMatch(/^(?:Tests: |OK)/m);
  const results = {};
  const collect = (element) => {
    for (const { attributes, children } of descend(element, 'testcase')) {
      const [, folder, className] = attributes.class.split('\\');
      results[folder] ??= [];
      results[folder].push([`${className}::${attributes.name}`, ...children.map(({ name }) => name)].join(' '));
    }
    descend(element, 'testsuite').forEach(collect);
  };
  collect(parseXml(readFileSync(join(root, 'junit.xml'))));
  return results;
}

test.each([
  ['making a provider static', '10.5', staticCases],
  ['a rename', '11.5', renameCases],
  ['a conversion to attributes', '11.5', conversionCases],
])('PHPUnit gives the same results before and after each case of %s', (_, version, cases) => {
  const files = Object.values(cases).flatMap((parts, at) => [
    filesOfCase(`Before${at}`, parts).before,
    filesOfCase(`After${at}`, parts).after,
  ]);
  const results = resultsByFolder(makeProject(version, Object.assign({}, setting, ...files)));
  Object.keys(cases).forEach((title, at) => {
    expect(results[`Before${at}`], title).not.toContainEqual(expect.stringMatching(/ (?:error|failure)$/));
    expect(results[`After${at}`], title).toEqual(results[`Before${at}`]);
  });
});

/** Every fix, conversion and rename of the provider that is on offer in some files, each once. */
function offeredEdits({ workspace, pathOf, findingsIn, edited }, files) {
  const offers = Object.entries(files).flatMap(([file, text]) => {
    const path = pathOf(file);
    const renames = [...text.matchAll(/(?<=function |@dataProvider )rows/g)]
      .flatMap(({ index }) => renamableAt(workspace, path, index) ?? [])
      .map((target) => ({ title: 'Rename', edits: target.renameTo('cases').edits }));
    const fixes = findingsIn(file).flatMap((finding) => finding.fixes?.() ?? []);
    return [...fixes, ...convertFile(checkContextOf(workspace, workspace.testsIn(path), true)), ...renames];
  });
  const texts = offers.flatMap(({ title, edits }) => (edits ? [{ title, files: { ...files, ...edited(edits) } }] : []));
  return [...new Map(texts.map((offer) => [JSON.stringify(offer.files), offer])).values()];
}

/** HIERARCHIES=1000 gives a wide run, and SEED another one. */
test('no edit of a generated hierarchy changes what PHPUnit runs', { timeout: 900_000 }, () => {
  const sampled = fc.sample(hierarchy, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.HIERARCHIES ?? 40),
  });
  const copies = sampled.flatMap((classes, at) => {
    const { before } = filesOfCase(`Original${at}`, classes);
    const offers = offeredEdits(inProcess('10.5', { ...setting, ...before }), before);
    return [{ title: 'None', files: before }, ...offers].map(({ title, files }, nth) => {
      const [original, folder] = [`Original${at}`, nth === 0 ? `Original${at}` : `Edited${at}Time${nth}`];
      return { title, original, folder, files: JSON.parse(JSON.stringify(files).replaceAll(original, folder)) };
    });
  });
  const results = resultsByFolder(makeProject('10.5', Object.assign({}, setting, ...copies.map(({ files }) => files))));
  for (const { title, original, folder, files } of copies) {
    const shown = `${title}\n${Object.values(files).join('\n')}`;
    expect(results[folder], shown).not.toContainEqual(expect.stringMatching(/ (?:error|failure)$/));
    expect(results[folder], shown).toEqual(results[original]);
  }
  const counts = ['Make', 'Convert', 'Rename'].map(
    (kind) => copies.filter(({ title }) => title.startsWith(kind)).length,
  );
  console.log(`${sampled.length} hierarchies: ${counts[0]} fixes, ${counts[1]} conversions, ${counts[2]} renames`);
  expect(Math.min(...counts)).toBeGreaterThan(sampled.length / 4);
});

const legacy = {
  ...setting,
  'tests/Support/Base.php': `<?php
namespace Tests\\Support;
abstract class Base extends \\PHPUnit\\Framework\\TestCase
{
    use Cases;
    /**
     * @test
     * @dataProvider inherited
     */
    public function takesItsRows($n) { $this->assertSame(1, $n); }
    protected function one() { return [1]; }
}
`,
  'tests/Support/Cases.php': `<?php
namespace Tests\\Support;
trait Cases
{
    /** @testWith [1]
     */
    public function testInline($n) { $this->assertSame(1, $n); }
}
`,
  'tests/Support/Middle.php': `<?php
namespace Tests\\Support;
abstract class Middle extends Base
{
    protected function inherited() { return ['one' => $this->one()]; }
}
`,
  'tests/With Space/CafeTest.php': Buffer.from(
    `<?php\r\n// \x93Caf\xe9\x94\r\nclass CafeTest extends Tests\\Support\\Middle\r\n{\r\n\t/** @testdox \x93caf\xe9\x94 */\r\n\tpublic function testOwn() { $this->assertTrue(true); }\r\n}`,
    'latin1',
  ),
};
const cafe = 'tests/With Space/CafeTest.php';
const listOf = (root) => phpunit(root, '--list-tests').stdout.match(/^ - .*$/gm);
const contentsOf = (root) => Object.keys(legacy).map((file) => readFileSync(join(root, file), 'latin1'));

test('check --fix moves a project from PHPUnit 9 to 12, and --diff prints that as a patch', () => {
  needs('git');
  const [old, moved] = [makeProject('9.6', legacy), makeProject('12.5', legacy)];
  const before = contentsOf(old);
  const listed = listOf(old);
  expect(listed).toHaveLength(3);
  const { stdout, stderr, status } = cli(moved, 'check', '--fix', '--format', 'json');
  expect([JSON.parse(stdout), stderr, status]).toEqual([
    { diagnostics: [], fixed: Object.keys(legacy).slice(3).sort() },
    'phptest-ls: fixed 4 files.\n',
    0,
  ]);
  expect(listOf(moved).sort()).toEqual(listed.sort());
  expect(phpunit(moved).stdout).toContain('OK (3 tests, 3 assertions)');
  expect(readFileSync(join(moved, cafe), 'latin1')).toBe(
    legacy[cafe]
      .toString('latin1')
      .replace('<?php\r\n', '<?php\r\n\r\nuse PHPUnit\\Framework\\Attributes\\TestDox;\r\n')
      .replace('/** @testdox \x93caf\xe9\x94 */', "#[TestDox('\x93caf\xe9\x94')]"),
  );
  expect(cli(moved, 'check', '--diff')).toMatchObject({ stdout: '', status: 0 });

  expect(cli(old, 'check', '--fix').stderr).toBe('phptest-ls: fixed 0 files.\n');
  const patch = spawnSync(process.execPath, [bin, 'check', 'tests', '--diff', '--phpunit', '11'], {
    ...optionsFor(old),
    encoding: 'buffer',
  });
  expect([patch.status, contentsOf(old)]).toEqual([1, before]);
  expect(spawnSync('git', ['apply'], { cwd: old, input: patch.stdout }).status).toBe(0);
  expect(contentsOf(old)).toEqual(contentsOf(moved));
});

test('check --fix names a file that it cannot change, and then changes none', () => {
  const root = makeProject('12.5', legacy);
  // The same character in two encodings, so that there is no telling which the attribute should get.
  writeFiles(root, { [cafe]: Buffer.concat([legacy[cafe], Buffer.from(' // é')]) });
  const before = contentsOf(root);
  const { stderr, status } = cli(root, 'check', '--fix');
  expect([status, contentsOf(root)]).toEqual([2, before]);
  expect(stderr).toContain(`Nothing was fixed, because ${cafe} could not be changed: it is not UTF-8`);
  expect(cli(root, 'check', '--phpunit', 'twelve').stderr).toContain('It must be a version such as 12');
  expect(cli(root, 'check', '--diff', '--format', 'json').stderr).toContain("can't be used with --format json");
});
