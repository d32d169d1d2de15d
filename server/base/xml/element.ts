// The types and functions that the XML parsers share.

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

/** The elements reached by following child names: `descend(root, 'groups', 'exclude', 'group')`. */
export function descend(element: XmlElement, ...names: string[]): XmlElement[] {
  return names.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [element],
  );
}
