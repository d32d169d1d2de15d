// A release that renames a private member costs an extra, and no verdict. test/wide/ has every member on every runner.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectChosenTestRuns, privateMembers, projectWithRenamed } from '../support/faults/renamed-members';
import { repository } from '../support/project';

test('every property that the reporter reads or writes by its name is in the list', () => {
  const folder = join(repository, 'dist/php');
  const code = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  const used = code.flatMap((text) => [...text.matchAll(/Internals::(?:read|write)\([^;',]*, '(\w+)'/g)]);
  const listed = new Set(privateMembers.map(({ member }) => member));
  // One is public, and the other is PHP's own.
  const unlisted = used.map(([, name]) => `$${name}`).filter((name) => !listed.has(name));
  expect(used.length).toBeGreaterThan(10);
  expect(unlisted.filter((name) => name !== '$migrated' && name !== '$trace')).toEqual([]);
});

const newest = '13.4';
test.each(privateMembers.filter(({ isOfPhpunit, extra }) => isOfPhpunit(newest) && extra !== 'recording'))(
  `PHPUnit ${newest} with $title renamed runs a chosen test, and says so at most once`,
  (entry) => {
    const notices = expectChosenTestRuns(projectWithRenamed(`phpunit-${newest}`, entry));
    // These two are tried only for a broken provider, or a test that warns.
    expect(notices).toHaveLength(['loadErrors', 'warnings'].includes(entry.extra) ? 0 : 1);
  },
);
