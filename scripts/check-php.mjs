// Runs PHP_CodeSniffer and PHPStan on the PHP in server/. Set-up must have installed the runners.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('../fixtures/php-linters', import.meta.url));
const php = '../php-8.4/bin/php';
const env = { ...process.env, COMPOSER_ALLOW_SUPERUSER: '1' };
const steps = [
  ...(existsSync(`${cwd}/vendor/bin/phpstan`) ? [] : [['composer', 'update', '--no-interaction', '--quiet']]),
  [php, 'vendor/bin/phpcs', '-q', '--report=emacs'],
  ...['listener', 'tracer'].map((name) => [
    php,
    'vendor/bin/phpstan',
    '--no-progress',
    '--error-format=raw',
    `-c${name}.neon`,
  ]),
];
const failed = steps.filter(
  ([program, ...args]) => spawnSync(program, args, { cwd, env, stdio: 'inherit' }).status !== 0,
);
console.log(failed.map((step) => `Failed: ${step.join(' ')}`).join('\n') || 'The PHP is clean.');
process.exitCode = failed.length > 0 ? 1 : 0;
