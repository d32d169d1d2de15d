import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(
  new URL('../../../fixtures/runners/frameworks/vendor/symfony/var-dumper', import.meta.url),
);

/** One line of PHP that gives a project Symfony's real `dump` and `dd`. */
export const loadsDump = [
  String.raw`spl_autoload_register(function ($class) { if (strpos($class, 'Symfony\Component\VarDumper') === 0)`,
  String.raw`require '${folder}' . strtr(substr($class, 27), '\\', '/') . '.php'; });`,
  `require_once '${folder}/Resources/functions/dump.php';`,
].join(' ');
