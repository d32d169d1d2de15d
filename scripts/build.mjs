// Bundles the server into dist/, with its PHP and WASM files, the settings schema and the licences of what was bundled.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { noticesOf } from './notices.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const require = createRequire(import.meta.url);
const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20', format: 'cjs' };

mkdirSync(dist, { recursive: true });
const options = { ...common, minifyWhitespace: true, minifySyntax: true, metafile: true };
/** Large libraries that most starts never need get files of their own, so that Node reads less. */
const apart = {
  name: 'apart',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^(?:php-parser|yaml)$|\/(?:settings-schema|stored-schemas)$/ }, ({ path }) => ({
      path: `./${basename(path)}.cjs`,
      external: true,
    })),
};
const builds = await Promise.all([
  build({
    ...options,
    entryPoints: ['server/main.ts'],
    outfile: join(dist, 'phptest-ls.cjs'),
    banner: { js: '#!/usr/bin/env node' },
  }),
  build({
    ...options,
    entryPoints: { server: 'server/lsp/server.ts', program: 'server/cli/program.ts' },
    outdir: dist,
    outExtension: { '.js': '.cjs' },
    // The ES build of web-tree-sitter needs import.meta, and the UMD build of jsonc-parser can't be bundled.
    alias: { 'web-tree-sitter': require.resolve('web-tree-sitter'), 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
    plugins: [apart],
  }),
  build({
    ...options,
    entryPoints: {
      'php-parser': require.resolve('php-parser'),
      yaml: require.resolve('yaml'),
      'settings-schema': 'server/project/settings-schema.ts',
      'stored-schemas': 'server/coverage/stored-schemas.ts',
    },
    outdir: dist,
    outExtension: { '.js': '.cjs' },
  }),
]);
chmodSync(join(dist, 'phptest-ls.cjs'), 0o755);
for (const wasm of ['web-tree-sitter/web-tree-sitter.wasm', 'tree-sitter-php/tree-sitter-php_only.wasm']) {
  copyFileSync(join(root, 'node_modules', wasm), join(dist, wasm.split('/')[1]));
}

rmSync(join(dist, 'php'), { recursive: true, force: true });
mkdirSync(join(dist, 'php'));
for (const path of readdirSync(join(root, 'server'), { recursive: true }).filter((name) => name.endsWith('.php')))
  copyFileSync(join(root, 'server', path), join(dist, 'php', basename(path)));

const { settingsJsonSchema } = require(join(dist, 'settings-schema.cjs'));
writeFileSync(join(dist, 'settings.schema.json'), `${JSON.stringify(settingsJsonSchema(), null, 2)}\n`);

const metafiles = builds.map(({ metafile }) => metafile);
writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), noticesOf(root, metafiles, ['node_modules/tree-sitter-php']));
