// Which versions of PHP a project can run on, by reading files only.

import { join } from 'node:path';
import { readBytes } from '../../base/disk';
import type { PhpRequirements } from '../../model/framework';
import { type PhpVersion, parsePhpVersion } from '../../php/version';
import type { ProjectSite } from '../../project/conventions';
import { versionOf } from './detection';

/** PHPUnit's major version -> the oldest PHP that it starts on. */
const oldestForPhpunit: Record<number, PhpVersion> = { 8: 70200, 9: 70300, 10: 80100, 11: 80200, 12: 80300, 13: 80400 };

/** Higher than any real PHP version. Configurations require such a version to disable a folder. */
const unreleased: PhpVersion = 100000;

/** The oldest PHP that both PHPUnit and the check in Composer's autoloader accept. */
function oldestPhp(site: ProjectSite): PhpVersion {
  const vendor = site.packages.find((own) => own.isInstalled)?.vendor;
  const check = vendor && readBytes(join(vendor, 'composer', 'platform_check.php'))?.toString();
  const forPhpunit = oldestForPhpunit[Math.floor((versionOf(site).possible[0] ?? 0) / 100)] ?? 0;
  return Math.max(forPhpunit, Number(/PHP_VERSION_ID >= (\d+)/.exec(check ?? '')?.[1] ?? 0));
}

/** PHPUnit's launcher refuses to start without these, from 9 on. */
const neededExtensions = ['dom', 'filter', 'json', 'libxml', 'mbstring', 'tokenizer', 'xmlwriter'];

export function phpRequirementsOf(site: ProjectSite): PhpRequirements {
  const checksExtensions = (versionOf(site).possible[0] ?? 0) >= 900;
  return { oldestVersion: oldestPhp(site), extensions: checksExtensions ? neededExtensions : [] };
}

/** The lowest version that a Composer constraint allows, or 0. */
function lowerBoundOf(constraint: string): PhpVersion {
  const bounds = constraint.split(/\|+/).map((part) => /^\s*(?:\^|~|>=?|=*)\s*v?(\d[\d.]*)/.exec(part)?.[1] ?? '');
  return Math.min(...bounds.map(parsePhpVersion));
}

/** False only when no PHP that the project can run on meets a suite's `phpVersion` and `phpVersionOperator`. */
export function mayRunOn(site: ProjectSite, operator: string, version: string): boolean {
  const wanted = parsePhpVersion(version);
  const oldest = Math.max(oldestPhp(site), lowerBoundOf(site.packages[0]?.constraint('php') ?? ''));
  if (['<', 'lt'].includes(operator)) return oldest < wanted;
  if (['<=', 'le'].includes(operator)) return oldest <= wanted;
  if (['==', '=', 'eq'].includes(operator)) return oldest <= wanted && wanted < unreleased;
  return !['>', 'gt', '>=', 'ge'].includes(operator) || wanted < unreleased;
}
