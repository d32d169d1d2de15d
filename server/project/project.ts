import { basename } from 'node:path';
import { canonical, isInside } from '../base/disk';
import type { ConfigProblem } from '../base/files/text-file';
import { memoizePerObject } from '../base/memoize';
import type { PathMapping } from '../environments/path-mapping';
import type { ComposerPackage } from './composer';
import type { Configuration } from './configuration';
import type { ProjectSite } from './conventions';
import type { PhpEnvironment } from './environment';

/** One test configuration with its runner. It is replaced, not changed, when one of its files changes. */
export interface Project extends ProjectSite {
  config: Configuration | undefined;
  environment: PhpEnvironment;
  /** If no file gives the mapping, the first run through a wrapper finds it out from the remote side and sets it. */
  mapping: PathMapping;
  /** The problems in its phpunit.xml and .phptest.json. */
  problems: ConfigProblem[];
}

/** The first error in the project's configuration files, if there is one. */
export function describeConfigError({ problems }: Project): string | undefined {
  const broken = problems.find(({ severity }) => severity === 'error');
  return broken && `${basename(broken.path)}, line ${broken.line}: ${broken.message}`;
}

/** The vendor folders, both as Composer names them and with symbolic links resolved. */
export const vendorFoldersOf = memoizePerObject(({ packages }: Project): string[] => {
  return [...new Set(packages.flatMap(({ vendor }) => [vendor, canonical(vendor)]))];
});

/** The package that needs `composer install`. Behind a wrapper, the vendor folder may exist only where PHP runs. */
export function uninstalledPackageOf({
  packages,
  settings,
}: Pick<Project, 'packages' | 'settings'>): ComposerPackage | undefined {
  if (settings.command || packages.some((own) => own.isInstalled)) return undefined;
  return packages.find((own) => own.hasDependencies);
}

/** The folders under `autoload` in the project's composer.json, except those that hold the whole package. */
export function sourceFoldersOf({ packages: [own] }: Project): string[] {
  return own?.prefixes.flatMap(({ folder, isDev }) => (isDev || isInside(folder, own.root) ? [] : folder)) ?? [];
}
