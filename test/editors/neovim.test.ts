import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository, scratchFolder } from '../support/project';
import { needs } from '../support/tools/needs.mjs';
import { clients, inNeovim, makeHome, newer, oddGroup, oddTest, slowTest, snippet, tillTest } from './editor';

const config = snippet('Neovim');

const neovims = [
  ["The machine's Neovim", () => 'nvim'],
  ["Debian 13's Neovim", () => newer('nvim')],
];

test.each(neovims)(
  '%s shows a failure as a diagnostic, lens, sign, quickfix entry and output, until it is fixed',
  async (_, program) => {
    const seen = await inNeovim(
      config.replace('{ save = true }', ''),
      `open_cart_test()
    wait_for_lens(9, 'Run test')
    see('before', statusline())
    vim.cmd('PhpTest output')
    vim.cmd('11')
    see('failed', run('nearest'))
    see('diagnostic', diagnostic('test-failed').lnum + 1)
    wait_for_lens(9, 'failed')
    -- The signs are asked for apart from the lenses, so they may still say queued or running.
    see('signs', wait('signs', function() return (signs()[2] or ''):find('✗') and signs() end))
    see('quickfix', quickfix())
    see('output', buffer_text(vim.fn.bufnr('phptest://output')))
    vim.cmd('1 | wincmd j')
    see('top', vim.fn.getline('w0'))
    vim.fn.search('CartTest.php:11$')
    vim.cmd('normal \\r')
    see('followed', vim.fn.expand('%:t') .. ':' .. vim.fn.line('.'))

    vim.o.autowrite = true
    vim.cmd("silent 11s/'6'/'5'/")
    see('fixed', run('failed'))
    wait_for_lens(9, 'passed')
    wait('the sign', function() return signs()[1] == '9 ✓' end)
    see('left', #quickfix() + (diagnostic('test-failed') and 1 or 0))

    vim.fn.append(8, '    public function testNew(): void {}')
    vim.cmd('doautocmd TextChanged')
    wait_for_lens(9, 'Run test')
    wait_for_lens(10, 'passed')
    vim.cmd('PhpTest clear')
    wait('no signs', function() return #signs() == 0 end)
    see('cleared', statusline())`,
      makeHome(),
      program(),
    );
    expect(seen).toEqual({
      before: '',
      failed: '✗ 1 failed',
      diagnostic: 11,
      signs: ['7 ✗', '9 ✗'],
      quickfix: ["CartTest.php:11 testTotal: Failed asserting that two strings are equal. Expected '6', got '5'."],
      output: expect.stringContaining('PHPUnit 11.5'),
      top: '✗ Shop\\CartTest::testTotal (failed)',
      followed: 'CartTest.php:11',
      fixed: '✓ 1 passed',
      left: 0,
      cleared: '',
    });
  },
);

test.each(neovims)('%s saves before a lens runs, shows prints and details, and fires events', async (_, program) => {
  const seen = await inNeovim(
    config,
    `local fired = {}
    vim.api.nvim_create_autocmd('User', {
      pattern = { 'PhpTestResults', 'PhpTestRunFinished' },
      callback = function(event)
        local results = event.data and event.data.results or require('phptest').results()
        fired[event.match] = event.data and event.data.summary or results[#results].headline
      end,
    })
    vim.cmd('edit src/Till.php | silent 2s/42/43/ | split tests/TillTest.php | 3')
    wait_for_lens(3, 'Run class')
    see('run', finish(vim.lsp.codelens.run))
    see('results', fired.PhpTestResults)
    see('finished', fired.PhpTestRunFinished)
    vim.cmd('wincmd p')
    see('printed', wait('the print', function() return screen_line(2):match('» %d+') end))
    see('thrown', wait('the mark', function() return diagnostic('test-errored') end).lnum + 1)
    vim.cmd('wincmd p | 6')
    will_choose('Show the output')
    vim.lsp.buf.code_action()
    wait('the details', function() return vim.fn.bufname() == 'phptest://details' end)
    vim.fn.search('Till.php:3$')
    vim.cmd('normal \\r')
    see('followed', vim.fn.expand('%:t') .. ':' .. vim.fn.line('.'))`,
    makeHome(tillTest),
    program(),
  );
  expect(seen).toEqual({
    run: '✗ 1 errored, 1 passed',
    results: 'RuntimeException: jammed',
    finished: expect.stringMatching(/^1 errored, 1 passed$|jammed/),
    printed: '» 43',
    thrown: 3,
    followed: 'Till.php:3',
  });
});

