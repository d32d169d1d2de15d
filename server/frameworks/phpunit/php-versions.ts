// Which versions of PHP a project can run on, by reading files only.
import { join } from 'node:path';
import { readBytes } from '../../base/disk';
import type { ProjectSite } from '../../project/conventions';
import { versionOf } from './detection';

/** As PHP_VERSION_ID: 8.2.1 is 80201. */
export type PhpVersion = number;

export function parsePhpVersion(text: string): PhpVersion {
  const [major = 0, minor = 0, patch = 0] = text.match(/\d+/g)?.map(Number) ?? [];
  return major * 10000 + minor * 100 + patch;
}

export function formatPhpVersion(version: PhpVersion): string {
  return [Math.floor(version / 10000), Math.floor(version / 100) % 100, version % 100].join('.');
}

/** PHPUnit's major version -> the oldest PHP that it starts on. */
const oldestForPhpunit: Record<number, PhpVersion> = { 8: 70200, 9: 70300, 10: 80100, 11: 80200, 12: 80300, 13: 80400 };

/** Above any PHP there is. Configurations name such versions to switch a folder off. */
const unreleased: PhpVersion = 100000;

/** The oldest PHP that both PHPUnit and the check in Composer's autoloader accept. */
export function oldestPhp(site: ProjectSite): PhpVersion {
  const vendor = site.packages.find((own) => own.isInstalled)?.vendor;
  const check = vendor && readBytes(join(vendor, 'composer', 'platform_check.php'))?.toString();
  const forPhpunit = oldestForPhpunit[Math.floor((versionOf(site).possible[0] ?? 0) / 100)] ?? 0;
  return Math.max(forPhpunit, Number(/PHP_VERSION_ID >= (\d+)/.exec(check ?? '')?.[1] ?? 0));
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
