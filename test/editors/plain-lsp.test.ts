import { expect, test } from 'vitest';
import { inEmacs, inNeovim, snippet } from './editor';

test('Neovim without the plugin runs a lens, shows the failure until it is fixed, and jumps to a provider', async () => {
  const seen = await inNeovim(
    snippet('Neovim without the plugin'),
    `open_cart_test()
    local function run_lens()
      vim.api.nvim_win_set_cursor(0, { 9, 0 })
      vim.cmd([[normal \\t]])
    end
    wait_for_lens(9, 'Run test')
    run_lens()
    see('failure', wait('the failure', function() return diagnostic('test-failed') end).lnum + 1)
    vim.cmd("silent 11s/'6'/'5'/ | silent write")
    run_lens()
    wait('the pass', function() return messages[#messages] == 'LSP[phptest] phptest: 1 passed'
      or vim.fn.execute('messages'):find('1 passed') end)
    vim.cmd('doautocmd CursorHold')
    wait_for_lens(9, 'passed')
    see('fixed', not diagnostic('test-failed'))
    see('provider', go_to_definition(14, 24))`,
  );
  expect(seen).toEqual({ failure: 11, fixed: true, provider: 'CartTest.php:26' });
});

test.each(['eglot', 'lsp-mode'])('%s without the package runs a code action and shows the failure', async (client) => {
  const seen = await inEmacs(
    snippet(`${client} without the package`),
    `(open-cart-test '${client})
    (go 11)
    (code-action "Run test")
    (see 'failure (wait (diagnostic-line "Failed asserting")))`,
  );
  expect(seen).toEqual({ failure: 11 });
});
