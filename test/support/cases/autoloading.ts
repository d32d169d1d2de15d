export const composerJson = JSON.stringify({
  autoload: { 'psr-4': { 'App\\': 'src/' }, files: ['src/functions.php'] },
  'autoload-dev': { 'psr-4': { 'Tests\\': 'tests/' } },
});

/** Composer's autoloader belongs to the runner, so this one stands in for a project's PSR-4 rules. */
export const autoloader = `<?php
spl_autoload_register(function ($name) {
  $path = __DIR__ . '/' . strtr($name, ['App\\\\' => 'src/', 'Tests\\\\' => 'tests/', '\\\\' => '/']) . '.php';
  if (is_file($path)) require_once $path;
});
if (is_file(__DIR__ . '/src/functions.php')) require __DIR__ . '/src/functions.php';`;
