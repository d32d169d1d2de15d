import { spawnSync } from 'node:child_process';
import { makeProjectAround, optionsFor, versionsOfThisPass } from '../../support/project';

export const pestVersions = versionsOfThisPass([1, 3, 4, 5]);

export function pestProject(version, files) {
  const php = Object.entries(files).map(([name, text]) => [name, name.endsWith('.php') ? `<?php\n${text}\n` : text]);
  return makeProjectAround(`pest-${version}`, { 'tests/Pest.php': '<?php', ...Object.fromEntries(php) });
}

export function pest(root, ...args) {
  return spawnSync('php', ['vendor/bin/pest', '--colors=never', ...args], optionsFor(root));
}

export const ok = 'fn () => expect(1)->toBe(1)';
export const quoted = (text) => `'${text.replace(/[\\']/g, '\\$&')}'`;
