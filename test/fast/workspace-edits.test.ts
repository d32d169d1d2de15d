import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { upFrom } from '../../server/base/disk';
import { frameworks } from '../../server/frameworks/all';
import { Workspace } from '../../server/index/workspace';
import { scratchFolder, writeFiles } from '../support/project';
import '../support/settings-schema';

const php = (code) => `<?php namespace App; ${code}`;
const testCase = '\\PHPUnit\\Framework\\TestCase';
const config = (entries, attributes = '') =>
  `<phpunit xmlns:xi="http://www.w3.org/2001/XInclude" ${attributes}><testsuite name="all">${entries}</testsuite></phpunit>`;
const testsNamed = (name) => [
  php(`class ${name} extends Base { use Shared; /** @dataProvider rows */ function testOwn($a) {} }`),
  php(`class ${name} extends ${testCase} { function testPlain() {} }`),
  php(`class ${name} extends Base { function testHalfTyped() { if (`),
];
const parts = [
  php(`abstract class Base extends ${testCase} { function testOne() {} static function rows() { return [[1]]; } }`),
  php(`abstract class Base extends ${testCase} { static function rows() { return ['a' => [1], 'b' => [2]]; } }`),
  php('trait Shared { function testShared() {} }'),
  php(''),
];

/** Each file with the texts that it can have. It starts with the first. */
const texts: Record<string, string[]> = {
  'tests/ATest.php': testsNamed('ATest'),
  'tests/deep/BTest.php': testsNamed('BTest'),
  'more/CTest.php': testsNamed('CTest'),
  'src/Base.php': parts,
  'tests/support/parts.php': parts.toReversed(),
  'boot/parts.php': parts.slice(2).concat(parts),
  'boot/start.php': ['<?php', "<?php require __DIR__ . '/../tests/support/parts.php';"],
  'composer.json': ['{"autoload": {"psr-4": {"App\\\\": "src"}}}', '{"autoload": {"psr-4": {"Lib\\\\": "lib"}}}', '{}'],
  'phpunit.xml': [
    config('<directory>tests</directory>', 'bootstrap="boot/start.php"'),
    config('<directory>t*</directory><exclude>tests/deep</exclude>'),
    config('<xi:include href="build/part.xml"/>'),
  ],
  'build/part.xml': ['<directory>more</directory>', '<directory>tests</directory>'],
  'build/phpunit.xml': [config('<directory>../more</directory>'), config('<directory>../tests/deep</directory>')],
  '.gitignore': ['', 'build'],
  '.phptest.json': ['{}', '{"configuration": "build"}', '{"exclude": ["build"]}'],
};
const names = Object.keys(texts);
const phpNames = names.filter((name) => name.endsWith('.php'));

const edit = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('save'), name: fc.constantFrom(...names), text: fc.nat(11) }) },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constant('type'), name: fc.constantFrom(...phpNames), text: fc.nat(11) }),
  },
  fc.record({ kind: fc.constant('close'), name: fc.constantFrom(...phpNames), text: fc.constant(0) }),
  fc.record({
    kind: fc.constant('remove'),
    name: fc.constantFrom(...names, 'tests', 'tests/deep', 'build', 'boot', 'src'),
    text: fc.constant(0),
  }),
);

function answersOf(workspace: Workspace, root: string) {
  const described = ({ id, project, dataSets }) => [id, project.root, dataSets()?.map(({ name }) => name)].join(' ');
  return {
    projects: workspace
      .allProjects()
      .map((project) => [project.root, project.config?.path, workspace.suiteFiles(project)]),
    all: workspace.allTests().map(described).sort(),
    byFile: phpNames.map((name) => workspace.testsIn(join(root, name)).tests.map(described)),
  };
}

test('after any series of edits, in buffers and on disk, the workspace answers as a fresh one does', () => {
  const scratch = scratchFolder();
  let count = 0;
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 12, size: 'max' }), (edits) => {
    const root = join(scratch, String(count++));
    writeFiles(root, Object.fromEntries(names.map((name) => [name, texts[name]?.[0]])));
    const workspace = new Workspace(frameworks, [root]);
    const buffers = new Map<string, string>();
    expect(answersOf(workspace, root).all.length).toBeGreaterThan(5);
    for (const { kind, name, text: choice } of edits) {
      const path = join(root, name);
      const options = texts[name] ?? [];
      const text = options[choice % options.length] ?? '';
      if (kind === 'type') buffers.set(path, text);
      if (kind === 'close') buffers.delete(path);
      if (kind === 'type' || kind === 'close') workspace.setBuffer(path, buffers.get(path));
      else {
        // A watcher names the outermost folder that is new.
        const reported = [...upFrom(dirname(path))].findLast((folder) => !existsSync(folder)) ?? path;
        if (kind === 'save') writeFiles(root, { [name]: text });
        else rmSync(path, { recursive: true, force: true });
        workspace.changedOnDisk([reported]);
      }
      const fresh = new Workspace(frameworks, [root]);
      for (const [open, buffer] of buffers) fresh.setBuffer(open, buffer);
      expect(answersOf(workspace, root)).toEqual(answersOf(fresh, root));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});
