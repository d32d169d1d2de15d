// The logs and coverage reports that a run writes, by its configuration and the user's arguments.

import { resolve } from 'node:path';
import { readBytes } from '../../base/disk';
import { decodeText } from '../../base/text-file';
import type { XmlElement } from '../../base/xml';
import { descend, parseXml } from '../../base/xml';
import type { RunnerTraits } from '../../model/job';
import type { Project } from '../../project/project';
import { pathIn } from './configuration';
import type { UserArguments } from './user-arguments';
import type { Rules } from './versions';

export interface Reports {
  /** A local path. */
  junitLog: string | undefined;
  writesOtherLogs: boolean;
  writesCoverage: boolean;
  /** The options that keep those of the configuration from being written. */
  switchesOff: string[];
}

function configuredReports({ config }: Project): { logs: XmlElement[]; coverage: XmlElement[] } {
  const content = config?.problems.length === 0 ? readBytes(config.path) : undefined;
  if (!content || !/<(?:logging|report)\b/.test(decodeText(content))) return { logs: [], coverage: [] };
  const root = parseXml(content);
  const logs = descend(root, 'logging').flatMap(({ children }) => children);
  // Up to 9.2, every log and report is a `<log type="…">`.
  const isCoverage = ({ attributes }: XmlElement): boolean => attributes.type?.startsWith('coverage') ?? false;
  return {
    logs: logs.filter((log) => !isCoverage(log)),
    coverage: [...descend(root, 'coverage', 'report').flatMap(({ children }) => children), ...logs.filter(isCoverage)],
  };
}

export function reportsOf(project: Project, user: UserArguments): Reports {
  const { config, cwd, mapping } = project;
  const configured = configuredReports(project);
  const logs = user.has('--no-logging') ? [] : configured.logs;
  const coverage = user.has('--no-coverage') ? [] : configured.coverage;
  const junit = logs.find(({ name, attributes }) => (attributes.type ?? name) === 'junit');
  const [given, written] = [user.valueOf('--log-junit'), junit?.attributes.outputFile ?? junit?.attributes.target];
  return {
    junitLog: given ? resolve(cwd, mapping.toLocal(given)) : config && written && pathIn(config, written),
    writesOtherLogs:
      logs.some((log) => log !== junit) ||
      user.matches(/^--(?:log-(?!junit)|testdox-(?:html|text|xml)|generate-baseline)/),
    writesCoverage: coverage.length > 0 || user.matches(/^--coverage(?!-filter|-cache)/),
    switchesOff: [...(logs.length > 0 ? ['--no-logging'] : []), ...(coverage.length > 0 ? ['--no-coverage'] : [])],
  };
}

/** Where the arguments, or for a whole run the configuration, send a coverage report. It is a local path. */
export function coverageDestinationOf(
  project: Project,
  user: UserArguments,
  format: 'clover' | 'xml',
  isWholeRun: boolean,
): string | undefined {
  const { config, cwd, mapping } = project;
  const given = user.valueOf(`--coverage-${format}`);
  if (given) return resolve(cwd, mapping.toLocal(given));
  if (!config || !isWholeRun || user.has('--no-coverage')) return undefined;
  const { outputFile, outputDirectory, target } =
    configuredReports(project).coverage.find(
      ({ name, attributes }) => name === format || attributes.type === `coverage-${format}`,
    )?.attributes ?? {};
  const written = outputFile ?? outputDirectory ?? target;
  return written && pathIn(config, written);
}

export function coverageSettingsOf(
  { config }: Project,
  rules: Rules,
): Pick<RunnerTraits, 'needsPathCoverage' | 'namesSourceFolders'> {
  const xml = decodeText((config && readBytes(config.path)) ?? Buffer.alloc(0)).replace(/<!--.*?-->/gs, '');
  const sources = rules.readsSourceElement
    ? /<source\b[^>]*>(?:(?!<\/source>).)*<include\s*>\s*</s
    : /<whitelist\b|<coverage\b[^>]*>(?:(?!<\/coverage>).)*<include/s;
  return {
    needsPathCoverage: /\b(?:path|branch)Coverage\s*=\s*["']true/.test(xml),
    namesSourceFolders: sources.test(xml),
  };
}
