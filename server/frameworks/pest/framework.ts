import type { Workspace } from '../../index/workspace';
import type { Framework } from '../../model/framework';
import { runnersOf } from '../phpunit/running/runner';
import { pestArguments } from './arguments';
import { pestFindings } from './checks/all';
import { pestFileOf } from './discovery';
import { pestExpectations } from './expectations';
import { pestLogNames, pestPattern } from './names';
import { pestCompletionsAt, pestDefinitionsAt, pestReferencesAt } from './navigation';
import { pestOf } from './project';
import { pestSharing } from './sharing';
import { pestSnapshotSupport } from './snapshots';
import { affectsOnlyOwnFile, pestSupportingFilesOf } from './supporting-files';
import { isPestTest } from './test';

export const pest: Framework<Workspace> = {
  conventions: { name: 'Pest', package: 'pestphp/pest', binary: 'pest' },
  appliesTo: (project) => pestOf(project) !== undefined,
  discover: (workspace, path, project) => ({ ...pestFileOf(workspace, { path, project }), templates: [] }),

  testsUsingFile(workspace, file) {
    const { datasets } = pestFileOf(workspace, file);
    if (!datasets.some(({ place, scope }) => place.source.path === file.path && scope !== file.path)) return [];
    return workspace.testsOf(file.project).filter((test) => isPestTest(test) && test.datasetNames.length > 0);
  },

  ...runnersOf({ binary: 'pest', dialect: 'PestDialect', patternOf: pestPattern, ownArguments: pestArguments }),
  supportingFilesOf: pestSupportingFilesOf,
  affectsOnlyOwnFile,
  sharing: pestSharing,
  // Not the whole plugin, since Pest loads a few of its files in every run.
  sourceReaders: ['Blueprint.php', 'Expectations', 'Factories', 'Repositories'].map(
    (name) => `pestphp/pest-plugin-arch/src/${name}`,
  ),
  logNames: pestLogNames,
  expectationsOf: pestExpectations,
  snapshotSupportOf: pestSnapshotSupport,
  check: pestFindings,
  definitionsAt: pestDefinitionsAt,
  referencesAt: pestReferencesAt,
  completionsAt: pestCompletionsAt,
};
