import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cache = fileURLToPath(new URL('../../../node_modules/.cache/phptest-ls', import.meta.url));

/** Returns the folder of a program of the wide suite. The first time, `install` is called with the empty folder. */
export function installedOnce(name, install) {
  const folder = join(cache, name);
  if (existsSync(join(folder, '.complete'))) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  install(folder);
  writeFileSync(join(folder, '.complete'), '');
  return folder;
}
