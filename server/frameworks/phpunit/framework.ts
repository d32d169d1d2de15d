import type { Workspace } from '../../index/workspace';
import type { Framework } from '../../model/framework';
import { phpunitFindings } from './checks/all';
import { checkContextOf } from './checks/context';
import { configurationNames, readPhpunitConfig } from './configuration';
import { rulesOf, versionOf } from './detection';
import { discoveryFor, phpunitTests } from './discovery';
import { phpunitExpectations } from './expectations';
import { annotationsToAttributes, phpunitEditsAt } from './fixes/all';
import { phpunitLogNames, phpunitPattern } from './names';
import { phpunitCompletionsAt } from './navigation/completion';
import { classesTestedBy } from './navigation/counterparts';
import { destinationsAt, methodLinkAt, phpunitDefinitionsAt, phpunitReferencesAt } from './navigation/definitions';
import { usedProvidersIn } from './navigation/provider-users';
import { renamableAt } from './navigation/rename';
import { phpRequirementsOf } from './php-versions';
import { phptTest } from './phpt-tests';
import { runnersOf } from './running/runner';
import { phpunitSupportingFilesOf } from './supporting-files';
import { testsUsingFile } from './tests-using-file';

export const phpunit: Framework<Workspace> = {
  conventions: {
    name: 'PHPUnit',
    package: 'phpunit/phpunit',
    binary: 'phpunit',
    configuration: {
      names: configurationNames,
      choose: (present, site) =>
        present.find((path) => !path.endsWith('.dist.xml') || rulesOf(site).findsDistXml) ?? present[0],
      read: readPhpunitConfig,
    },
  },
  appliesTo: () => true,

  discover(workspace, path, project) {
    const nothing = { tests: [], blocks: [], templates: [] };
    const discovery = discoveryFor(workspace, path, project);
    if (path.endsWith('.phpt')) {
      const source = workspace.files.source(path);
      return source ? { ...nothing, tests: [phptTest(source, project, discovery.groups)] } : nothing;
    }
    const facts = workspace.files.facts(path);
    return facts ? phpunitTests(facts, discovery) : nothing;
  },

  testsUsingFile,
  supportingFilesOf: phpunitSupportingFilesOf,
  ...runnersOf({ binary: 'phpunit', patternOf: phpunitPattern }),
  logNames: phpunitLogNames,
  expectationsOf: phpunitExpectations,
  describeVersion: (project) => versionOf(project).reason,
  phpRequirementsOf,
  check: phpunitFindings,
  editsAt: phpunitEditsAt,
  fixForFile: annotationsToAttributes,
  hasTestClasses: (workspace, file) => Boolean(checkContextOf(workspace, file, false)?.holders.length),
  classesTestedBy,
  providersIn: (workspace, file, alsoFrom) => usedProvidersIn(workspace, file.path, alsoFrom.path),
  definitionsAt: phpunitDefinitionsAt,
  referencesAt: phpunitReferencesAt,
  completionsAt: phpunitCompletionsAt,
  methodLinkAt,
  renamableAt,
  destinationsAt,
  listsOnlyRunGroups: (project) => rulesOf(project).listsOnlyRunGroups,
};
