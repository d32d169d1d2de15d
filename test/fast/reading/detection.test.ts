import { join, relative } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { frameworks } from '../../../server/frameworks/all';
import { rememberBanner, versionOf, versionsAllowedBy } from '../../../server/frameworks/phpunit/detection';
import { Workspace } from '../../../server/index/workspace';
import type { Settings } from '../../../server/project/settings';
import { scratchFolder, writeFiles } from '../../support/project';

afterEach(() => vi.unstubAllEnvs());

/** What is detected from these files, on a machine whose PATH has only the project's `global` folder. */
function detected(files, settings: Settings = {}, banner?: string) {
  const root = scratchFolder();
  writeFiles(root, { 'composer.json': '{}', ...files });
  vi.stubEnv('PATH', join(root, 'global'));
  vi.stubEnv('XDG_CACHE_HOME', join(root, '.cache'));
  if (banner) rememberBanner(root, banner);
  const workspace = new Workspace(frameworks, [root], settings);
  const project = workspace.projects.around(root);
  const runner = project.runner && relative(root, project.runner.path);
  return { runner, framework: workspace.frameworksOf(project).at(-1)?.conventions.name, ...versionOf(project) };
}

const requires = (name, constraint) => ({ 'composer.json': JSON.stringify({ 'require-dev': { [name]: constraint } }) });
const locks = (name, version, more = {}) => ({
  'composer.lock': JSON.stringify({ packages: [], 'packages-dev': [{ name, version, ...more }] }),
});
const installs = (version) => ({
  'vendor/bin/phpunit': '',
  'vendor/composer/installed.json': JSON.stringify({ packages: [{ name: 'phpunit/phpunit', version }] }),
});
const global = { 'global/phpunit': '' };
const pest = requires('pestphp/pest', '^3.8');

test.each<[string | undefined, string, object]>([
  ['vendor/bin/pest', 'Pest', { 'vendor/bin/pest': '', 'vendor/bin/phpunit': '' }],
  ['vendor/bin/phpunit', 'PHPUnit', { 'vendor/bin/phpunit': '', 'phpunit.phar': '', ...global }],
  [
    'tools/bin/phpunit',
    'PHPUnit',
    { 'composer.json': '{"config": {"bin-dir": "tools/bin"}}', 'tools/bin/phpunit': '' },
  ],
  ['bin/phpunit', 'PHPUnit', { 'bin/phpunit': '', 'vendor/bin/simple-phpunit': '' }],
  ['tools/phpunit-9.6.phar', 'PHPUnit', { 'tools/phpunit-9.6.phar': '', ...global }],
  ['global/phpunit', 'PHPUnit', { ...requires('phpunit/phpunit', '^11'), ...global }],
  [undefined, 'PHPUnit', {}],
  // PHPUnit cannot run Pest's tests, wherever it is found.
  [undefined, 'Pest', { ...pest, ...global }],
  [undefined, 'Pest', { ...pest, 'bin/phpunit': '', 'phpunit.phar': '' }],
  [undefined, 'Pest', { ...locks('pestphp/pest', 'v3.8.2'), ...global }],
])('the runner is %s, of %s, with %j', (runner, framework, files) => {
  expect(detected(files)).toMatchObject({ runner, framework });
});

test('behind a wrapper, the runner is where Composer will put it', () => {
  expect(detected({ ...pest, ...global }, { command: 'wrapper' }).runner).toBe('vendor/bin/pest');
});

test.each<[string, object, number[], boolean]>([
  ['installed.json', { ...installs('10.5.3'), ...locks('phpunit/phpunit', '11.5.0') }, [1005], true],
  ['composer.lock', { ...locks('phpunit/phpunit', '11.2.1'), ...requires('phpunit/phpunit', '^9') }, [1102], false],
  [
    'composer.lock',
    locks('phpunit/phpunit', 'dev-main', { extra: { 'branch-alias': { 'dev-main': '12.1-dev' } } }),
    [1201],
    false,
  ],
  ['constraint', { 'composer.lock': '{"packages', ...requires('phpunit/phpunit', '^9.6 || ^10') }, [906, 1005], false],
  ['constraint', pest, [1105], false],
  ['unknown', { 'phpunit.phar': '' }, [906, 1005, 1105, 1205, 1304], false],
])('the version by %s, with %j', (reason, files, possible, installed) => {
  expect(detected(files)).toMatchObject({ possible, installed, reason: expect.stringContaining(reason) });
});

test('the banner tells the version only where files leave it open, and the setting overrules both', () => {
  expect(detected({ 'phpunit.phar': '' }, {}, '9.5.28').possible).toEqual([905]);
  expect(detected(requires('phpunit/phpunit', '^9 || ^10'), {}, '10.4.1').possible).toEqual([1004]);
  expect(detected(locks('phpunit/phpunit', '11.5.0'), {}, '9.5.28').possible).toEqual([1105]);
  expect(detected(installs('11.5.0'), { phpunitVersion: 10 }, '9.5.28').possible).toEqual([1005]);
});

test.each([
  ['~9.5.0', [905]],
  ['10.1.*', [1001]],
  ['>=9 <11', [906, 1005]],
  ['9.0 - 11.2', [906, 1005, 1105]],
])('the constraint %s allows %j', (constraint, versions) => {
  expect(versionsAllowedBy(constraint)).toEqual(versions);
});
