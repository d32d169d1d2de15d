// The names of PHPUnit's annotations and attributes, and which are equivalent.
import type { Attribute } from '../../../php/syntax/facts';
import { attributePrefix } from './attributes';

/** The annotations that make a method a test or a hook. All others only describe a test or a test class. */
export const markers = ['test', 'before', 'beforeClass', 'after', 'afterClass', 'preCondition', 'postCondition'];

const capitalised = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
const clones = (name: string): string[] => [name, `${name}UsingDeepClone`, `${name}UsingShallowClone`];
const targets = (verb: string): string[] => ['Class', 'Trait', 'Method', 'Function'].map((kind) => verb + kind);

/** Maps each annotation to its equivalent attributes. */
export const attributesFor: ReadonlyMap<string, readonly string[]> = new Map([
  ...[
    ...markers,
    'backupGlobals',
    'backupStaticProperties',
    'coversNothing',
    'doesNotPerformAssertions',
    'excludeGlobalVariableFromBackup',
    'excludeStaticPropertyFromBackup',
    'group',
    'large',
    'medium',
    'preserveGlobalState',
    'runClassInSeparateProcess',
    'runInSeparateProcess',
    'runTestsInSeparateProcesses',
    'small',
    'ticket',
  ].map((name): [string, string[]] => [name, [capitalised(name)]]),
  ['backupStaticAttributes', ['BackupStaticProperties']],
  ['covers', targets('Covers')],
  ['coversDefaultClass', targets('Covers')],
  ['uses', targets('Uses')],
  ['usesDefaultClass', targets('Uses')],
  ['dataProvider', ['DataProvider', 'DataProviderExternal']],
  ['depends', ['Depends', 'DependsExternal', 'DependsOnClass'].flatMap(clones)],
  [
    'requires',
    ['Php', 'Phpunit', 'PhpExtension', 'Function', 'Method', 'OperatingSystem', 'OperatingSystemFamily', 'Setting'].map(
      (kind) => `Requires${kind}`,
    ),
  ],
  ['testdox', ['TestDox']],
  ['testWith', ['TestWith', 'TestWithJson']],
]);

/** The short name of every attribute of PHPUnit 10 to 13. */
export const attributeNames: readonly string[] = [
  ...new Set([...attributesFor.values()].flat()),
  ...['Covers', 'Uses'].flatMap((verb) =>
    [
      'ClassesThatExtendClass',
      'ClassesThatImplementInterface',
      'Namespace',
      'File',
      'Directory',
      'DirectoryRecursively',
    ].map((kind) => verb + kind),
  ),
  ...['Class', 'Function', 'Method'].map((kind) => `Ignore${kind}ForCodeCoverage`),
  'AllowMockObjectsWithoutExpectations',
  'CodeCoverageIgnore',
  'DataProviderClosure',
  'DisableReturnValueGenerationForTestDoubles',
  'IgnoreDeprecations',
  'IgnorePhpunitDeprecations',
  'IgnorePhpunitWarnings',
  'Repeat',
  'RequiresClass',
  'RequiresEnvironmentVariable',
  'RequiresPhpunitExtension',
  'Retry',
  'TestDoxFormatter',
  'TestDoxFormatterExternal',
  'WithEnvironmentVariable',
  'WithoutErrorHandler',
];

/** The short name, if the attribute is PHPUnit's. */
export function phpunitName({ name }: Attribute): string | undefined {
  return name.startsWith(attributePrefix) ? name.slice(attributePrefix.length) : undefined;
}

/** The annotation that is equivalent to the attribute with this short name. */
export function annotationFor(attribute: string | undefined): string | undefined {
  return [...attributesFor].find(([, attributes]) => attributes.includes(attribute ?? ''))?.[0];
}
