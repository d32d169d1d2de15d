// Files as people save them give the clean file's result, or a message that names the cause.
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { startClient, until } from '../../support/client.mjs';
import { cli, makeProject, passes, phpunitXml, run, scratchFolder, testClass } from '../../support/project';

const file = 'tests/ATest.php';
const clean = `<?php
namespace App;
use PHPUnit\\Framework\\TestCase;
class ATest extends TestCase {
    public static function rows() {
        return ['café' => [1], [2]];
    }
    /**
     * @dataProvider rows
     */
    public function testRows($n) {
        $this->assertSame(2, $n);
    }
    /** @depends gone */
    public function testLater() {}
}
`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test.each([
  ['a BOM', `\ufeff${clean.replace('namespace App;', '')}`, 'ATest'],
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['Latin-1', Buffer.from(clean, 'latin1')],
  ['tabs', clean.replaceAll('    ', '\t')],
  [
    'upper-case keywords',
    clean.replace(/\b(?:php|namespace|use|class|extends|public|static|function|return)\b/g, (word) =>
      word.toUpperCase(),
    ),
  ],
  ['a closing tag and HTML', `${clean}?>\n<p>class BTest extends TestCase { function testNo() {} }</p>`],
  [
    'several namespaces',
    `${clean.replace('namespace App;', 'namespace Other { class TestCase {} } namespace App {')}}`,
  ],
  ['a heredoc', clean.replace('testLater() {}', 'testLater() { $a = <<<X\n}\n    public function testNo() {\nX; }')],
])('PHP with %s', (_, text, name = 'App\\ATest') => {
  const root = makeProject('10.5', { [file]: text });
  expect(JSON.parse(cli(root, 'list', '--format', 'json').stdout).tests).toMatchObject([
    { id: `${name}::testRows`, line: 11, dataSets: ['"café"', '#0'] },
    { id: `${name}::testLater`, line: 15 },
  ]);
  expect(cli(root, 'check').stdout).toMatch(/^tests\/ATest.php:14:\d+: error: .*\[depends-not-found\]\n$/);
  expect(run(root, `${file}:11`).by['ATest::testRows "café"']).toMatchObject({ status: 'failed', line: 12 });
});

const config = (declaration, folder = 'tést s') => `${declaration}${phpunitXml.replace('>tests<', `>${folder}<`)}`;

test.each([
  ['a BOM', `\ufeff${config('<?xml version="1.0"?>')}`],
  ['UTF-16', utf16(config('<?xml version="1.0" encoding="UTF-16"?>'))],
  ['a legacy code page', Buffer.from(config('<?xml version="1.0" encoding="windows-1252"?>'), 'latin1')],
  ['comments and CRLF', config('<!-- <testsuite name="no"> -->\r\n', 'tést<!-- a --> s')],
  ['CDATA', config('', '<![CDATA[tést s]]>')],
  ['entities', config('<!DOCTYPE phpunit [<!ENTITY s "s">]>', 't&#233;st&#x20;&s;')],
  ['padded text and backslashes', config('', '\n  .\\tést s\\\n')],
  [
    'an old schema',
    config('')
      .replace(/<\/?testsuites>/g, '')
      .replace('<phpunit', '<phpunit syntaxCheck="false"'),
  ],
])('phpunit.xml with %s', (_, xml) => {
  const root = makeProject('9.6', {
    'phpunit.xml': xml,
    'tést s/ATest.php': testClass('ATest', 'function testA() {}'),
    'tests/BTest.php': clean,
  });
  expect(cli(root, 'list')).toMatchObject({ stdout: 'App\\ATest::testA\n', stderr: '' });
});

test.each([
  ['comments and trailing commas', '// mine\n{ "checks": { "depends-not-found": "off", /* all */ }, }', /^$/],
  ['a BOM', '\ufeff{"checks": {"depends-not-found": "off"}}', /^$/],
  ['UTF-16', utf16('{"checks": {"depends-not-found": "off"}}'), /^$/],
  [
    'an unknown key',
    '{"paralel": 2}',
    /^.phptest.json:1:2: warning: Unknown setting "paralel". Did you mean "parallel"\?/,
  ],
  ['a wrong value', '{\n"retries": "two"}', /^.phptest.json:2:1: error: The setting "retries" must be a whole number/],
  ['a missing quote', '{"php: 1}', /^.phptest.json:1:\d+: error: Not valid JSON/],
])('.phptest.json with %s', (_, json, output) => {
  expect(cli(makeProject('10.5', { [file]: clean, '.phptest.json': json }), 'check').stdout).toMatch(output);
});

test('a linked root with odd characters, a loop of links, a pipe, and a URI spelled two ways', async () => {
  const real = makeProject('11.5', {
    [file]: testClass('ATest', `function testA() { $this->fail(); } function testB() ${passes}`),
  });
  const root = join(scratchFolder(), `it's "é" 100%`);
  symlinkSync(real, root);
  symlinkSync('..', join(real, 'tests/.loop'));
  symlinkSync('self', join(real, 'self'));
  symlinkSync('.', join(real, 'again'));
  execFileSync('mkfifo', [join(real, 'tests/PipeTest.php')]);
  expect(cli(root, 'list').stdout).toBe('App\\ATest::testA\nApp\\ATest::testB\n');

  const client = await startClient(root);
  onTestFinished(client.close);
  const spelled = client
    .uri(file)
    .replace(/%[\dA-F]{2}/g, (code) => code.toLowerCase())
    .replace('ATest', '%41Test');
  const text = testClass('ATest', '\nfunction testA() { $this->fail(); }');
  await client.notify('textDocument/didOpen', { textDocument: { uri: spelled, languageId: 'php', version: 1, text } });
  const lenses = await client.request('textDocument/codeLens', {
    textDocument: { uri: pathToFileURL(join(real, file)).href },
  });
  expect(lenses.map(({ range }) => range.start.line)).toEqual([2, 4]);
  await client.run(lenses[1].command);
  const shown = await until(() =>
    client
      .all('textDocument/publishDiagnostics')
      .filter(({ diagnostics }) => diagnostics.length > 0)
      .at(-1),
  );
  expect(shown).toMatchObject({ uri: spelled, diagnostics: [{ code: 'test-failed' }] });
});

test("a suite's folder that does not exist is named", () => {
  expect(cli(makeProject('9.6', {}), 'list').stderr).toBe('phptest-ls: a suite names tests, which does not exist.\n');
});
