// Data sets that are written in another file, or that only a run can tell, as an editor sees them.
import { expect, test } from 'vitest';
import { until } from '../../support/client.mjs';
import { makeProject } from '../../support/project';
import { actionsAt, editor, positionOf, read } from './editing';

const file = 'tests/ATest.php';
const providing = (code) => `<?php class ATest extends PHPUnit\\Framework\\TestCase {
/** @dataProvider rows */
function testA($total) { $this->assertEquals(1, $total); }
static function rows() { ${code} }
}`;

test('a required file has the lenses, hints and failures of its data sets', async () => {
  const data = 'data/totals.php';
  const root = makeProject('10.5', {
    [file]: providing(`return require '${data}';`),
    [data]: "<?php\nreturn [\n[1],\n'wrong' => [2],\n];",
  });
  const client = await editor(root, [data], { settings: { rowLenses: true } });
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
  expect((await client.ask('inlayHint', data, { range })).map(({ label }) => label)).toEqual([
    '#0',
    'total:',
    'total:',
  ]);
  const lenses = await client.ask('codeLens', data);
  expect(lenses.map((lens) => lens.range.start.line)).toEqual([2, 3]);
  expect(await client.run(lenses[0].command)).toMatchObject({ status: 'passed' });
  await client.run(lenses[1].command);
  expect(await until(() => client.diagnostics(data)[0])).toMatchObject({
    code: 'test-failed',
    range: { start: { line: 3 } },
  });
});

test('after a run, each data set from a folder is offered, the failed ones first, and runs alone', async () => {
  const root = makeProject('10.5', {
    [file]: providing("foreach (glob('totals/*') as $path) yield basename($path) => [file_get_contents($path)];"),
    'totals/a (1).txt': '1',
    'totals/b.txt': '2',
  });
  const client = await editor(root, [file]);
  const offeredAt = async (word) =>
    (await actionsAt(client, file, positionOf(read(root, file), word))).filter(({ title }) =>
      title.startsWith('Run data set'),
    );
  expect(await offeredAt('testA')).toEqual([]);
  await client.run({ command: 'phptest.run' });
  const offered = await offeredAt('testA');
  expect(offered.map(({ title }) => title)).toEqual(['Run data set "b.txt"', 'Run data set "a (1).txt"']);
  expect(await offeredAt('rows()')).toEqual(offered);
  const tree = JSON.stringify(await client.request('phptest/tests'));
  for (const { command } of offered) expect(tree).toContain(JSON.stringify(command.arguments[0].id));
  const statuses = [];
  for (const { command } of offered) statuses.push((await client.run(command)).status);
  expect(statuses).toEqual(['failed', 'passed']);
});
