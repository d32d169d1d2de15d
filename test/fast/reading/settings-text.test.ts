import { expect, test } from 'vitest';
import { readSettingsFile } from '../../../server/project/settings';
import '../../support/settings-schema';

function read(content) {
  const { settings, problems } = readSettingsFile('.phptest.json', content);
  return [settings, ...problems.map(({ message }) => message)];
}

test.each([
  [{ env: { SHOP: 'a\0b' } }, 'env.SHOP'],
  [{ env: { 'A\0': 'b' } }, 'env.A\\x00'],
  [{ args: ['a', '\0'] }, 'args'],
  [{ cwd: '\0' }, 'cwd'],
])('a NUL in %j is named', (settings, name) => {
  expect(read(JSON.stringify(settings))).toEqual([{}, `The setting "${name}" must not hold a NUL character.`]);
});

test('a legacy code page is read as Windows-1252, and named if a value depends on it', () => {
  const legacy = (text) => read(Buffer.from(text, 'latin1'));
  expect(legacy('{"cwd": "caf\xe9 \x80"}')).toEqual([
    { cwd: 'café €' },
    expect.stringContaining('read as Windows-1252'),
  ]);
  expect(legacy('{"cwd": "a"} // caf\xe9')).toEqual([{ cwd: 'a' }]);
  // In Shift JIS, the second byte of this character is a backslash.
  expect(legacy('{"cwd": "\x95\x5c"}')).toEqual([{}, expect.stringContaining('not saved as UTF-8')]);
});

test('UTF-16 is read, and UTF-32 is named', () => {
  expect(read(Buffer.from('\ufeff{"cwd": "é"}', 'utf16le'))).toEqual([{ cwd: 'é' }]);
  expect(read(Buffer.from('\ufeff\0{\0}\0', 'utf16le'))).toEqual([{}, expect.stringContaining('UTF-32')]);
});
