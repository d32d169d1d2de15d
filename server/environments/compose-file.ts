// Reads the services of a Compose project as `docker compose config` would resolve them, without starting Docker.

import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { canonical, isFile } from '../base/disk';
import { listOf, objectOf, readDotEnv, readYaml } from './data-files';

/** In Compose's order of preference. */
export const composeNames = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];
export const overrideNames = composeNames.map((name) => name.replace('.', '.override.'));

export interface Service {
  image?: string;
  dockerfile?: string;
  containerName?: string;
  /** Its `command` and `entrypoint`. */
  commands: string[];
  /** Whether it is kept running by a terminal or open input. */
  isInteractive?: boolean;
  /** A folder inside -> the local folder that is mounted there, or undefined for a volume. */
  mounts: Map<string, string | undefined>;
}

export interface ComposeProject {
  services: Map<string, Service>;
  files: string[];
  variables: Record<string, string | undefined>;
}

const deepestNesting = 8;

function interpolate(value: unknown, variables: ComposeProject['variables']): string | undefined {
  if (typeof value !== 'string') return undefined;
  let text = value.replaceAll('$$', '\0');
  // Innermost first, since a default can hold a variable.
  for (let depth = 0; depth < deepestNesting && text.includes('$'); depth++)
    text = text.replace(/\$(?:(\w+)|\{(\w+)(?:(:?)([-?+])([^${}]*))?\})/g, (_, bare, name, colon, operator, other) => {
      const given = variables[bare ?? name];
      const isSet = colon ? Boolean(given) : given !== undefined;
      if (operator === '+') return isSet ? other : '';
      return operator === '-' && !isSet ? other : (given ?? '');
    });
  return text.replaceAll('\0', '$');
}

/** The source and target of `source:target[:options]`. The source may start with a drive letter. */
export function splitVolume(text: string): [source: string | undefined, target: string] {
  const [, source, target = text] = /^((?:[A-Za-z]:(?=[\\/]))?[^:]+):(\/[^:]*)/.exec(text) ?? [];
  return [source, target];
}

/** Undefined for the name of a volume. */
export function mountedFolder(source: string | undefined, base: string): string | undefined {
  if (source === undefined || !/^(?:[.~/\\]|[A-Za-z]:)/.test(source)) return undefined;
  return canonical(resolve(base, source.replace(/^~(?=$|[\\/])/, homedir)));
}

function merged(base: Service | undefined, more: Service): Service {
  return {
    image: more.image ?? base?.image,
    dockerfile: more.dockerfile ?? base?.dockerfile,
    containerName: more.containerName ?? base?.containerName,
    commands: more.commands.length > 0 ? more.commands : (base?.commands ?? []),
    isInteractive: more.isInteractive || base?.isInteractive,
    mounts: new Map([...(base?.mounts ?? []), ...more.mounts]),
  };
}

class ComposeReader implements ComposeProject {
  readonly services = new Map<string, Service>();
  readonly files: string[] = [];

  constructor(readonly variables: ComposeProject['variables']) {}

  readonly #text = (value: unknown): string | undefined => interpolate(value, this.variables);

  #mountOf(volume: unknown, base: string): [string, string | undefined] {
    const { type, source, target } = objectOf(volume);
    const [from, to] =
      typeof volume === 'string'
        ? splitVolume(this.#text(volume) ?? '')
        : [this.#text(source), this.#text(target) ?? ''];
    return [to.replace(/(?<=.)\/$/, ''), mountedFolder(type === 'bind' && from ? resolve(base, from) : from, base)];
  }

  #serviceOf(file: string, name: string, base: string, depth: number): Service {
    const written = objectOf(objectOf(this.#read(file).services)[name]);
    const build = typeof written.build === 'string' ? { context: written.build } : objectOf(written.build);
    const own: Service = {
      image: this.#text(written.image),
      dockerfile: written.build
        ? resolve(base, this.#text(build.context) ?? '.', this.#text(build.dockerfile) ?? 'Dockerfile')
        : undefined,
      containerName: this.#text(written.container_name),
      commands: [written.command, written.entrypoint].flatMap(listOf).map(String),
      isInteractive: Boolean(written.tty || written.stdin_open),
      mounts: new Map(listOf(written.volumes).map((volume) => this.#mountOf(volume, base))),
    };
    const parent = typeof written.extends === 'string' ? { service: written.extends } : objectOf(written.extends);
    if (typeof parent.service !== 'string' || depth > deepestNesting) return own;
    const other = parent.file ? resolve(base, this.#text(parent.file) ?? '') : undefined;
    return merged(this.#serviceOf(other ?? file, parent.service, other ? dirname(other) : base, depth + 1), own);
  }

  readonly #documents = new Map<string, Record<string, unknown>>();

  #read(file: string): Record<string, unknown> {
    if (!this.#documents.has(file)) {
      this.#documents.set(file, readYaml(file));
      this.files.push(file);
    }
    return this.#documents.get(file) ?? {};
  }

  /** Relative paths start from the first file's folder. */
  add(files: readonly string[], depth = 0): this {
    const base = dirname(files[0] ?? '');
    for (const file of files) {
      const { include, services } = this.#read(file);
      for (const entry of depth < deepestNesting ? listOf(include) : []) {
        const paths = listOf(objectOf(entry).path ?? entry).map((path) => resolve(base, this.#text(path) ?? ''));
        if (!paths.some((path) => this.#documents.has(path))) this.add(paths, depth + 1);
      }
      for (const name of Object.keys(objectOf(services)))
        this.services.set(name, merged(this.services.get(name), this.#serviceOf(file, name, base, 0)));
    }
    return this;
  }
}

/** Reads the services that Compose would find in `folder`. `named` are the files given with `-f`. */
export function readCompose(folder: string, named: readonly string[] = []): ComposeProject {
  const variables: ComposeProject['variables'] = { ...readDotEnv(join(folder, '.env')), ...process.env, PWD: folder };
  const listed = variables.COMPOSE_FILE?.split(variables.COMPOSE_PATH_SEPARATOR ?? delimiter) ?? [];
  const usual = [composeNames, overrideNames].flatMap(
    (names) => names.find((name) => isFile(join(folder, name))) ?? [],
  );
  const names = [named, listed.filter(Boolean), usual].find((some) => some.length > 0) ?? [];
  return new ComposeReader(variables).add(names.map((name) => resolve(folder, name)));
}