test.each(neovims)('%s lists the failures of every run, and colours lenses by status', async (_, program) => {
  const seen = await inNeovim(
    config,
    `open_cart_test()
    local function colour_at(line)
      for _, namespace in pairs(vim.api.nvim_get_namespaces()) do
        for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, namespace, { line - 1, 0 }, { line - 1, -1 }, { details = true })) do
          local chunks = mark[4].virt_lines and mark[4].virt_lines[1] or mark[4].virt_text or {}
          for _, chunk in ipairs(chunks) do
            if chunk[1]:find('Run test') and chunk[2] ~= 'LspCodeLens' then return chunk[2] end
          end
        end
      end
    end
    wait_for_lens(9, 'Run test')
    see('columns', vim.tbl_map(function(lens) return (lens.lens or lens).range.start.character end, vim.lsp.codelens.get(vim.lsp.codelens.enable and { bufnr = 0 } or 0)))
    local function places() return vim.tbl_map(function(text) return text:match('^%S+') end, quickfix()) end
    vim.cmd('11')
    run('nearest')
    vim.cmd('16')
    run('nearest')
    see('after a pass', places())
    see('colours', wait('colours', function() vim.cmd('redraw!') return colour_at(15) and { colour_at(9), colour_at(15) } end))
    vim.fn.system({ 'phptest-ls', 'run', 'tests/OddTest.php' })
    see('after a terminal', wait('both', function() return #quickfix() == 2 and places() end))
    vim.cmd('split src/Cart.php')
    see('from the source', run('nearest'))
    see('said', wait('the message', function() return messages[#messages]:match('Ran .*') end))
    vim.cmd('close | 11')
    vim.fn.append(10, '        $more = 1;')
    -- An outdated failure moves to the end of the list.
    see('after an edit', wait('the edit', function() return quickfix()[#quickfix()]:match('^.*%(outdated%)') end))`,
    makeHome(oddTest),
    program(),
  );
  expect(seen).toEqual({
    columns: [0, 4, 4, 4, 4],
    'after a pass': ['CartTest.php:11'],
    colours: ['PhpTestFailed', 'PhpTestPassed'],
    'after a terminal': ['CartTest.php:11', 'OddTest.php:7'],
    'from the source': '✗ 1 errored, 1 failed, 2 passed',
    said: expect.stringContaining('CartTest.php'),
    'after an edit': 'CartTest.php:12 testTotal: (outdated)',
  });
});

test('each scope runs what it names, and names with spaces and percent signs complete', async () => {
  const seen = await inNeovim(
    config,
    `open_cart_test()
    local function completed(text) return vim.fn.getcompletion('PhpTest ' .. text, 'cmdline') end
    see('completions', { completed('a'), completed('suite '), completed('group 5'), completed('debug group 50% o') })
    vim.cmd('29')
    see('row', run('nearest'))
    see('file', run('file'))
    see('all', run('all'))
    will_choose('unit')
    see('suite', run('suite'))
    see('group', run('group ${oddGroup}'))
    see('quickfix', quickfix())
    vim.cmd('copen')
    see('last', run('last'))
    messages = {}
    vim.cmd('PhpTest file')
    vim.cmd('PhpTest nerest')
    see('refusals', messages)`,
    makeHome(oddTest),
  );
  expect(seen).toEqual({
    completions: [['affected', 'all'], ['unit'], [oddGroup], ['off (a|b)']],
    row: '✓ 1 passed',
    file: '✗ 1 errored, 1 failed, 2 passed',
    all: '✗ 1 errored, 2 failed, 2 passed',
    suite: '✗ 1 errored, 2 failed, 2 passed',
    group: '✗ 1 failed',
    quickfix: [
      expect.stringMatching(/^CartTest.php:11 /),
      expect.stringMatching(/^CartTest.php:21 /),
      'OddTest.php:7 testOdd: 100%s of %{x}',
    ],
    last: '✗ 1 failed',
    refusals: [
      'phptest: this buffer is not a PHP file',
      expect.stringContaining('"nerest" is not one of affected, all'),
    ],
  });
});

test('the quickfix list is left alone while Neovim exits, since changing it then can hang Neovim', async () => {
  const place = makeHome();
  const seen = await inNeovim(
    config,
    `open_cart_test()
    run('file')
    vim.cmd('copen')
    see('before', quickfix())
    local client = vim.lsp.get_active_clients()[1]
    vim.api.nvim_create_autocmd('VimLeave', { callback = function()
      wait('the end of the server', function() return not vim.lsp.get_client_by_id(client.id) end)
      vim.wait(100)
      vim.fn.writefile({ tostring(#vim.fn.getqflist()) }, vim.env.HOME .. '/after')
    end })`,
    place,
  );
  expect(seen.before).toHaveLength(2);
  expect(readFileSync(join(place.home, 'after'), 'utf8')).toBe('2\n');
});

test('output comes while the run goes on, and stop ends it', async () => {
  const seen = await inNeovim(
    config,
    `vim.cmd('edit slow/SlowTest.php')
    wait_for_lens(4, 'Run test')
    vim.cmd('PhpTest file')
    wait('the test start', function() return vim.fn.filereadable('slow/started') == 1 end)
    vim.cmd('PhpTest output')
    wait('output', function() return buffer_text(vim.fn.bufnr('phptest://output')):find('PHPUnit') end)
    see('during', statusline())
    wait('the sign', function() return signs()[2] == '4 ●' end)
    vim.cmd('PhpTest stop')
    wait('the stop', function() return not statusline():find('running') end)
    see('after', statusline())
    vim.cmd('wincmd j | normal q')
    see('windows', vim.fn.winnr('$'))`,
    makeHome(slowTest),
  );
  expect(seen).toEqual({ during: 'running, 0 done', after: expect.stringMatching(/^✗ .*aborted/), windows: 1 });
});

