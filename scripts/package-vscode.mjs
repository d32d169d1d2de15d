// Packs the VS Code extension with the built server in it. Takes the path of the .vsix, which has a default.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { installPackages } from './install-packages.mjs';
import { noticesOf } from './notices.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'clients/vscode');
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));
const { version } = readJson('package.json');
const vsix = resolve(process.argv[2] ?? join(source, `phptest-ls-${version}.vsix`));

/** The settings that apply to the whole server, and so cannot differ by folder. */
const ofTheWindow = ['watch', 'log', 'overlap', 'rename'];

/** The settings editor ticks a box according to the default, so a setting that is on by default must say so. */
function defaultOf({ type, description }) {
  const written = /Default: (\w+)[.,]/.exec(description)?.[1];
  if (written === undefined) return undefined;
  return type === 'boolean' ? written === 'true' : type === 'integer' ? Number(written) : type && written;
}

/** An unset setting is shown as an empty field, which the settings editor must accept as valid. */
function emptyFormOf({ type, anyOf, pattern }) {
  if (anyOf)
    return { type: [...anyOf.map((one) => one.type), 'null'], anyOf: [...anyOf, { type: 'null' }], default: null };
  if (type === 'string') return { minLength: undefined, pattern: pattern && `^$|${pattern}`, default: '' };
  if (type === 'object' || type === 'array') return { default: type === 'object' ? {} : [] };
  return { type: [type, 'null'], default: null };
}

function settingsOf(schema) {
  const settings = Object.entries(schema.properties)
    .filter(([name]) => name !== '$schema')
    .map(([name, setting], order) => [
      `phptest.${name}`,
      {
        ...setting,
        ...(defaultOf(setting) === undefined ? emptyFormOf(setting) : { default: defaultOf(setting) }),
        scope: ofTheWindow.includes(name) ? 'window' : 'resource',
        order,
      },
    ]);
  return { title: 'phptest-ls', properties: Object.fromEntries(settings) };
}

const staged = mkdtempSync(join(tmpdir(), 'phptest-vsix-'));
try {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['clients/vscode/src/extension.ts', 'clients/vscode/src/start-server.ts'],
    outdir: staged,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: ['vscode', './dist/*'],
    minify: true,
    metafile: true,
  });
  writeFileSync(join(staged, 'THIRD-PARTY-NOTICES.txt'), noticesOf(root, [metafile]));
  cpSync(join(root, 'dist'), join(staged, 'dist'), {
    recursive: true,
  });
  // The code of each diagnostic links to its description.
  cpSync(join(root, 'docs/diagnostics.md'), join(staged, 'docs/diagnostics.md'));
  cpSync(join(root, 'LICENSE'), join(staged, 'LICENSE'));
  cpSync(join(source, 'README.md'), join(staged, 'README.md'));
  const { devDependencies: _, ...manifest } = readJson('clients/vscode/package.json');
  manifest.contributes.configuration = settingsOf(readJson('dist/settings.schema.json'));
  writeFileSync(join(staged, 'package.json'), JSON.stringify({ ...manifest, version, files: ['**'] }, null, 2));

  installPackages(source);
  const vsce = join(source, 'node_modules/@vscode/vsce/vsce');
  const options = ['--no-dependencies', '--allow-missing-repository', '--out', vsix];
  execFileSync(process.execPath, [vsce, 'package', ...options], {
    cwd: staged,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  console.log(`Install it with: code --install-extension ${vsix}`);
} finally {
  rmSync(staged, { recursive: true, force: true });
}
