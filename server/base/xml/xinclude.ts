// XInclude, for local files and the plain forms of XPointer.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { canonical, readBytes } from '../disk';
import { decodeText } from '../files/text-file';
import { parseXml } from './document';
import { type XmlElement, XmlError } from './element';

const namespaces = ['http://www.w3.org/2001/XInclude', 'http://www.w3.org/2003/XInclude'];
const mostIncludes = 1000;

function descendantsOf(element: XmlElement): XmlElement[] {
  return element.children.flatMap((child) => [child, ...descendantsOf(child)]);
}

/**
 * Follows `element(/1/2)`, and `xpointer(…)` with names, `*`, `//` and `[@name="value"]`. Any other selects nothing.
 */
function select(document: XmlElement, pointer: string | undefined): XmlElement[] {
  if (pointer === undefined) return document.children;
  const positions = /^element\(\/([\d/]+)\)$/.exec(pointer.trim())?.[1]?.split('/');
  if (positions)
    return positions.reduce(
      (found, place) => found.flatMap(({ children }) => children[Number(place) - 1] ?? []),
      [document],
    );
  const path = /xpointer\((.*)\)\s*$/s.exec(pointer)?.[1]?.replace('node()', '*') ?? '';
  const steps = [...path.matchAll(/(\/{0,2})([\w.*-]+)(?:\[@([\w-]+)=(["'])(.*?)\4\])?/g)];
  if (path === '' || steps.map(([whole]) => whole).join('') !== path) return [];
  return steps.reduce(
    (found, [, axis, name, attribute, , value]) =>
      found
        .flatMap((element) => (axis === '//' ? descendantsOf(element) : element.children))
        .filter(
          (child) => (name === '*' || child.name === name) && (!attribute || child.attributes[attribute] === value),
        ),
    [document],
  );
}

function localPath(href: string, from: string): string | undefined {
  try {
    return canonical(fileURLToPath(new URL(href, pathToFileURL(from))));
  } catch {
    return undefined;
  }
}

function parseIncluded(content: Buffer, path: string): XmlElement {
  try {
    return { name: '', attributes: {}, children: [parseXml(content)], text: '' };
  } catch (error) {
    throw error instanceof XmlError ? new XmlError(`in ${path}, line ${error.line}: ${error.message}`) : error;
  }
}

/**
 * Replaces each include element below `root`, which was read from `path`, with what it names. Returns the files that
 * they name, also those that do not exist. Throws an `XmlError` when one is not XML, or includes itself.
 */
export function resolveIncludes(root: XmlElement, path: string): string[] {
  const named: string[] = [];

  /**
   * `trail` lists the files that were included to reach `parent`, ending with its own. `tags` are the element names
   * that mean an include there.
   */
  function resolveBelow(parent: XmlElement, trail: readonly string[], tags: readonly string[]): void {
    parent.children = parent.children.flatMap((child) => {
      const declared = Object.entries(child.attributes)
        .filter(([name, value]) => name.startsWith('xmlns') && namespaces.includes(value))
        .map(([name]) => (name === 'xmlns' ? 'include' : `${name.slice('xmlns:'.length)}:include`));
      const known = [...tags, ...declared];
      if (known.includes(child.name)) return contentOf(child, parent, trail, known);
      resolveBelow(child, trail, known);
      return [child];
    });
  }

  function contentOf(
    include: XmlElement,
    parent: XmlElement,
    trail: readonly string[],
    tags: readonly string[],
  ): XmlElement[] {
    const { href, parse, xpointer } = include.attributes;
    const file = href ? localPath(href, trail.at(-1) ?? path) : undefined;
    if (file !== undefined && named.push(file) > mostIncludes)
      throw new XmlError(`it includes more than ${mostIncludes} files`);
    const content = file === undefined ? undefined : readBytes(file);
    if (file === undefined || content === undefined) {
      const fallback = include.children.find(({ name }) => name.endsWith('fallback'));
      if (fallback) resolveBelow(fallback, trail, tags);
      return fallback?.children ?? [];
    }
    if (parse === 'text') {
      parent.text += decodeText(content);
      return [];
    }
    if (trail.includes(file)) throw new XmlError(`${file} includes itself`);
    const document = parseIncluded(content, file);
    resolveBelow(document, [...trail, file], []);
    return select(document, xpointer);
  }

  resolveBelow({ name: '', attributes: {}, children: [root], text: '' }, [path], []);
  return [...new Set(named)];
}
