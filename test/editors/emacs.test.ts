import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { group, passes, phpunitXml, scratchFolder, testClass } from '../support/project';
import { needs } from '../support/tools/needs.mjs';
import { clients, inEmacs, makeHome, newer, oddGroup, oddTest, slowTest, snippet, tillTest } from './editor';

test('the package is clean under the byte compiler and checkdoc', () => {
  needs('emacs-nox', 'elpa-eglot', 'elpa-lsp-mode');
  const cwd = scratchFolder();
  cpSync(join(clients, 'emacs'), cwd, { recursive: true });
  const files = readdirSync(cwd).filter((name) => name.endsWith('.el'));
  // The files for lsp-mode and eglot are not compiled where they are installed, but must be as clean.
  for (const path of files.map((name) => join(cwd, name)))
    writeFileSync(path, readFileSync(path, 'utf8').replace('; no-byte-compile: t', ''));
  const checkdoc = ['--eval', '(mapc (function checkdoc-file) (file-expand-wildcards "*.el"))'];
  const { stderr } = spawnSync('emacs', ['--batch', '-L', '.', ...checkdoc, '-f', 'batch-byte-compile', ...files], {
    cwd,
    encoding: 'utf8',
  });
  expect(stderr.replace(/^Loading .*\n/gm, '')).toBe('');
  expect(readdirSync(cwd)).toEqual(expect.arrayContaining(files.map((name) => `${name}c`)));
});

test('the package installs as it stands, and its commands load it', () => {
  const home = scratchFolder();
  cpSync(join(clients, 'emacs'), join(home, 'phptest'), { recursive: true });
  const emacs = (code) =>
    spawnSync(newer('emacs'), ['--batch', '--eval', `(progn (package-initialize) ${code})`], {
      env: { ...process.env, HOME: home },
      encoding: 'utf8',
    });
  // Emacs writes phptest-pkg.el itself, and then warns of it.
  expect(emacs('(package-install-file "~/phptest")')).toMatchObject({
    status: 0,
    stderr: expect.not.stringMatching(/^(?!phptest-pkg).*(?:Warning|Error)/m),
  });
  const autoloaded =
    "(mapcar (lambda (name) (autoloadp (symbol-function name))) '(phptest-tree phptest-run-all phptest-mode))";
  expect(emacs(`(princ ${autoloaded})`).stdout).toBe('(t t t)');
});

test.each([
  ['lsp-mode', "the machine's Emacs", () => 'emacs'],
  ['eglot', "Debian 13's Emacs", () => newer('emacs')],
])('with %s in %s, the tree folds, runs and visits, and prints and details show', async (client, _, program) => {
  const seen = await inEmacs(
    `${snippet(client)}(setq phptest-save-before-run t)`,
    `(open-cart-test '${client})
    (go 11)
    (see 'action (finish (lambda () (code-action "Run test"))))
    (see 'diagnostic (wait (diagnostic-line "Failed asserting")))
    (visit "src/Till.php")
    (wait phptest-mode)
    (edit 2 "42" "43")
    (press "C-c t v")
    (cl-flet ((find (text) (wait (progn (goto-char (point-min)) (search-forward text nil t)))))
      (find "· TillTest")
      (press "r")
      (find "✓ testCounts")
      (find "✗ testOpens")
      (find "CartTest")
      (press "TAB")
      (see 'tree (buffer-string))
      (find "testOpens")
      (press "o")
      (see 'details (with-current-buffer (wait (get-buffer "*PHP test details*")) (buffer-string)))
      (pop-to-buffer "*PHP test tree*")
      (press "RET")
      (see 'visited (format "%s:%d" (buffer-name) (line-number-at-pos))))
    (with-current-buffer "Till.php" (see 'printed (wait (lens 2 "»"))))`,
    // The eglot of Emacs 30 shows no diagnostics in a file whose path has a character outside ASCII.
    makeHome(tillTest, 'my shop'),
    program(),
  );
  expect(seen).toEqual({
    action: ' Test[1 failed]',
    diagnostic: 11,
    tree: expect.stringMatching(
      /▸ . CartTest\n.*▾ ✗ TillTest\n +✓ testCounts\n +✗ testOpens {2}RuntimeException: jammed/s,
    ),
    details: expect.stringMatching(/jammed\n +at .*Till.php:3/),
    visited: 'TillTest.php:6',
    printed: '» 43',
  });
});

test('the tree shows two projects with the same names apart, with groups, and runs a class in only one', async () => {
  const inside = {
    'inner/phpunit.xml': phpunitXml,
    'inner/tests/CartTest.php': testClass('CartTest', `${group('slow')} function testInner() ${passes}`).replace(
      'App',
      'Shop',
    ),
  };
  const seen = await inEmacs(
    snippet('eglot'),
    `(open-cart-test 'eglot)
    (press "C-c t v")
    (cl-flet ((find (text) (wait (progn (goto-char (point-min)) (search-forward text nil t)))))
      (find "CartTest @slow")
      (press "r")
      (find "✓ testInner")
      (see 'tree (buffer-string)))`,
    makeHome(inside, 'shop'),
  );
  expect(seen.tree).toMatch(/^▾ · shop\n.*· testTotal.*\n▾ ✓ shop\/inner\n/s);
});

