import { dirname, join, resolve } from 'node:path';
import { isFile, isInside, type Listing, readBytes, stampOf, statOf, timestampPrecisionMs, upFrom } from '../base/disk';
import { decodeText } from '../base/files/text-file';
import { foldCase } from '../php/names';
import { singleQuoted } from '../php/syntax/literals';

type Json = Record<string, unknown>;

function objectOf(value: unknown): Json {
  return typeof value === 'object' && value !== null ? (value as Json) : {};
}

function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** Undefined for a file that is missing or is not valid JSON, as while Composer writes it. */
function readJson(path: string): unknown {
  try {
    return JSON.parse(decodeText(readBytes(path) ?? Buffer.alloc(0)));
  } catch {
    return undefined;
  }
}

function versionIn(packages: unknown[], name: string): string | undefined {
  const found = objectOf(packages.flat().find((entry) => objectOf(entry).name === name));
  const aliases = Object.values(objectOf(objectOf(found.extra)['branch-alias']));
  return stringsOf([found.version, ...aliases]).find((version) => /^v?\d/.test(version));
}

function installedPackages(vendor: string): Json[] {
  const installed = readJson(join(vendor, 'composer', 'installed.json'));
  return [objectOf(installed).packages ?? installed].flat().map(objectOf);
}

/** By vendor folder. installed.json is large, and every project of a monorepo asks about the same one. */
const installedVersions = new Map<string, { stamp: string; packages: Json[] }>();

/** The version of a package in a vendor folder. */
export function installedVersion(vendor: string, name: string): string | undefined {
  const stats = statOf(join(vendor, 'composer', 'installed.json'));
  if (!stats) return undefined;
  const isSettled = Date.now() - stats.ctimeMs > timestampPrecisionMs;
  if (installedVersions.get(vendor)?.stamp !== stampOf(stats)) {
    const packages = installedPackages(vendor).map(({ name, version, extra }) => ({ name, version, extra }));
    installedVersions.set(vendor, { stamp: isSettled ? stampOf(stats) : '', packages });
  }
  return versionIn(installedVersions.get(vendor)?.packages ?? [], name);
}

export interface Prefix {
  /** A namespace with its last backslash, or ''. */
  prefix: string;
  folder: string;
  standard: 'psr-4' | 'psr-0';
  /** From `autoload-dev`. */
  isDev?: boolean;
}

/** A folder with a composer.json. Its generated files are read as text, never run. */
export class ComposerPackage {
  readonly #json: Json;
  readonly vendor: string;
  readonly binDir: string;
  #prefixes: Prefix[] | undefined;
  #installedPrefixes: Prefix[] | undefined;
  #classMap: Map<string, string> | undefined;

  #lock: Record<string, unknown> | undefined;

