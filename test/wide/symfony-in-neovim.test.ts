// Installed from `npm pack`, a lens in Neovim gives the bare runner's verdict three times running.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeSymfonyApp } from '../support/applications/symfony.mjs';
import { installPackage } from '../support/package';
import { edit, optionsFor, phpunit, scratchFolder } from '../support/project';

const file = 'tests/Controller/BookControllerTest.php';

test.each(['9.6', '11.5'])('in a Symfony application on PHPUnit %s', (version) => {
  const prefix = installPackage();
  const root = makeSymfonyApp(scratchFolder(), { phpunit: version });
  edit(root, file, '3 left', '4 left');
  const lines = readFileSync(join(root, file), 'utf8').split('\n');
  const lineOf = (text) => lines.findIndex((line) => line.includes(text));
  const names = ['testListsItems', 'testShowsTheStock'];
  const bare = names.map((name) => (phpunit(root, '--filter', name).status === 0 ? 'passed' : 'failed'));
  expect(bare).toEqual(['passed', 'failed']);

  const script = `vim.opt.runtimepath:append([[${prefix}/node_modules/phptest-ls/clients/neovim]])
    require('phptest').setup()
    local finished
    require('phptest.events').listen(function(event, data)
      if event == 'RunFinished' then finished = data end
    end)
    vim.cmd('edit ${file}')
    for _, line in ipairs({ ${names.flatMap((name) => Array(3).fill(lineOf(name) + 1))} }) do
      vim.wait(30000, function() return #vim.lsp.codelens.get(vim.fn.bufnr()) > 0 end)
      vim.api.nvim_win_set_cursor(0, { line, 0 })
      finished = false
      vim.lsp.codelens.run()
      vim.wait(60000, function() return finished ~= false end)
      vim.wait(1500)
      local at = vim.tbl_map(function(found) return found.lnum end, vim.diagnostic.get(0))
      io.stdout:write(finished.status, ' ', table.concat(at, ','), '\\n')
    end`;
  const options = optionsFor(root);
  const env = { ...options.env, PATH: `${prefix}/node_modules/.bin:${options.env.PATH}` };
  const { stdout } = spawnSync('nvim', ['--clean', '--headless', '-c', `lua ${script}`, '-c', 'qa!'], {
    ...options,
    env,
  });
  expect(stdout).toBe('passed \n'.repeat(3) + `failed ${lineOf('4 left')}\n`.repeat(3));
});