describe.each(['lsp-mode', 'eglot'])('%s', (client) => {
  const config = snippet(client);

  test('a clicked lens shows the failure until it is fixed; a provider is found and a typo mended', async () => {
    const seen = await inEmacs(
      config,
      `(open-cart-test '${client})
      (see 'failed (finish (lambda () (click (wait (lens 9 "Run test"))))))
      (see 'diagnostic (wait (diagnostic-line "Failed asserting")))
      (wait (lens 9 "failed"))
      (see 'output (with-current-buffer (window-buffer (get-buffer-window "*PHP tests*"))
                     (and (derived-mode-p 'compilation-mode) (buffer-string))))
      (see 'top (with-current-buffer "*PHP tests*" (string (char-after (window-start (get-buffer-window))))))
      (edit 11 "'6'" "'5'")
      (let ((compilation-ask-about-save nil)) (see 'fixed (run "x")))
      (wait (and (lens 9 "passed") (not (diagnostic-line "Failed asserting"))))
      (see 'provider (go-to-definition 14 24))
      (go 20 18)
      (code-action "testTotal")
      (see 'mended (buffer-substring (progn (go 20) (point)) (line-end-position)))
      (edit 8 "{" "{\\n    public function testNew(): void {}")
      (wait (and (lens 9 "Run test") (lens 10 "passed")))
      (phptest-clear-results)
      (wait (and (lens 10 "Run test") (not (lens 10 "passed")) (not (lens 10 "outdated"))))
      (see 'cleared (lighter))`,
    );
    expect(seen).toEqual({
      failed: ' Test[1 failed]',
      diagnostic: 11,
      output: expect.stringContaining('PHPUnit 11.5'),
      top: '✗',
      fixed: ' Test[1 passed]',
      provider: 'CartTest.php:26',
      mended: '    /** @depends testTotal */',
      cleared: ' Test',
    });
  });

  test('each command runs what it names, settings arrive, and a run stops from the output buffer', async () => {
    const seen = await inEmacs(
      `${config}(setq phptest-settings '(:rowLenses t))`,
      `(open-cart-test '${client})
      (wait (lens 29 "Run data set"))
      (go 29)
      (save-restriction
        (narrow-to-region (point) (point-max))
        (see 'row (run "t")))
      (see 'file (run "f"))
      (see 'all (run "a"))
      (let ((completing-read-function (lambda (prompt names &rest _) (see prompt (vconcat names)) (car names))))
        (see 'suite (run "s"))
        (see 'group (run "g")))
      (see 'last (run "l"))
      (visit "slow/SlowTest.php")
      (wait phptest-mode)
      (press "C-c t f")
      (wait (file-exists-p "started"))
      (see 'during (wait (and (string-search "running" (lighter)) (lighter))))
      (with-current-buffer "*PHP tests*" (press "C-c C-k"))
      (see 'stopped (wait (and (not (string-search "running" (lighter))) (lighter))))`,
      makeHome({ ...oddTest, ...slowTest }),
    );
    expect(seen).toEqual({
      row: ' Test[1 passed]',
      file: ' Test[1 errored, 1 failed, 2 passed]',
      all: ' Test[1 errored, 2 failed, 2 passed]',
      'Suite: ': ['unit'],
      suite: ' Test[1 errored, 2 failed, 2 passed]',
      'Group: ': [oddGroup],
      group: ' Test[1 failed]',
      last: ' Test[1 failed]',
      during: ' Test[running]',
      stopped: expect.stringContaining('aborted'),
    });
  });
});

test('lsp-mode beside intelephense: each server answers for its own, and commands go to ours alone', async () => {
  const place = makeHome();
  place.addIntelephense();
  const seen = await inEmacs(
    snippet('lsp-mode'),
    `(defvar receivers nil)
    (advice-add 'lsp--send-request-async :before
                (lambda (body &rest _)
                  (when (equal (plist-get body :method) "workspace/executeCommand")
                    (setq receivers (vconcat receivers (mapcar #'lsp--workspace-server-id (lsp-workspaces)))))))
    (open-cart-test 'lsp-mode)
    (wait (= 2 (cl-count 'initialized (lsp-workspaces) :key #'lsp--workspace-status)))
    (see 'lens (finish (lambda () (click (wait (lens 9 "Run test"))))))
    (go 17)
    (see 'action (finish (lambda () (code-action "Run test"))))
    (see 'command (run "x"))
    (see 'provider (go-to-definition 14 24))
    (see 'source (wait (let ((place (go-to-definition 23 36))) (and (string-prefix-p "Cart.php" place) place))))
    (see 'receivers receivers)`,
    place,
  );
  expect(seen).toEqual({
    lens: ' Test[1 failed]',
    action: ' Test[2 passed]',
    command: ' Test[1 failed]',
    provider: 'CartTest.php:26',
    source: 'Cart.php:7',
    receivers: ['phptest', 'phptest', 'phptest'],
  });
});
