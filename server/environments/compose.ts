// The containers of a Compose project, Laravel Sail among them.

import { join } from 'node:path';
import { readBytes } from '../base/disk';
import type { ComposeProject, Service } from './compose-file';
import { readCompose } from './compose-file';
import type { Container } from './container';
import { findOnPath } from './host-php';

const phpImage =
  /php(?!myadmin|ldapadmin|pgadmin|redisadmin)|composer|wordpress|drupal|laravel|symfony|magento|^sail-/i;
const otherService = /nginx|caddy|varnish|node|vite|npm|yarn|mysql|maria|postgres|redis|mail/i;

/** `docker compose`, or an alternative such as `docker-compose` if only that is installed. */
function composeProgram(): string[] {
  const programs = [['docker', 'compose'], ['podman', 'compose'], ['docker-compose']];
  return programs.find(([name = '']) => findOnPath(name)) ?? ['docker', 'compose'];
}

/** How likely a service is to have PHP. 2: it does. 1: it may, since its base image is unknown. 0: it does not. */
function phpEvidence(name: string, { image = '', dockerfile, commands }: Service): number {
  const recipe = String((dockerfile && readBytes(dockerfile)) || '').replace(/^\s*#.*$/gm, '');
  const bases = [...recipe.matchAll(/^FROM\s+(.*)/gim)].map(([, base = '']) => base);
  // A web server's image is often built in a later stage of PHP's own Dockerfile.
  if (otherService.test(name) && !/php/i.test(name)) return 0;
  if ([image, ...bases].some((base) => phpImage.test(base)) || (/^php/i.test(name) && !/admin/i.test(name))) return 2;
  if (/\bphp[\d.]*-(?:cli|fpm)\b/.test(recipe) || commands.some((command) => /^php(?:-fpm)?\b/.test(command))) return 2;
  const isOther = [image, ...bases].some((base) => otherService.test(base));
  return !isOther && (dockerfile || name === 'app') ? 1 : 0;
}

function containerOf(
  folder: string,
  compose: ComposeProject,
  name: string,
  service: Service,
  options: string[],
): Container {
  const { image = '', commands, isInteractive, mounts } = service;
  const { APP_SERVICE, APP_USER } = compose.variables;
  const isSail = name === 'laravel.test' || (name === APP_SERVICE && image.startsWith('sail-'));
  const program = [...composeProgram(), ...options];
  const endsAtOnce = /^(?:php|composer)(?::(?!.*(?:fpm|apache)).*)?$/.test(image) && !commands.length && !isInteractive;
  return {
    name: isSail ? 'Sail' : `the Compose service ${name}`,
    files: [...compose.files, join(folder, '.env')],
    folder,
    command: [...program, 'exec', '-T', ...(isSail ? ['-u', APP_USER || 'sail'] : []), name],
    paths: [...mounts].flatMap(([target, source]): [string, string][] => (source ? [[source, target]] : [])),
    start: isSail ? './vendor/bin/sail up -d' : [...program, 'up', '-d', name].join(' '),
    oneOffCommand: endsAtOnce ? [...program, 'run', '--rm', '-T', name] : undefined,
    volumes: [...mounts].flatMap(([target, source]) => (source ? [] : target)),
  };
}

/** The services that have PHP and that `fits` accepts. If Sail is among them, only Sail is returned. */
export function composeContainers(
  folder: string,
  file: string | undefined,
  fits: (container: Container) => boolean,
): Container[] {
  const compose = readCompose(folder, file ? [file] : []);
  const all = [...compose.services]
    .map(([name, service]) => ({
      container: containerOf(folder, compose, name, service, file ? ['-f', file] : []),
      evidence: phpEvidence(name, service),
    }))
    .filter(({ container }) => fits(container));
  const best = Math.max(1, ...all.map(({ evidence }) => evidence));
  const sail = all.filter(({ container }) => container.name === 'Sail');
  return (sail.length > 0 ? sail : all.filter(({ evidence }) => evidence === best)).map(({ container }) => container);
}

/** The service that a wrapper enters: by Compose, by Sail, or by the name of its container. */
export function composeContainerNamedBy(folder: string, words: readonly string[]): Container | undefined {
  const verb = words.findLastIndex((word) => word === 'exec' || word === 'run');
  const named = words
    .slice(0, Math.max(verb, 0))
    .flatMap((word, index) =>
      /^(?:-f|--file)$/.test(word) ? (words[index + 1] ?? []) : (/^--file=(.*)/.exec(word)?.[1] ?? []),
    );
  const compose = readCompose(folder, named);
  const targets = words
    .slice(verb + 1)
    .filter((_, index, rest) => !/^(?:-[uew]|--(?:user|env|workdir))$/.test(rest[index - 1] ?? ''));
  const isSail = words.some((word) => /(?:^|[\\/])sail$/.test(word));
  const found = [...compose.services].find(
    ([name, { containerName }]) =>
      (isSail && name === 'laravel.test') ||
      targets.some((word) => [name, containerName].includes(word) || word.replaceAll('_', '-').endsWith(`-${name}-1`)),
  );
  return (
    found &&
    containerOf(
      folder,
      compose,
      ...found,
      named.flatMap((file) => ['-f', file]),
    )
  );
}
