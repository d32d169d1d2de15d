import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, makeProject, phpunit, versions } from '../support/project';

const source = (metadata, head = 'class ATest extends PHPUnit\\Framework\\TestCase') => `<?php
use PHPUnit\\Framework\\Attributes as A;
${head} {
  static function rows() { return [[1]]; }
  function testFirst() { $this->assertTrue(true); }
  ${metadata}
  function testA() { $this->assertTrue(true); }
}`;

function check(root) {
  const { diagnostics } = JSON.parse(cli(root, 'check', '--format', 'json').stdout);
  const wordAt = ({ file, line, column }) =>
    /^\w+/.exec(
      readFileSync(join(root, file), 'utf8')
        .split('\n')
        [line - 1].slice(column - 1),
    )[0];
  return diagnostics.map((found) => [found.code, wordAt(found)]);
}

describe.each(versions)('PHPUnit %s', (version) => {
  test.each([
    ['/** @dataProvider NAME */', 'provider-not-found', 'rowz', 'ROWS'],
    ['/** @dataProvider ATest::NAME */', 'provider-not-found', 'rowz', 'rows'],
    ["#[A\\DataProvider('NAME')]", 'provider-not-found', 'rowz', 'rows'],
    ["#[A\\DataProviderExternal(ATest::class, 'NAME')]", 'provider-not-found', 'rowz', 'rows'],
    ['/** @depends clone NAME */', 'depends-not-found', 'testfirst', 'testFirst'],
    ["#[A\\Depends('NAME')]", 'depends-not-found', 'rows', 'testFirst'],
    ["#[A\\DependsExternal(ATest::class, 'NAME')]", 'depends-not-found', 'testNope', 'testFirst'],
  ])('%s is flagged on its name exactly when the runner does not pass the test', (form, code, broken, sound) => {
    for (const name of [broken, sound]) {
      const root = makeProject(version, { 'tests/ATest.php': source(form.replace('NAME', name)) });
      const isBroken = name === broken && !(version === '9.6' && form.startsWith('#'));
      expect(/^(?:OK \(2 tests|Tests: 2, Assertions: 2)/m.test(phpunit(root).stdout)).toBe(!isBroken);
      expect(check(root)).toEqual(isBroken ? [[code, name]] : []);
    }
  });
});

test.each(['class ATest extends Absent\\TestCase', 'abstract class ATest extends PHPUnit\\Framework\\TestCase'])(
  'in "%s" a provider may be elsewhere',
  (head) => {
    expect(check(makeProject('11.5', { 'tests/ATest.php': source('/** @dataProvider elsewhere */', head) }))).toEqual(
      [],
    );
  },
);
