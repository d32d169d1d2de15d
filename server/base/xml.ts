import { decodeText } from './text-file';

export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  /** Its own text and CDATA, with entities decoded and not trimmed. */
  text: string;
}

/** Line and column start at 1. */
export class XmlError extends Error {
  constructor(
    message: string,
    readonly line = 1,
    readonly column = 1,
  ) {
    super(message);
  }
}

const mostEntities = 100;
const longestExpansion = 1_000_000;
const predefined: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

/** Entities that a DOCTYPE declares are expanded one level deep, within a budget; external ones never are. */
export function entityDecoder(xml: string): (text: string) => string {
  const declarations = [...xml.matchAll(/<!ENTITY\s+([\w.-]+)\s+(?:"([^"<]*)"|'([^'<]*)')\s*>/g)];
  if (declarations.length > mostEntities) throw new XmlError(`it declares more than ${mostEntities} entities`);
  const declared = new Map(declarations.map(([, name, double, single]) => [name, double ?? single]));
  let expanded = 0;
  return (text) =>
    !text.includes('&')
      ? text
      : text.replace(
          /&(?:#x([\da-fA-F]{1,6})|#(\d{1,7})|([\w.-]{1,64}));/g,
          (whole, hex?: string, decimal?: string, name?: string) => {
            if (name === undefined)
              return String.fromCodePoint(Math.min(hex ? parseInt(hex, 16) : Number(decimal), 0x10ffff));
            const value = declared.get(name);
            if (value === undefined) return (Object.hasOwn(predefined, name) && predefined[name]) || whole;
            expanded += value.length;
            if (expanded > longestExpansion)
              throw new XmlError(`its entities expand to more than ${longestExpansion} characters`);
            return value;
          },
        );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function elementOf(name: string, node: Record<string, unknown>, decode: (text: string) => string): XmlElement {
  const written = Object.entries(isRecord(node[':@']) ? node[':@'] : {});
  const attributes = Object.fromEntries(written.map(([key, value]) => [key.slice(1), decode(String(value))]));
  const element: XmlElement = { name, attributes, children: [], text: '' };
  const content: unknown = node[name];
  for (const child of Array.isArray(content) ? content.filter(isRecord) : []) {
    const kind = Object.keys(child).find((key) => key !== ':@');
    if (kind === '#text') element.text += decode(String(child[kind]));
    else if (kind === '#cdata') element.text += elementOf(kind, child, (text) => text).text;
    else if (kind !== undefined) element.children.push(elementOf(kind, child, decode));
  }
  return element;
}

/** The root element. Throws an `XmlError` that names the cause. */
export function parseXml(content: Buffer | string): XmlElement {
  const { XMLParser, XMLValidator }: typeof import('fast-xml-parser') = require('fast-xml-parser');
  try {
    const xml = typeof content === 'string' ? content : decodeText(content);
    if (xml.trim() === '') throw new XmlError('it is empty');
    const verdict = XMLValidator.validate(xml);
    if (verdict !== true) throw new XmlError(verdict.err.msg, verdict.err.line, verdict.err.col);
    const nodes: unknown = new XMLParser({
      preserveOrder: true,
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      ignoreDeclaration: true,
      ignorePiTags: true,
      parseTagValue: false,
      trimValues: false,
      processEntities: false,
      cdataPropName: '#cdata',
    }).parse(xml);
    const [root] = elementOf('document', { document: nodes }, entityDecoder(xml)).children;
    if (!root) throw new XmlError('it has no root element');
    return root;
  } catch (error) {
    throw error instanceof XmlError ? error : new XmlError(error instanceof Error ? error.message : String(error));
  }
}

/** The elements reached by following child names: `descend(root, 'groups', 'exclude', 'group')`. */
export function descend(element: XmlElement, ...names: string[]): XmlElement[] {
  return names.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [element],
  );
}
