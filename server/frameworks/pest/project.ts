// Whether Pest runs a project's tests, and where it looks for them.

import { join, resolve } from 'node:path';
import { isFile } from '../../base/disk';
import { memoizePerObject } from '../../base/memoize';
import type { Project } from '../../project/project';
import { versionOf } from '../phpunit/detection';
import type { PestRules } from './versions';
import { pestRulesFor } from './versions';

export interface PestProject {
  /** The folder above its vendor folder, which the names of its classes start from. */
  root: string;
  testsFolder: string;
  rules: PestRules;
}

export const pestOf = memoizePerObject((project: Project): PestProject | undefined => {
  const { runner, packages, settings } = project;
  const owner = packages.find((from) => from.needs('pestphp/pest') || isFile(join(from.binDir, 'pest')));
  const root = (owner ?? packages[0])?.root;
  const runsPest =
    runner?.name.startsWith('pest') || (owner !== undefined && (!runner || runner.name.startsWith('artisan')));
  if (!runsPest || root === undefined) return undefined;
  const folder = /--test-directory[=\0]([^\0]+)/.exec((settings.args ?? []).join('\0'))?.[1] ?? 'tests';
  return { root, testsFolder: resolve(root, folder), rules: pestRulesFor(versionOf(project).possible.at(-1) ?? 0) };
});
