// Reads the runner's coverage reports. Paths are as PHP sees them, and lines start at 1.

import { parseXml } from '../base/xml/document';
import { descend, type XmlElement } from '../base/xml/element';

/** The lines that can be executed, by file. */
export function readClover(content: Buffer): Map<string, number[]> {
  const root = parseXml(content);
  const files = [...descend(root, 'project', 'file'), ...descend(root, 'project', 'package', 'file')];
  const linesOf = (file: XmlElement): number[] =>
    descend(file, 'line').flatMap(({ attributes }) => (attributes.type === 'method' ? [] : Number(attributes.num)));
  return new Map(files.map((file) => [file.attributes.name ?? '', linesOf(file)]));
}

export interface CoveredLine {
  file: string;
  line: number;
  /** The runner's ids, with their data sets. */
  tests: string[];
}

/**
 * Reads PHPUnit's own XML format, which has an index and one file for each source file. `read` takes a name in that
 * folder.
 */
export function* readCoverageXml(read: (name: string) => Buffer | undefined): Generator<CoveredLine> {
  const [project] = descend(parseXml(read('index.xml') ?? ''), 'project');
  const folders = project ? descend(project, 'directory') : [];
  for (const folder of folders) {
    folders.push(...descend(folder, 'directory'));
    for (const { attributes } of descend(folder, 'file')) {
      const href = attributes.href ?? '';
      const xml = read(href)?.toString() ?? '';
      // Most of it is the source, token by token, which need not be valid XML.
      const source = xml.indexOf('<source>');
      const root = parseXml(
        source < 0 ? xml : xml.slice(0, source) + xml.slice(xml.lastIndexOf('</source>') + '</source>'.length),
      );
      const file = `${project?.attributes.source?.replace(/[\\/]$/, '')}/${href.replace(/\.xml$/, '')}`;
      for (const line of descend(root, 'file', 'coverage', 'line'))
        yield { file, line: Number(line.attributes.nr), tests: line.children.map((test) => test.attributes.by ?? '') };
    }
  }
}
