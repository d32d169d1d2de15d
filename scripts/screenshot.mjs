// Makes docs/neovim.png: Debian 13's Neovim in tmux, on a small project, with the screen drawn by headless Chromium.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { loadsDump } from '../test/support/applications/var-dumper.mjs';
import { copyDemo, until } from '../test/support/client.mjs';

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const [columns, rows] = [160, 33];
const cell = { width: 9, height: 19 };
const margin = 12;
const plain = { color: '#c0caf5', background: '#1a1b26' };

const till = `<?php

namespace Shop;

final class Till
{
    public static function receipt(array $prices): array
    {
        dump(count($prices));
        return ['items' => count($prices), 'total' => max($prices)];
    }

    public static function rate(string $currency): float
    {
        throw new \\DomainException("No rate for $currency");
    }
}
`;

const tillTest = `<?php

namespace Shop;

require_once __DIR__ . '/../src/Till.php'; ${loadsDump}

final class TillTest extends \\PHPUnit\\Framework\\TestCase
{
    public function testCounts(): void
    {
        $this->assertCount(2, Till::receipt([4]));
    }

    public function testAddsUp(): void
    {
        $receipt = ['items' => 2, 'total' => 5];
        $this->assertSame($receipt, Till::receipt([2, 3]));
    }

    public function testConverts(): void
    {
        $this->assertSame(1.1, Till::rate('EUR'));
    }
}
`;

const init = `
vim.o.scrolloff = 0
vim.opt.runtimepath:append([[${inRepository('clients/neovim')}]])
require('phptest').setup({ cmd = { [[${inRepository('dist/phptest-ls.cjs')}]], '--stdio' } })
vim.cmd([[
  colorscheme vim
  set termguicolors number signcolumn=yes noruler nowrap
  highlight Comment guifg=#7f88b3
  highlight LineNr guifg=#565f89
  highlight SignColumn guibg=NONE
  highlight StatusLine gui=NONE guibg=#3b4261
  highlight StatusLineNC gui=NONE guibg=#292e42
  highlight QuickFixLine guibg=#292e42
  highlight DiagnosticError guifg=#f7768e
  highlight DiagnosticInfo guifg=#7dcfff
  highlight DiagnosticOk guifg=#9ece6a
  highlight Normal guibg=NONE
  highlight link LspCodeLens Comment
  highlight Statement gui=NONE guifg=#bb9af7
  highlight Type gui=NONE guifg=#7aa2f7
  highlight Constant guifg=#9ece6a
  highlight Identifier guifg=#7dcfff
  highlight PreProc guifg=#bb9af7
  highlight Special guifg=#89ddff
]])
vim.o.statusline = " %f %= %{v:lua.require'phptest'.status()} "
`;

/** With 'termguicolors', Neovim's colours are all given as red, green and blue. */
function restyled(style, codes) {
  const [code, _, red, green, blue] = codes;
  if (code === undefined) return style;
  if (code === 38 || code === 48)
    return restyled(
      { ...style, [code === 38 ? 'color' : 'background']: `rgb(${red},${green},${blue})` },
      codes.slice(5),
    );
  const changes = { 0: plain, 39: { color: plain.color }, 49: { background: plain.background } };
  return restyled({ ...style, ...changes[code] }, codes.slice(1));
}

function htmlOf(screen) {
  let style = plain;
  const cells = screen.split('\x1b[').flatMap((piece, index) => {
    const [, codes, text] = index === 0 ? ['', undefined, piece] : /^([\d;:]*)m(.*)$/s.exec(piece);
    if (codes !== undefined) style = restyled(style, codes.split(';').map(Number));
    return [...text].map((character) =>
      character === '\n'
        ? '<br>'
        : `<i style="color:${style.color};background:${style.background}">&#${character.codePointAt(0)};</i>`,
    );
  });
  return `<!doctype html><style>
    body { margin: ${margin}px; background: ${plain.background}; font: 15px/${cell.height}px "DejaVu Sans Mono"; white-space: pre }
    i { display: inline-block; vertical-align: top; width: ${cell.width}px; height: ${cell.height}px; font-style: normal }
  </style><body>${cells.join('')}`;
}

const home = mkdtempSync(join(tmpdir(), 'phptest-'));
const env = { PATH: process.env.PATH, HOME: home, LC_ALL: 'C.UTF-8' };
const run = (program, ...args) => execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe' });
const tmux = (...args) => run('tmux', '-S', join(home, 'tmux'), ...args);
const shown = (text) => until(() => tmux('capture-pane', '-p').includes(text));

const root = copyDemo(join(home, 'shop'));
writeFileSync(join(home, 'init.lua'), init);
writeFileSync(join(root, 'src/Till.php'), till);
writeFileSync(join(root, 'tests/TillTest.php'), tillTest);
const neovim = [
  inRepository('fixtures/newer-editors/bin/nvim'),
  '-n',
  '-u',
  join(home, 'init.lua'),
  'tests/TillTest.php',
];
tmux('new-session', '-d', '-x', columns, '-y', rows, '-c', root, ...neovim);
try {
  await shown('Run test');
  tmux('send-keys', ':PhpTest file', 'Enter');
  await shown('✓ passed');
  await shown('✗ 1 errored');
  tmux(
    'send-keys',
    ':below 12split src/Till.php | normal 5Gzt',
    'Enter',
    ':wincmd p | normal 7Gzt',
    'Enter',
    ':echo',
    'Enter',
  );
  await shown('» 1');
  await until(() => !/<\?php|:echo|:wincmd/.test(tmux('capture-pane', '-p')));
  writeFileSync(join(home, 'screen.html'), htmlOf(tmux('capture-pane', '-p', '-e', '-N').trimEnd()));
  run(
    'chromium',
    '--headless',
    '--no-sandbox',
    '--disable-background-networking',
    '--hide-scrollbars',
    `--window-size=${columns * cell.width + 2 * margin},${rows * cell.height + 2 * margin}`,
    `--screenshot=${inRepository('docs/neovim.png')}`,
    pathToFileURL(join(home, 'screen.html')).href,
  );
} finally {
  tmux('kill-server');
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
