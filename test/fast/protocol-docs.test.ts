import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository } from '../support/project';

const read = (path) => readFileSync(join(repository, path), 'utf8');

test('docs/protocol.md names each command, request, notification and field that is typed, and no other method', () => {
  const [types, page] = [read('server/lsp/protocol.ts'), read('docs/protocol.md')];
  const methodsIn = (text) => new Set(text.match(/(?<=['`])phptest[./]\w+(?=['`])/g));
  expect(methodsIn(page)).toEqual(methodsIn(types));

  const interfaces = (text, name = '\\w+') => text.match(new RegExp(`^export interface ${name}\\b[^]*?^}`, 'gm'));
  const declared = [...interfaces(types), ...interfaces(read('server/model/result.ts'), 'Result')].join('\n');
  const fields = new Set(declared.replace(/\/\*\*.*?\*\//gs, '').match(/\w+(?=\??: )/g));
  const documented = new Set(page.match(/`[^`\n]+`/g).flatMap((code) => code.match(/\w+/g) ?? []));
  const internal = ['takes', 'answers', 'anchor', 'isNotAtFault', 'abortedBy'];
  expect([...fields].filter((field) => !documented.has(field) && !internal.includes(field))).toEqual([]);
});
