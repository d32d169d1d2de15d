// Reads which tools the last set-up could not install, and why. The tests use this.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

const path = fileURLToPath(new URL('../node_modules/.cache/phptest-ls/missing-tools.json', import.meta.url));

export function saveMissingTools(reasons) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify(reasons));
}

export function readMissingTools() {
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};
}