test('beside intelephense, each server answers for its own, and commands go to ours alone', async () => {
  const place = makeHome();
  place.addIntelephense();
  const seen = await inNeovim(
    config,
    `open_cart_test()
    local settings = { telemetry = { enabled = false }, stubs = {} }
    local id = vim.lsp.start_client({
      name = 'intelephense',
      cmd = { 'intelephense', '--stdio' },
      root_dir = vim.fn.getcwd(),
      settings = { intelephense = settings },
    })
    vim.lsp.buf_attach_client(0, id)
    local main, asked = wait('intelephense', function() return attached('intelephense') end), {}
    wait('its index', function()
      local answer = vim.lsp.buf_request_sync(0, 'textDocument/definition', {
        textDocument = { uri = vim.uri_from_bufnr(0) },
        position = { line = 22, character = 36 },
      }) or {}
      return vim.inspect(answer[id]):find('src/Cart.php')
    end)
    local request = main.request
    main.request = function(...)
      vim.list_extend(asked, vim.tbl_filter(function(given) return type(given) == 'string' end, { ... }))
      return request(...)
    end

    vim.cmd('9')
    see('lens', finish(vim.lsp.codelens.run))
    see('command', run('last'))
    see('provider', go_to_definition(14, 24))
    vim.api.nvim_win_set_cursor(0, { 20, 18 })
    will_choose('testTotal')
    vim.lsp.buf.code_action()
    wait('the fix', function() return not diagnostic('depends-not-found') end)
    see('fixed', vim.fn.getline(20))
    vim.cmd('silent write')
    see('source', go_to_definition(23, 36))
    see('asked', asked)`,
    place,
  );
  expect(seen).toMatchObject({
    lens: '✗ 1 failed',
    command: '✗ 1 failed',
    provider: 'CartTest.php:26',
    fixed: '    /** @depends testTotal */',
    source: 'Cart.php:7',
  });
  expect(seen.asked).toContain('textDocument/definition');
  expect(seen.asked.join()).not.toMatch(/executeCommand|phptest/);
});

test('the lazy.nvim spec loads the plugin from its subfolder after start-up, with its help and health', async () => {
  const place = makeHome({ 'composer.json': '{}' });
  rmSync(join(place.home, 'bin/phptest-ls'));
  const seen = await inNeovim(
    '',
    `vim.cmd('edit tests/CartTest.php')
    local spec = (function() ${snippet('With lazy.nvim')} end)()
    spec.config({ dir = ${JSON.stringify(repository)} })
    wait_for_lens(9, 'Run test')
    vim.cmd('9')
    see('run', run('nearest'))
    see('root', require('phptest.root')(vim.fn.getcwd() .. '/vendor/phpunit/phpunit/src/Framework/Assert.php'))
    vim.cmd('help :PhpTest')
    see('help', vim.fn.expand('%:t'))
    vim.cmd('checkhealth phptest')
    see('health', buffer_text(0))`,
    place,
  );
  expect(seen).toMatchObject({ run: '✗ 1 failed', root: place.root, help: 'phptest.txt' });
  expect(seen.health).toMatch(/OK.*doctor.*11\.5/s);
  expect(seen.health).not.toContain('ERROR');
});

test("a server's signs and status go when it exits, and the next file starts another", async () => {
  const seen = await inNeovim(
    config,
    `open_cart_test()
    run('file')
    wait('signs', function() return signs()[1] end)
    vim.lsp.stop_client(attached('phptest').id)
    -- A server that is shutting down refuses requests, which clears the signs before it has gone.
    wait('the exit', function() return #require('phptest.server').clients() == 0 end)
    wait('no signs', function() return #signs() == 0 end)
    see('exited', statusline())
    vim.cmd('edit tests/OddTest.php')
    wait_for_lens(5, 'Run test')
    see('again', run('file'))`,
    makeHome(oddTest),
  );
  expect(seen).toEqual({ exited: '', again: '✗ 1 failed' });
});

test('a missing server is named by the command and by the health check', async () => {
  const seen = await inNeovim(
    config.replace('save = true', "cmd = { 'no-such-server' }"),
    `vim.cmd('edit tests/CartTest.php | PhpTest all')
    see('message', messages[#messages])
    vim.cmd('checkhealth phptest')
    see('health', buffer_text(0))`,
  );
  expect(seen.message).toContain('no-such-server is not executable');
  expect(seen.health).toMatch(/ERROR.*no-such-server is not executable/);
});

test('the help tags, which no plugin manager makes for a subfolder, are current', () => {
  needs('neovim');
  const copy = scratchFolder();
  cpSync(join(clients, 'neovim/doc/phptest.txt'), join(copy, 'phptest.txt'));
  execFileSync('nvim', ['--headless', '--clean', '-c', 'helptags .', '-c', 'quit'], { cwd: copy });
  expect(readFileSync(join(clients, 'neovim/doc/tags'), 'utf8')).toBe(readFileSync(join(copy, 'tags'), 'utf8'));
});
