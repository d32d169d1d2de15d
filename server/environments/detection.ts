// Finds where a project's PHP lives, by reading files only. docs/containers.md has the rules.

import { basename, join } from 'node:path';
import { cachedForThisTick } from '../base/cached-for-this-tick';
import { isFile, isInside, upFrom } from '../base/disk';
import { namesIn } from '../base/files/leftovers';
import { belongsToAnotherUser } from '../base/files/ownership';
import { memoize } from '../base/memoize';
import { composeContainerNamedBy, composeContainers } from './compose';
import { composeNames, mountedFolder, overrideNames, splitVolume } from './compose-file';
import type { Container } from './container';
import { tools } from './tools';
import type { Wrapper } from './wrapper';
import { wrapperWords } from './wrapper';

/** Where a Compose file is kept when it is not at the top. */
const dockerFolders = ['docker', '.docker'];

/** Whether creating or changing this file can change what is detected. */
export function describesContainer(path: string): boolean {
  const name = basename(path);
  return (
    composeNames.includes(name) ||
    overrideNames.includes(name) ||
    tools.some(({ sign }) => path.endsWith(join('/', sign)))
  );
}

function isUsable(path: string, root: string): boolean {
  return isFile(path) && !belongsToAnotherUser(path, root);
}

/** A repository with many projects would otherwise look for each file in the folders above every one of them. */
const listings = cachedForThisTick(() => memoize((folder: string) => new Set(namesIn(folder).map(lowerCase))));
const lowerCase = (name: string): string => name.toLowerCase();

/** A folder that cannot be listed may hold anything. */
function mayHold(folder: string, path: string): boolean {
  const names = listings()(folder);
  return names.size === 0 || names.has(lowerCase(path.split('/')[0] ?? ''));
}

function mounts({ paths }: Container, root: string): boolean {
  return paths.some(([local]) => isInside(local, root));
}

/** The containers that have PHP and the project, from the nearest folder that describes any. */
export function containersFor(root: string): Container[] {
  const fits = (container: Container): boolean => mounts(container, root);
  for (const folder of upFrom(root)) {
    const has = (name: string): boolean => mayHold(folder, name) && isUsable(join(folder, name), root);
    const found = tools.flatMap((tool) => (has(tool.sign) ? tool.containersIn(folder).filter(fits) : []));
    if (found.length > 0) return found;
    const files = [
      ...(composeNames.some(has) ? [undefined] : []),
      ...dockerFolders.flatMap((inner) => composeNames.map((name) => `${inner}/${name}`).find(has) ?? []),
    ];
    const services = files.map((file) => composeContainers(folder, file, fits)).find((some) => some.length > 0);
    if (services) return services;
  }
  return [];
}

/** The wrapper's arguments. A shell command line among them, as after `sh -c`, is split into words too. */
function allWordsOf(command: Wrapper, root: string): string[] {
  const words = wrapperWords(command);
  return words.flatMap((word, index) =>
    /^-\w*c$/.test(words[index - 1] ?? '') || word.includes('{command}')
      ? wrapperWords(word.replace(/\$\(pwd\)|`pwd`/g, '$PWD'), process.platform, (name) =>
          name === 'PWD' ? root : (process.env[name] ?? ''),
        )
      : word,
  );
}

/** The container that the user's own wrapper enters, if the project's files describe it. */
export function containerNamedBy(root: string, command: Wrapper): Container | undefined {
  const words = allWordsOf(command, root);
  const programs = words.map((word) => basename(word).replace(/\.(?:exe|cmd|bat)$/i, ''));
  const tool = tools.find(({ program }) => programs.includes(program));
  const folders = [...upFrom(root)];
  if (tool) {
    const folder = folders.find((path) => isUsable(join(path, tool.sign), root));
    return folder === undefined ? undefined : tool.containersIn(folder)[0];
  }
  const isCompose = programs.some((name) => /^(?:(?:docker-|podman-)?compose|sail)$/.test(name));
  if (!isCompose && !(programs.some((name) => /^(?:docker|podman)$/.test(name)) && words.includes('exec')))
    return undefined;
  const namesFile = words.some((word) => /^(?:-f$|--file\b)/.test(word));
  const folder = namesFile
    ? root
    : folders.find((path) => composeNames.some((name) => isUsable(join(path, name), root)));
  return folder === undefined ? undefined : composeContainerNamedBy(folder, words);
}

/** The path mapping implied by a wrapper's arguments: its mounts, or WSL's folder for a drive. */
export function pathsNamedBy(root: string, command: Wrapper): [string, string][] {
  const words = allWordsOf(command, root).flatMap((word) => /^(--volume|--mount)=(.*)/s.exec(word)?.slice(1) ?? word);
  const [, drive, distribution] = /^(?:([A-Za-z]):|(\\\\wsl(?:\$|\.localhost)\\[^\\]+))/.exec(root) ?? [];
  if (/(?:^|[\\/])wsl(?:\.exe)?$/i.test(words[0] ?? ''))
    return drive ? [[`${drive}:\\`, `/mnt/${drive.toLowerCase()}`]] : distribution ? [[`${distribution}\\`, '/']] : [];
  return words.flatMap((word, index): [string, string][] => {
    const field = (names: string): string | undefined => new RegExp(`(?:^|,)(?:${names})=([^,]*)`).exec(word)?.[1];
    const option = words[index - 1] ?? '';
    const [source, target] = /^(?:-v|--volume)$/.test(option)
      ? splitVolume(word)
      : option === '--mount'
        ? [field('source|src'), field('target|destination|dst')]
        : [];
    const local = mountedFolder(source, root);
    return local && target ? [[local, target]] : [];
  });
}
