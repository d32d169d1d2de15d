// Skips the tests that need a tool which the set-up could not provide. In CI the set-up fails instead.
import { readMissingTools } from '../../../scripts/missing-tools.mjs';

const missing = readMissingTools();
let running;

/** Called before each test with Vitest's context. The benchmarks have none, and skip nothing. */
export function beginTest(context) {
  running = context;
}

export const isMissing = (tool) => tool in missing;

/** A tool is a name in scripts/tools.mjs, `php-8.4`, `newer-editors`, `intelephense` or a folder of fixtures/runners. */
export function needs(...tools) {
  const lacking = tools.filter(isMissing);
  if (!running || lacking.length === 0) return;
  running.task.meta.missingTools = lacking;
  running.skip(`needs ${lacking.join(', ')}`);
}

/** For settings or an ini file that load an extension, or that name our PHP 8.4. */
export function needsPhpOf(settings) {
  for (const [, name] of settings.matchAll(/extension=(pcov|xdebug|apcu)/g)) needs(`php-${name}`);
  if (settings.includes('fixtures/php-8.4')) needs('php-8.4');
}
