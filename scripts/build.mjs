// Bundles the server into dist/, with its WASM files, the settings schema and the licences of what was bundled.
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const require = createRequire(import.meta.url);
const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', format: 'cjs' };

mkdirSync(dist, { recursive: true });
const { metafile } = await build({
  ...common,
  entryPoints: ['server/main.ts'],
  outfile: join(dist, 'phptest-ls.cjs'),
  banner: { js: '#!/usr/bin/env node' },
  // The ES build of web-tree-sitter needs import.meta, and the UMD build of jsonc-parser can't be bundled.
  alias: { 'web-tree-sitter': require.resolve('web-tree-sitter'), 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  minifyWhitespace: true,
  metafile: true,
});
chmodSync(join(dist, 'phptest-ls.cjs'), 0o755);
for (const wasm of ['web-tree-sitter/web-tree-sitter.wasm', 'tree-sitter-php/tree-sitter-php_only.wasm']) {
  copyFileSync(join(root, 'node_modules', wasm), join(dist, wasm.split('/')[1]));
}

const { outputFiles } = await build({
  ...common,
  format: 'esm',
  entryPoints: ['server/project/settings-schema.ts'],
  write: false,
});
const { settingsJsonSchema } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].text).toString('base64')}`
);
writeFileSync(join(dist, 'settings.schema.json'), `${JSON.stringify(settingsJsonSchema(), null, 2)}\n`);

const bundled = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set([...bundled, 'node_modules/tree-sitter-php'])].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
  const file = join(
    root,
    folder,
    readdirSync(join(root, folder)).find((entry) => /^licen[sc]e/i.test(entry)) ?? 'LICENSE',
  );
  return `${name} (${license})\n\n${existsSync(file) ? readFileSync(file, 'utf8') : ''}`;
});
writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), notices.join('\n\n'));
