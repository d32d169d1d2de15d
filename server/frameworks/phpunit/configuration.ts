import { dirname, resolve } from 'node:path';
import { readBytes } from '../../base/disk';
import { isStream } from '../../base/files/streams';
import { type ConfigProblem, decodeText } from '../../base/files/text-file';
import { memoizePerObject } from '../../base/memoize';
import { parseXml } from '../../base/xml/document';
import { descend, type XmlElement, XmlError } from '../../base/xml/element';
import { resolveIncludes } from '../../base/xml/xinclude';
import type { Configuration, ConfiguredReport, Suite, SuiteEntry } from '../../project/configuration';
import type { ProjectSite } from '../../project/conventions';
import { versionOf } from './detection';
import { mayRunOn } from './php-versions';

/** In PHPUnit's order of preference. */
export const configurationNames = ['phpunit.xml', 'phpunit.dist.xml', 'phpunit.xml.dist'];

function commaList(text: string | undefined): string[] {
  return (text ?? '').split(',').flatMap((part) => part.trim() || []);
}

/** A path as written in the configuration, where Windows users write backslashes. */
function pathIn(config: Pick<Configuration, 'path'>, written: string): string {
  return resolve(dirname(config.path), written.trim().replaceAll('\\', '/'));
}

/**
 * How the project's PHPUnit version interprets the paths of a suite. It is lazy, since most suites do not depend on the
 * version.
 */
const pathRulesOf = memoizePerObject((site: ProjectSite) => {
  // If several versions are possible, use the newest, since it excludes the fewest files.
  const version = versionOf(site).possible.at(-1) ?? 0;
  return {
    /** Before PHPUnit 11, `**` matches one folder, like `*`. */
    hasGlobstar: version >= 1100,
    /** `<exclude>tests/Old</exclude>` also leaves out tests/OlderTest.php. */
    excludesByPrefix: version < 1200,
    /** An exclusion that ends in a slash applies only to that folder. */
    keepsFinalSlash: version >= 1100,
    /** Before PHPUnit 13, an empty `suffix` matches every file. */
    ignoresEmptySuffix: version >= 1300,
  };
});

function suiteOf(element: XmlElement, path: string, site: ProjectSite): Suite {
  const pathOf = ({ text }: XmlElement): string =>
    pathIn({ path }, !text.includes('**') || pathRulesOf(site).hasGlobstar ? text : text.replace(/\*+/g, '*'));
  const filled = element.children.filter(({ text }) => text.trim() !== '');
  const excludes = filled.filter(({ name }) => name === 'exclude');
  const isPrefix = ({ text }: XmlElement): boolean =>
    pathRulesOf(site).excludesByPrefix && !(pathRulesOf(site).keepsFinalSlash && text.trim().endsWith('/'));
  return {
    name: element.attributes.name ?? '',
    entries: filled.flatMap((entry): SuiteEntry[] => {
      const { name: kind, attributes } = entry;
      if (kind !== 'directory' && kind !== 'file') return [];
      const { prefix = '', suffix = 'Test.php', groups, phpVersion, phpVersionOperator = '>=' } = attributes;
      if (phpVersion && !mayRunOn(site, phpVersionOperator, phpVersion)) return [];
      const suffixes = [suffix === '' && pathRulesOf(site).ignoresEmptySuffix ? 'Test.php' : suffix];
      return [{ kind, path: pathOf(entry), prefix, suffixes, groups: commaList(groups) }];
    }),
    excludes: excludes.map(pathOf),
    prefixExcludes: excludes.filter(isPrefix).map(pathOf),
  };
}

function reportOf({ name, attributes }: XmlElement, path: string): ConfiguredReport {
  const written = attributes.outputFile ?? attributes.outputDirectory ?? attributes.target;
  const destination = written && (isStream(written.trim()) ? written.trim() : pathIn({ path }, written));
  return { format: (attributes.type ?? name).replace(/^coverage-/, ''), path: destination };
}

export function readPhpunitConfig(path: string, site: ProjectSite): Configuration {
  const content = readBytes(path);
  const problems: ConfigProblem[] = [];
  let includes: string[] = [];
  let root: XmlElement | undefined;
  try {
    if (content === undefined) throw new XmlError('it does not exist or cannot be opened');
    root = parseXml(content);
    // From version 11 on, PHPUnit ignores XInclude elements.
    if (decodeText(content).includes('XInclude') && versionOf(site).possible.some((version) => version < 1100))
      includes = resolveIncludes(root, path);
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
  const childrenOf = (...names: string[]): XmlElement[] => find(...names).flatMap(({ children }) => children);
  // Up to 9.2, every log and report is a `<log type="…">`.
  const isCoverage = ({ attributes }: XmlElement): boolean => attributes.type?.startsWith('coverage') ?? false;
  const logs = childrenOf('logging');
  const sourceLists = [
    ['source', 'include'],
    ['coverage', 'include'],
    ['filter', 'whitelist'],
  ] as const;
  return {
    path,
    includes,
    suites: (listed.length > 0 ? listed : find('testsuite')).map((suite) => suiteOf(suite, path, site)),
    defaultSuites: commaList(root?.attributes.defaultTestSuite),
    includedGroups: groups('include'),
    excludedGroups: groups('exclude'),
    bootstrap: bootstrap ? pathIn({ path }, bootstrap) : undefined,
    sourceFolders: sourceLists
      .flatMap((names) => find(...names, 'directory'))
      .map(({ text }) => pathIn({ path }, text)),
    sourceElements: sourceLists.filter((names) => childrenOf(...names).length > 0).map(([name]) => name),
    needsPathCoverage: find('coverage').some(({ attributes }) =>
      [attributes.pathCoverage, attributes.branchCoverage].includes('true'),
    ),
    isolatesTests: ['true', '1'].includes(root?.attributes.processIsolation ?? ''),
    cachePaths: [root, ...find('coverage')]
      .flatMap((element) =>
        [element?.attributes.cacheDirectory ?? [], element?.attributes.cacheResultFile ?? []].flat(),
      )
      .map((written) => pathIn({ path }, written)),
    logs: logs.filter((log) => !isCoverage(log)).map((log) => reportOf(log, path)),
    coverageReports: [...childrenOf('coverage', 'report'), ...logs.filter(isCoverage)].map((report) =>
      reportOf(report, path),
    ),
    cassettesPath: find('extensions', 'bootstrap')
      .filter(({ attributes }) => /vcr/i.test(attributes.class ?? ''))
      .flatMap((extension) => descend(extension, 'parameter'))
      .find(({ attributes }) => attributes.name === 'cassettesPath')?.attributes.value,
    problems,
  };
}
