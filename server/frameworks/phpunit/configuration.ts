import { dirname, resolve } from 'node:path';
import { readBytes } from '../../base/disk';
import type { ConfigProblem } from '../../base/text-file';
import { descend, parseXml, type XmlElement, XmlError } from '../../base/xml';
import type { Configuration, Suite, SuiteEntry } from '../../project/configuration';

/** In PHPUnit's order of preference. */
export const configurationNames = ['phpunit.xml', 'phpunit.dist.xml', 'phpunit.xml.dist'];

function commaList(text: string | undefined): string[] {
  return (text ?? '').split(',').flatMap((part) => part.trim() || []);
}

/** A path as written in the configuration, where Windows users write backslashes. */
export function pathIn(config: Pick<Configuration, 'path'>, written: string): string {
  return resolve(dirname(config.path), written.trim().replaceAll('\\', '/'));
}

function suiteOf(element: XmlElement, path: string): Suite {
  const filled = element.children.filter(({ text }) => text.trim() !== '');
  return {
    name: element.attributes.name ?? '',
    entries: filled.flatMap(({ name, text, attributes }): SuiteEntry[] => {
      if (name !== 'directory' && name !== 'file') return [];
      const { prefix = '', suffix = 'Test.php', groups } = attributes;
      return [{ kind: name, path: pathIn({ path }, text), prefix, suffixes: [suffix], groups: commaList(groups) }];
    }),
    excludes: filled.filter(({ name }) => name === 'exclude').map(({ text }) => pathIn({ path }, text)),
  };
}

export function readPhpunitConfig(path: string): Configuration {
  const content = readBytes(path);
  const problems: ConfigProblem[] = [];
  let root: XmlElement | undefined;
  try {
    if (content === undefined) throw new XmlError('it does not exist or cannot be opened');
    root = parseXml(content);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    problems.push({
      path,
      line: error.line,
      column: error.column,
      severity: 'error',
      message: `Not valid XML: ${error.message}`,
    });
  }
  const find = (...names: string[]): XmlElement[] => (root ? descend(root, ...names) : []);
  const groups = (kind: string): string[] => find('groups', kind, 'group').flatMap(({ text }) => text.trim() || []);
  const listed = find('testsuites', 'testsuite');
  const bootstrap = root?.attributes.bootstrap;
  return {
    path,
    suites: (listed.length > 0 ? listed : find('testsuite')).map((suite) => suiteOf(suite, path)),
    defaultSuites: commaList(root?.attributes.defaultTestSuite),
    includedGroups: groups('include'),
    excludedGroups: groups('exclude'),
    bootstrap: bootstrap ? pathIn({ path }, bootstrap) : undefined,
    cassettesPath: find('extensions', 'bootstrap')
      .filter(({ attributes }) => /vcr/i.test(attributes.class ?? ''))
      .flatMap((extension) => descend(extension, 'parameter'))
      .find(({ attributes }) => attributes.name === 'cassettesPath')?.attributes.value,
    problems,
  };
}
