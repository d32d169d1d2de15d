import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { findOnPath } from '../../../server/environments/host-php';
import { startClient, until } from '../../support/client.mjs';
import {
  bin,
  makeProject,
  optionsFor,
  passes,
  phpunitXml,
  testClass,
  withPcov,
  writeFiles,
} from '../../support/project';
import { needs } from '../../support/tools/needs.mjs';

const markup = '</td></script><img src=x onerror="document.title=1"> &amp;';
const project = () =>
  makeProject('11.5', {
    '.phptest.json': JSON.stringify({ php: withPcov }),
    'phpunit.xml': phpunitXml.replace('<phpunit', '<phpunit bootstrap="src/greet.php"'),
    'src/greet.php': '<?php function greet($name) {\nif ($name === "")\nreturn "nobody";\nreturn "Hello\\n$name";\n}',
    'tests/GreetingTest.php': testClass(
      'GreetingTest',
      `function testIsQuick() ${passes}
       static function names() { return ['${markup}' => ['<b>Ann</b>']]; }
       /** @dataProvider names */ function testGreetsByName($name) { echo $name; $this->assertSame("Hello\\nAnn", greet($name)); }
       function testWaitsItsTurn() { while (!is_file('go')) usleep(20000); usleep(200000); $this->assertTrue(true); }`,
    ),
  });

async function opened(url) {
  needs('chromium');
  const browser = await chromium.launch({ executablePath: findOnPath('chromium') ?? 'chromium' });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  await page.goto(url);
  const shows = (text) => page.locator('h1', { hasText: text }).waitFor();
  return { page, requests, shows };
}

test('run --html refreshes while the run goes on, keeps markup as text, sorts and filters', async () => {
  const root = project();
  const child = spawn(process.execPath, [bin, 'run', '--coverage', '--html', 'out/report.html'], optionsFor(root));
  onTestFinished(() => void child.kill());
  await until(() => existsSync(join(root, 'out/report.html')));
  const url = pathToFileURL(join(root, 'out/report.html')).href;
  const { page, requests, shows } = await opened(url);
  await shows('Running: 1 failed, 1 passed');
  writeFiles(root, { go: '' });
  await shows('Failed: 1 failed, 2 passed');

  expect(await page.locator('article h3').textContent()).toContain(
    `testGreetsByName with data set "${markup}" (failed)`,
  );
  expect(await page.locator('article pre').allTextContents()).toEqual([
    expect.any(String),
    expect.stringContaining("-Ann'\n+<b>Ann</b>'"),
    expect.stringMatching(/<\/script>.*^> 6 \| .*testGreetsByName/ms),
    '<b>Ann</b>',
  ]);
  expect([await page.locator('img, b').count(), [...new Set(requests)]]).toEqual([0, [url]]);
  expect(await page.locator('#coverage tr').last().innerText()).toMatch(/src\/greet.php\s+66%\s+2\/3/);
  expect(await page.locator('li').first().textContent()).toBe('✓ Is quick');
  const order = async () =>
    (await page.locator('#durations td:first-child').allTextContents())
      .map((name) => /::test(.)/.exec(name)[1])
      .join('');
  expect((await order())[0]).toBe('W');
  expect(await page.locator('#durations .bar').first().getAttribute('style')).toBe('width:100.0%');
  await page.getByRole('button', { name: 'Test' }).click();
  await page.reload();
  expect(await order()).toBe('GIW');
  const visible = () =>
    Promise.all(['article', '#durations tbody tr', 'li'].map((kind) => page.locator(`${kind}:visible`).count()));
  await page.getByRole('searchbox').fill('greeting QUICK');
  expect((await visible()).slice(1)).toEqual([1, 1]);
  await page.getByRole('searchbox').fill('');
  await page.getByRole('combobox').selectOption('failed');
  await page.reload();
  expect(await visible()).toEqual([1, 1, 1]);
  await page.getByRole('searchbox').fill('no such test');
  expect([await visible(), await page.getByText('No test matches.').isVisible()]).toEqual([[0, 0, 0], true]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
});

test('showReport asks the client to open the page, which follows the run', async () => {
  const root = project();
  const asked = [];
  const answer = (method, params) => asked.push({ method, ...params }) && { success: true };
  const client = await startClient(root, { answer, capabilities: { window: { showDocument: { support: true } } } });
  onTestFinished(client.close);
  await client.execute('phptest.run', []);
  await until(() => client.all('phptest/testResult').length > 0);
  const { uri } = await client.execute('phptest.showReport');
  const { shows } = await opened(uri);
  await shows('Running');
  writeFiles(root, { go: '' });
  await shows('Failed: 1 failed, 2 passed');
  expect(asked).toEqual([{ method: 'window/showDocument', uri, external: true, takeFocus: true }]);
});
