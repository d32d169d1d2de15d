// The tools that keep a container's description in a file of their own.

import { basename, join, posix } from 'node:path';
import { isFile } from '../base/disk';
import { mountedFolder } from './compose-file';
import type { Container } from './container';
import { listOf, objectOf, readJson, readYaml } from './data-files';

export interface Tool {
  /** The tool's executable. `sign` is the file whose presence shows that a project uses the tool. */
  program: string;
  sign: string;
  containersIn(folder: string): Container[];
}

const ddev: Tool = {
  program: 'ddev',
  sign: '.ddev/config.yaml',
  containersIn: (folder) => [
    {
      name: 'DDEV',
      files: [join(folder, ddev.sign)],
      folder,
      command: ['ddev', 'exec', '--quiet', '--raw', '--'],
      paths: [[folder, '/var/www/html']],
      start: 'ddev start',
    },
  ],
};

const lando: Tool = {
  program: 'lando',
  sign: '.lando.yml',
  containersIn(folder) {
    const files = [lando.sign, '.lando.base.yml', '.lando.upstream.yml', '.lando.local.yml'].map((name) =>
      join(folder, name),
    );
    const documents = files.map(readYaml);
    const services = documents.flatMap((document) => Object.entries(objectOf(document.services)));
    const withPhp = new Set(
      services.flatMap(([name, service]) => (/^php\b/.test(String(objectOf(service).type)) ? name : [])),
    );
    // All of Lando's PHP recipes name their service `appserver`.
    const names = withPhp.has('appserver') || documents.some(({ recipe }) => recipe) ? ['appserver'] : [...withPhp];
    return names.map((name) => ({
      name: names.length > 1 ? `the Lando service ${name}` : 'Lando',
      files,
      folder,
      command: ['lando', 'exec', name, '--'],
      paths: [[folder, '/app']],
      start: 'lando start',
    }));
  },
};

const wpEnv: Tool = {
  program: 'wp-env',
  sign: '.wp-env.json',
  containersIn(folder) {
    const files = [wpEnv.sign, '.wp-env.override.json'].map((name) => join(folder, name));
    const documents = files.map(readJson);
    const hasTests = Object.assign({}, ...documents).testsEnvironment !== false;
    const layers = [
      ...documents,
      ...documents.map(({ env }) => objectOf(objectOf(env)[hasTests ? 'tests' : 'development'])),
    ];
    const { core, plugins, themes } = Object.assign({}, ...layers);
    const local = (source: unknown): string | undefined => mountedFolder(String(source), folder);
    const inside = (kind: string, sources: unknown): [unknown, string][] =>
      listOf(sources).map((source) => [source, `wp-content/${kind}/${basename(local(source) ?? '')}`]);
    const mounts: [source: unknown, target: string][] = [
      ...Object.entries(Object.assign({}, ...layers.map(({ mappings }) => objectOf(mappings)))).map(
        ([target, source]): [unknown, string] => [source, target],
      ),
      ...inside('plugins', plugins),
      ...inside('themes', themes),
      [core, '.'],
    ];
    const installed = join(folder, 'node_modules', '.bin', 'wp-env');
    return [
      {
        name: 'wp-env',
        files,
        folder,
        command: [isFile(installed) ? installed : 'wp-env', 'run', hasTests ? 'tests-cli' : 'cli', '--'],
        paths: mounts.flatMap(([source, target]): [string, string][] => {
          const path = local(source);
          return path ? [[path, posix.join('/var/www/html', target)]] : [];
        }),
        start: `${isFile(installed) ? 'npx ' : ''}wp-env start`,
      },
    ];
  },
};

export const tools = [ddev, lando, wpEnv];