  constructor(readonly root: string) {
    this.#json = objectOf(readJson(join(root, 'composer.json')));
    const config = objectOf(this.#json.config);
    this.vendor = resolve(root, stringsOf(config['vendor-dir'])[0] ?? 'vendor');
    this.binDir = resolve(
      root,
      (stringsOf(config['bin-dir'])[0] ?? '{$vendor-dir}/bin').replace('{$vendor-dir}', () => this.vendor),
    );
  }

  /** The package's own autoload rules. They come from composer.json, since the generated maps may be out of date. */
  get prefixes(): Prefix[] {
    this.#prefixes ??= ['autoload', 'autoload-dev'].flatMap((section) =>
      (['psr-4', 'psr-0'] as const).flatMap((standard) =>
        Object.entries(objectOf(objectOf(this.#json[section])[standard])).flatMap(([prefix, folders]) =>
          stringsOf(folders).map((folder) => ({
            prefix,
            folder: resolve(this.root, folder),
            standard,
            isDev: section === 'autoload-dev',
          })),
        ),
      ),
    );
    return this.#prefixes;
  }

  /** The files and folders under `classmap` or `files`. */
  listed(kind: 'classmap' | 'files'): string[] {
    const paths = ['autoload', 'autoload-dev'].flatMap((section) => stringsOf(objectOf(this.#json[section])[kind]));
    return paths.map((path) => resolve(this.root, path));
  }

  lockedVersion(name: string): string | undefined {
    this.#lock ??= objectOf(readJson(join(this.root, 'composer.lock')));
    return versionIn([this.#lock.packages, this.#lock['packages-dev']], name);
  }

  constraint(name: string): string | undefined {
    return stringsOf([objectOf(this.#json['require-dev'])[name], objectOf(this.#json.require)[name]])[0];
  }

  /** Whether composer.json requires a package or, before anything is installed, the lock file has it. */
  needs(name: string): boolean {
    return this.constraint(name) !== undefined || (!this.isInstalled && this.lockedVersion(name) !== undefined);
  }

  get isInstalled(): boolean {
    return isFile(join(this.vendor, 'autoload.php'));
  }

  /** Whether it requires any package, as opposed to only PHP and its extensions. */
  get hasDependencies(): boolean {
    const names = ['require', 'require-dev'].flatMap((section) => Object.keys(objectOf(this.#json[section])));
    return names.some((name) => name.includes('/'));
  }

  /** The vendor folder, and the folders outside it that an installer plugin has put packages in. */
  installFolders(): string[] {
    const hasInstaller = objectOf(this.#json.extra)['installer-paths'] ?? this.constraint('composer/installers');
    const placed = (hasInstaller ? installedPackages(this.vendor) : [])
      // A package from a path repository is the user's own code.
      .filter(({ dist }) => objectOf(dist).type !== 'path')
      .flatMap((entry) => stringsOf(entry['install-path']))
      .map((path) => resolve(this.vendor, 'composer', path));
    return [this.vendor, ...placed.filter((path) => !isInside(this.vendor, path))];
  }

  /** The entries of one of Composer's `autoload_*.php`. */
  #generated(name: string): [string, string[]][] {
    const text = readBytes(join(this.vendor, 'composer', `autoload_${name}.php`))?.toString() ?? '';
    const bases: Record<string, string> = { vendorDir: this.vendor, baseDir: this.root };
    return [...text.matchAll(/^\s*'(.*?)' => (.*)$/gm)].map(([, key = '', paths = '']) => [
      singleQuoted(key),
      [...paths.matchAll(/(?:\$(vendorDir|baseDir) \. )?'((?:[^'\\]|\\.)*)'/g)].map(
        ([, base = '', path = '']) => (bases[base] ?? '') + singleQuoted(path),
      ),
    ]);
  }

  /** Where the autoloader would look for a class, in order. */
  *candidates(className: string): Generator<string> {
    yield* filesFor(className, this.prefixes);
    this.#installedPrefixes ??= (['psr-4', 'psr-0'] as const).flatMap((standard) =>
      this.#generated(standard === 'psr-4' ? 'psr4' : 'namespaces').flatMap(([prefix, folders]) =>
        folders.map((folder) => ({ prefix, folder, standard })),
      ),
    );
    yield* filesFor(className, this.#installedPrefixes);
    this.#classMap ??= new Map(this.#generated('classmap').map(([name, [path = '']]) => [foldCase(name), path]));
    const mapped = this.#classMap.get(foldCase(className));
    if (mapped) yield mapped;
  }
}

function filesFor(className: string, prefixes: readonly Prefix[]): string[] {
  return prefixes
    .filter(({ prefix }) => className.startsWith(prefix))
    .sort((a, b) => b.prefix.length - a.prefix.length)
    .map(({ prefix, folder, standard }) => {
      const relative = standard === 'psr-4' ? className.slice(prefix.length) : className.replace(/_(?!.*\\)/g, '/');
      return `${join(folder, ...relative.split('\\'))}.php`;
    });
}

/** The folders at or above `folder` that have a composer.json or a vendor folder of Composer's, nearest first. */
export function composerRoots(folder: string, holds: (folder: string, name: string) => boolean): string[] {
  return [...upFrom(folder)].filter((root) => holds(root, 'composer.json') || holds(root, 'vendor/autoload.php'));
}

/** Whether a folder is one that Composer installs into, whatever its name. */
export function isVendorFolder({ files, folders }: Listing): boolean {
  const composer = files.some(({ name }) => name === 'autoload.php') && folders.find(({ name }) => name === 'composer');
  return !!composer && ['installed.json', 'autoload_real.php'].some((name) => isFile(join(composer.path, name)));
}

/** The vendor folder that a file of an installed package lies in. */
export function vendorAbove(path: string): string | undefined {
  return [...upFrom(dirname(path))].slice(0, 4).find((folder) => isFile(join(folder, 'composer', 'installed.json')));
}
