// Detects a project's PHPUnit version, by reading files only.

import { join } from 'node:path';
import { canonical, readBytes } from '../../base/disk';
import { cacheFolderFor, writeAtomically } from '../../base/files/cache';
import { memoizePerObject } from '../../base/memoize';
import { type ComposerPackage, installedVersion, vendorAbove } from '../../project/composer';
import type { ProjectSite } from '../../project/conventions';
import type { Rules, Version } from './versions';
import { discoveryRules, knownVersions, lastOfMajor, parseVersion, rulesFor } from './versions';

export interface DetectedVersion {
  /** Oldest first. More than one when only a constraint is known, and every known one when nothing is. */
  possible: readonly Version[];
  reason: string;
  /** True when it was read from the very installation that will run. */
  installed: boolean;
}

/** Pest 1 runs on PHPUnit 9, Pest 2 on 10, and so on. */
export const pestToPhpunit = 8;

/**
 * The versions that a Composer constraint allows. Each major version is given as its last minor, unless the constraint
 * pins one.
 */
export function versionsAllowedBy(constraint: string): Version[] {
  const allowed = constraint.split(/\|+/).flatMap((alternative): Version[] => {
    const [, operator = '', major, minor, patch] =
      /^\s*(\^|~|>=?|=*)\s*v?(\d+)(?:\.(\d+))?(\.[\d*x]+)?/.exec(alternative) ?? [];
    if (major === undefined) return [...knownVersions];
    const upper = /(<=?|\s-)\s*v?(\d+)(?:\.(\d+))?/.exec(alternative);
    if (operator.startsWith('>') || upper) {
      const below = upper ? Number(upper[2]) + (upper[1] === '<' && !Number(upper[3]) ? 0 : 1) : Infinity;
      return knownVersions.filter((version) => version >= Number(major) * 100 && version < below * 100);
    }
    const pinsMinor = minor !== undefined && operator !== '^' && (operator !== '~' || patch !== undefined);
    return [pinsMinor ? Number(major) * 100 + Number(minor) : lastOfMajor(Number(major))];
  });
  return [...new Set(allowed)].sort((a, b) => a - b);
}

function bannerFile(root: string): string {
  return join(cacheFolderFor(root), 'banner-v1.txt');
}

/** Stores the version that the runner printed, for projects whose files do not show it. */
export function rememberBanner(root: string, version: string): void {
  try {
    writeAtomically(bannerFile(root), version);
  } catch {
    // The next run asks the runner again.
  }
}

function detectVersion({ root, settings, packages, runner }: ProjectSite): DetectedVersion {
  const exactly = (text: string | undefined, reason: string, installed = false): DetectedVersion | undefined => {
    const version = text === undefined ? undefined : parseVersion(text);
    return version === undefined ? undefined : { possible: [version], reason: `${text}, from ${reason}`, installed };
  };
  const inPackages = (read: (from: ComposerPackage) => string | undefined): string | undefined =>
    packages.reduce<string | undefined>((found, candidate) => found ?? read(candidate), undefined);
  const runnerVendor =
    runner &&
    (vendorAbove(canonical(runner.path)) ?? (runner.name.startsWith('artisan') ? packages[0]?.vendor : undefined));
  const known =
    exactly(settings.phpunitVersion?.toString(), 'the "phpunitVersion" setting') ??
    exactly(
      runnerVendor && installedVersion(runnerVendor, 'phpunit/phpunit'),
      'vendor/composer/installed.json',
      true,
    ) ??
    exactly(
      inPackages(({ vendor }) => installedVersion(vendor, 'phpunit/phpunit')),
      'vendor/composer/installed.json',
    ) ??
    exactly(
      inPackages((from) => from.lockedVersion('phpunit/phpunit')),
      'composer.lock',
    );
  if (known) return known;

  const own = inPackages((from) => from.constraint('phpunit/phpunit'));
  const pest = inPackages((from) => from.constraint('pestphp/pest'));
  const throughPest = pest?.replace(/(?<![\d.])\d+[\d.*]*/g, (version) =>
    String(parseInt(version, 10) + pestToPhpunit),
  );
  const constraint = own ?? throughPest;
  const possible = constraint === undefined ? [] : versionsAllowedBy(constraint);
  const banner =
    possible.length === 1 ? undefined : exactly(readBytes(bannerFile(root))?.toString(), 'the banner of the last run');
  if (banner) return banner;
  if (possible.length > 0)
    return { possible, reason: `the constraint ${own ?? pest} in composer.json`, installed: false };
  return {
    possible: knownVersions.filter((version) => version >= 900),
    reason: 'unknown until the first run',
    installed: false,
  };
}

export const versionOf = memoizePerObject(detectVersion);

/** The rules of each version that the project may be on, oldest first. A check must hold for all of them. */
export const possibleRulesOf = memoizePerObject((site: ProjectSite): readonly Rules[] =>
  versionOf(site).possible.map(rulesFor),
);

/** The rules that are used to find tests. */
export const rulesOf = memoizePerObject((site: ProjectSite): Rules => discoveryRules(possibleRulesOf(site)));
