// What a Pest test file sets up for the tests of other files.

import { dirname, resolve } from 'node:path';
import { includedPath } from '../../index/class-finder';
import type { Workspace } from '../../index/workspace';
import type { SharedSetUpReader } from '../../model/framework';
import { foldCase } from '../../php/names';
import type { Argument } from '../../php/syntax/code';
import { chainOf } from './calls';
import { sharedScopeOf } from './datasets';
import { pestOf } from './project';

const pestFunction =
  /^(?:it|test|todo|arch|describe|(?:before|after)(?:each|all)|covers|mutates|dataset|expect|uses|pest)$/;

/** Returns '' for a name that is only known at run time. Every text contains '', so it matches every file. */
function nameIn([first]: readonly Argument[] = []): string {
  return first?.value.kind === 'literal' ? String(first.value.value) : '';
}

export const pestSharing: SharedSetUpReader<Workspace> = {
  sign: /\bdataset\s*\(|->\s*(?:in|extend|intercept|pipe)\s*\(/,

  isAlwaysLoaded(project, path) {
    const pest = pestOf(project);
    return pest !== undefined && sharedScopeOf(path, pest) !== undefined;
  },

  setUpBy({ folders }, project, { source }, statement) {
    const chain = statement.kind === 'expression' ? chainOf(statement.expression) : undefined;
    const name = chain ? foldCase(chain.root.name) : '';
    if (!chain || !pestFunction.test(name)) return undefined;
    const setUp = { words: [], paths: [] };
    if (name === 'dataset')
      return pestOf(project)?.rules.scopesDatasets ? setUp : { ...setUp, words: [nameIn(chain.root.args)] };
    if (name === 'expect') {
      const added = chain.steps.filter((step) => /^(?:extend|intercept|pipe)$/.test(step.name));
      return { ...setUp, words: added.map(({ args }) => nameIn(args)) };
    }
    const targets = chain.steps.flatMap((step) => (step.name === 'in' ? (step.args ?? []) : []));
    const paths = targets.flatMap(({ value }) => {
      const written = includedPath(value, source.path);
      return written === undefined ? [project.root] : folders.expand(resolve(dirname(source.path), written));
    });
    return { ...setUp, paths };
  },
};
