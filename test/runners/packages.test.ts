// Packages that hook into PHP or the runner: the bare runner's verdict, cold and then three times more in an editor.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { makeSymfonyApp } from '../support/applications/symfony.mjs';
import { loggingEditor, rerunsLineOfDoctor } from '../support/editor-runs';
import { makeLaravelApp } from '../support/laravel.mjs';
import { edit, phpunit, scratchFolder, writeFiles } from '../support/project';

const unitTest = (name, body) =>
  `<?php namespace App\\Tests\\Unit;\nclass ${name} extends \\PHPUnit\\Framework\\TestCase {\n${body}\n}\n`;

/** The exit code and the failed tests of the bare runner. */
function bareVerdict(root) {
  const { status } = phpunit(root, '--log-junit', '.cache/junit.xml');
  const cases = [
    ...readFileSync(join(root, '.cache/junit.xml'), 'utf8').matchAll(
      /<testcase name="(\w+)"[^>]*>(\s*<(?:failure|error))?/g,
    ),
  ];
  const failed = cases.flatMap(([, name, failure]) => (failure ? name : []));
  return { status: status === 0 ? 'passed' : 'failed', tests: cases.length, failed: failed.sort() };
}

async function expectSameVerdicts(root, expected, reruns) {
  const bare = bareVerdict(root);
  expect(bare).toMatchObject(expected);
  // Compiled code is kept only of files that are two seconds old.
  await setTimeout(1500);
  const editor = await loggingEditor(root);
  for (const how of ['cold', reruns, reruns, reruns]) {
    const { status, results, processes } = await editor.runAll();
    const last = [...new Map(results.map((result) => [result.id, result])).values()];
    const failed = last.flatMap(({ id, status }) => (/failed|errored|aborted/.test(status) ? id.split('::')[1] : []));
    expect({ status, tests: last.length, failed: failed.sort(), processes }).toEqual({ ...bare, processes: [how] });
    if (how === 'cold' && reruns === 'warm') await editor.warmParentIsReady();
  }
}

const mockery = unitTest(
  'MockeryTest',
  `use \\Mockery\\Adapter\\Phpunit\\MockeryPHPUnitIntegration;
  function testMet() { \\Mockery::mock(\\Psr\\Log\\LoggerInterface::class)->expects('info')->getMock()->info('a'); }
  function testUnmet() { \\Mockery::mock(\\Psr\\Log\\LoggerInterface::class)->expects('info'); }
  function testAlias() {
    \\Mockery::mock('alias:Twig\\Util\\DeprecationCollector')->expects('make')->andReturn(1);
    $this->assertSame(1, \\Twig\\Util\\DeprecationCollector::make());
  }`,
);
const clock = unitTest(
  'ClockTest',
  `/** @group time-sensitive */ #[\\PHPUnit\\Framework\\Attributes\\Group('time-sensitive')]
  function testSleeps() { $before = time(); sleep(3600); $this->assertSame(3600, time() - $before); }`,
);

test.each(['9.6', '11.5'])(
  'a Symfony application with the bridge and Mockery on PHPUnit %s stays warm',
  async (version) => {
    const root = makeSymfonyApp(scratchFolder(), {
      phpunit: version,
      files: { 'tests/Unit/MockeryTest.php': mockery, 'tests/Unit/ClockTest.php': clock },
    });
    edit(root, 'templates/books/show.html.twig', 'left', 'gone');
    await expectSameVerdicts(root, { tests: 14, failed: ['testShowsTheStock', 'testUnmet'] }, 'warm');
  },
);

test.each(['9.6', '11.5'])(
  'the bridge fails each run on PHPUnit %s for a deprecation in a package',
  async (version) => {
    const root = makeSymfonyApp(scratchFolder(), {
      phpunit: version,
      size: 0,
      files: {
        'vendor/acme/Old.php': '<?php namespace Core;\n/**\n * @deprecated since 2.0\n */\nclass Old {}',
        'vendor/acme/Bundle.php': '<?php namespace Acme; class Bundle extends \\Core\\Old {}',
        'tests/bootstrap.php': `<?php $loader = require __DIR__ . '/../vendor/autoload.php';
        foreach (['Acme\\\\', 'Core\\\\'] as $prefix) $loader->addPsr4($prefix, __DIR__ . '/../vendor/acme');`,
        'tests/Unit/BundleTest.php': unitTest(
          'BundleTest',
          'function testA() { $this->assertNotNull(new \\Acme\\Bundle()); }',
        ),
      },
    });
    edit(root, 'phpunit.xml.dist', 'max[self]', 'max[total]');
    edit(root, 'phpunit.xml.dist', ' ignoreIndirectDeprecations="true"', '');
    await expectSameVerdicts(root, { status: 'failed', failed: [] }, 'warm');
  },
);

test('with dg/bypass-finals, runs stay cold', async () => {
  const root = makeSymfonyApp(scratchFolder(), { size: 0 });
  edit(root, 'tests/bootstrap.php', '(new', 'DG\\BypassFinals::enable();\n(new');
  writeFiles(root, {
    'tests/Unit/FinalTest.php': unitTest(
      'FinalTest',
      "function testMock() { $this->assertSame('', $this->createMock(\\Twig\\Source::class)->getCode()); }",
    ),
  });
  await expectSameVerdicts(root, { status: 'passed', tests: 2 }, 'cold');
  expect(rerunsLineOfDoctor(root)).toContain('the file:// stream wrapper');
});

test('a Laravel application stays warm', async () => {
  await expectSameVerdicts(makeLaravelApp(scratchFolder()), { status: 'passed', tests: 10 }, 'warm');
});
