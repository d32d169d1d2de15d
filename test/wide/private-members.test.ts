// Each private member that the reporter touches is renamed in turn, in each runner that has it.
import { describe, expect, test } from 'vitest';
import { startClient } from '../support/client.mjs';
import { expectEveryRunIsRight, privateMembers, projectWithRenamed } from '../support/faults/renamed-members';
import { artisanFiles, run, testClass, versions, withPcov, writeFiles } from '../support/project';

/** An old release is taken only for the members that the newer ones have lost. */
const membersOf = (version) =>
  privateMembers.filter(
    ({ isOfPhpunit }) => isOfPhpunit(version) && (versions.includes(version) || !versions.some(isOfPhpunit)),
  );

describe.each(['9.1.5', '10.0.7', ...versions])('PHPUnit %s', (version) => {
  test.each(membersOf(version))('with $title renamed', (entry) => {
    const root = projectWithRenamed(`phpunit-${version}`, entry);
    const isRecording = entry.extra === 'recording';
    if (isRecording) writeFiles(root, { '.phptest.json': JSON.stringify({ php: withPcov }) });
    const notices = expectEveryRunIsRight(root, isRecording ? ['--coverage'] : undefined);
    for (const ofOneRun of notices) expect(ofOneRun.length).toBeLessThan(2);
    if (entry.extra !== 'loadErrors') expect(notices.flat()).not.toEqual([]);
  });
});

const pestFiles = {
  'tests/Pest.php': '<?php',
  'tests/ATest.php': `<?php\ntest('good', function () { expect(1)->toBe(1); });\ntest('bad')->assertTrue(false);`,
};
const pestResults = { 'tests/ATest.php::good': 'passed', 'tests/ATest.php::bad': 'failed' };

function onPest(...majors) {
  return (entry) => {
    for (const major of majors) {
      const root = projectWithRenamed(`pest-${major}`, entry, pestFiles);
      expect(run(root)).toMatchObject({ exit: 1, statuses: pestResults, summary: { notices: [expect.any(String)] } });
      expect(run(root, 'tests/ATest.php:2')).toMatchObject({ exit: 0, summary: { counts: { passed: 1 } } });
    }
  };
}

function onPestInParallel(entry) {
  const root = projectWithRenamed('pest-3', entry, pestFiles);
  expect(run(root, '--', '--parallel', '--processes=2')).toMatchObject({ exit: 1, statuses: pestResults });
}

function onLaravel(entry) {
  const root = projectWithRenamed('frameworks', entry, {
    ...artisanFiles,
    '.phptest.json': '{"phpunit": "vendor/bin/phpunit"}',
    'tests/ATest.php': testClass(
      'ATest',
      String.raw`function testA() {
        $logged = \Illuminate\Testing\LoggedExceptionCollection::class;
        \Illuminate\Container\Container::getInstance()->instance($logged, new $logged([new \LogicException()]));
        $this->fail('LogicException'); }`,
    ),
  });
  expect(run(root)).toMatchObject({
    statuses: { 'ATest::testA': 'failed' },
    summary: { notices: [expect.stringContaining('the exception behind a failed request')] },
  });
}

async function onDump(entry) {
  const root = projectWithRenamed('frameworks', entry, {
    'tests/ATest.php': testClass('ATest', 'function testA() { dump(42); $this->assertTrue(true); }'),
  });
  const client = await startClient(root);
  try {
    expect(await client.run({ command: 'phptest.run' })).toMatchObject({ status: 'passed' });
    expect(client.all('phptest/testResult').at(-1).results[0].output).toContain('42');
  } finally {
    await client.close();
  }
}

const ofOtherPackages = {
  'Facade::$deferringDispatcher': onPestInParallel,
  'TestCaseFactory::$__filename': onPest(1, 3, 4, 5),
  'TestRepository::$state': onPest(1),
  'HigherOrderMessageCollection::$messages': onPest(1, 3, 4, 5),
  'VarDumper::$handler': onDump,
  'Container::$instance': onLaravel,
  'Container::$instances': onLaravel,
  'Collection::$items': onLaravel,
};

test.each(privateMembers.filter(({ hasVersions }) => !hasVersions))('with $title renamed', (entry) =>
  ofOtherPackages[entry.title](entry),
);
