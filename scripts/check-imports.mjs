// Fails when an import in server/ points the wrong way. docs/architecture.md has the map.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';

const levels = { php: 0, project: 1, index: 2, checks: 3, run: 3, report: 4, lsp: 5, cli: 5 };
const owners = { 'vscode-': 'lsp', 'web-tree-sitter': 'php', 'php-parser': 'php', 'node:child_process': 'run' };

const faults = readdirSync('server', { recursive: true })
  .filter((file) => file.endsWith('.ts') && file !== 'main.ts')
  .flatMap((file) => {
    const [own] = file.split(sep);
    const imports = [
      ...readFileSync(join('server', file), 'utf8').matchAll(/(?:\bfrom |import\(|require\()'([^']+)'/g),
    ];
    return imports.flatMap(([, name]) => {
      const [target] = relative('server', join('server', dirname(file), name)).split(sep);
      const allowed = name.startsWith('.')
        ? target === own || name.endsWith('/package.json') || levels[target] < levels[own]
        : Object.entries(owners).every(([prefix, owner]) => !name.startsWith(prefix) || owner === own);
      return allowed ? [] : [`server/${file} must not import ${name}`];
    });
  });
console.log(faults.join('\n') || 'Imports point one way.');
process.exitCode = faults.length > 0 ? 1 : 0;
