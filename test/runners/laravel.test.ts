// A real Laravel application.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeLaravelApp } from '../support/laravel.mjs';
import { installPackage } from '../support/package';
import { edit, optionsFor, run, scratchFolder, withPcov } from '../support/project';
import { needs } from '../support/tools/needs.mjs';

test('each worker gets a database file of its own', () => {
  const root = makeLaravelApp(scratchFolder(), { size: 4, files: { 'database/test.sqlite': '' } });
  edit(root, 'phpunit.xml', ':memory:', join(root, 'database/test.sqlite'));
  expect(run(root, '--parallel', '2').summary.counts).toEqual({ passed: 37 });
  expect(
    ['_test_1', '_test_2', ''].map((end) => readFileSync(join(root, `database/test.sqlite${end}`)).includes('books')),
  ).toEqual([true, true, false]);
});

test('a service, a view and a factory affect the tests that reach them, and a migration all that boot', () => {
  const root = makeLaravelApp(scratchFolder(), { size: 2, usesPest: true, settings: { php: withPcov } });
  run(root, '--affected');
  const after = (...change) => {
    edit(root, ...change);
    return run(root, '--affected').summary.counts;
  };
  expect(after('app/Services/BookService.php', 'return $item->stock', 'return 0 + $item->stock')).toEqual({
    passed: 4,
  });
  expect(after('resources/views/chairs/index.blade.php', 'yet', 'yet.')).toEqual({ passed: 2 });
  expect(after('database/factories/ChairFactory.php', '100', '101')).toEqual({ passed: 5 });
  expect(after('database/migrations/2025_01_01_000011_create_chairs_table.php', 'default(0)', 'default(1)')).toEqual({
    passed: 17,
    failed: 1,
  });
});

test('installed from `npm pack`, a lens in Neovim shows a failed assertion on its line, on PHPUnit and on Pest', () => {
  needs('neovim');
  const prefix = installPackage();
  for (const usesPest of [false, true]) {
    const root = makeLaravelApp(scratchFolder(), { usesPest });
    const file = 'tests/Feature/BookTest.php';
    edit(root, file, '3 left', '4 left');
    const lines = readFileSync(join(root, file), 'utf8').split('\n');
    const lineOf = (pattern) => lines.findIndex((line) => pattern.test(line));
    const script = `vim.opt.runtimepath:append([[${prefix}/node_modules/phptest-ls/clients/neovim]])
      require('phptest').setup()
      vim.cmd('edit ${file}')
      vim.wait(30000, function() return #vim.lsp.codelens.get(vim.fn.bufnr()) > 0 end)
      vim.api.nvim_win_set_cursor(0, { ${lineOf(/shows.the.stock/) + 1}, 0 })
      vim.lsp.codelens.run()
      vim.wait(30000, function() return #vim.diagnostic.get(0) > 0 end)
      for _, found in ipairs(vim.diagnostic.get(0)) do io.stdout:write(found.lnum, ' ', found.message, '\\n') end`;
    const options = optionsFor(root);
    const env = { ...options.env, PATH: `${prefix}/node_modules/.bin:${options.env.PATH}` };
    const { stdout } = spawnSync('nvim', ['--clean', '--headless', '-c', `lua ${script}`, '-c', 'qa!'], {
      ...options,
      env,
    });
    expect(stdout).toMatch(new RegExp(`^${lineOf(/4 left/)} .*4 left`, 's'));
  }
});
