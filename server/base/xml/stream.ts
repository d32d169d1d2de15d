// Reads XML one element at a time, so that a large log need not fit in memory as a tree.

import { entityDecoder, type XmlElement, XmlError } from './element';

export interface FoundElement {
  element: XmlElement;
  parentAttributes: Record<string, string>;
}

const deepestNesting = 1000;
const tagName = /<([^\s<>/!?]+)/y;
const attribute = /\s+([^\s<>/=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const tagEnd = /\s*(\/?)>/y;

class XmlScanner {
  #at = 0;
  readonly #open: XmlElement[] = [];
  /** How many of the open elements have the wanted name. Elements outside those are not kept. */
  #wantedOpen = 0;
  readonly #decode: (text: string) => string;

  constructor(
    private readonly xml: string,
    private readonly isWanted: (name: string, depth: number) => boolean,
  ) {
    this.#decode = entityDecoder(xml);
  }

  #error(message: string): XmlError {
    let line = 1;
    for (let at = this.xml.indexOf('\n'); at >= 0 && at < this.#at; at = this.xml.indexOf('\n', at + 1)) line++;
    return new XmlError(message, line);
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.xml);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  /** Moves past `closer`, and returns what lies between the opener and it. */
  #through(opener: string, closer: string): string {
    const start = this.#at + opener.length;
    const end = this.xml.indexOf(closer, start);
    if (end < 0) throw this.#error(`"${opener}" is not closed`);
    this.#at = end + closer.length;
    return this.xml.slice(start, end);
  }

  #addText(text: string): void {
    const parent = this.#open.at(-1);
    if (parent && this.#wantedOpen > 0) parent.text += text;
  }

  #close(name: string): FoundElement | undefined {
    const element = this.#open.pop();
    if (element?.name !== name) throw this.#error(`</${name}> closes ${element ? `<${element.name}>` : 'nothing'}`);
    if (!this.isWanted(name, this.#open.length)) return undefined;
    this.#wantedOpen--;
    return { element, parentAttributes: this.#open.at(-1)?.attributes ?? {} };
  }

  #startTag(): FoundElement | undefined {
    const name = this.#match(tagName)?.[1];
    if (name === undefined) throw this.#error('"<" starts no tag');
    const element: XmlElement = { name, attributes: {}, children: [], text: '' };
    for (let found = this.#match(attribute); found; found = this.#match(attribute))
      element.attributes[found[1] ?? ''] = this.#decode(found[2] ?? found[3] ?? '');
    const end = this.#match(tagEnd);
    if (!end) throw this.#error(`the tag <${name}> is broken`);
    if (this.#wantedOpen > 0) this.#open.at(-1)?.children.push(element);
    if (this.isWanted(name, this.#open.length)) this.#wantedOpen++;
    if (this.#open.push(element) > deepestNesting) throw this.#error(`it nests more than ${deepestNesting} deep`);
    return end[1] ? this.#close(name) : undefined;
  }

  /** Reads what starts with the `<` at the current offset. */
  #markup(): FoundElement | undefined {
    const starts = (opener: string): boolean => this.xml.startsWith(opener, this.#at);
    if (starts('</')) return this.#close(this.#through('</', '>').trim());
    if (starts('<![CDATA[')) this.#addText(this.#through('<![CDATA[', ']]>'));
    else if (starts('<!--')) this.#through('<!--', '-->');
    else if (starts('<?')) this.#through('<?', '?>');
    else if (starts('<!')) this.#through('<!', '>');
    else return this.#startTag();
    return undefined;
  }

  *elements(): Generator<FoundElement> {
    const { xml } = this;
    for (let next = xml.indexOf('<'); next >= 0; next = xml.indexOf('<', this.#at)) {
      if (this.#wantedOpen > 0) this.#addText(this.#decode(xml.slice(this.#at, next)));
      this.#at = next;
      const found = this.#markup();
      if (found) yield found;
    }
    const unclosed = this.#open.at(-1);
    if (unclosed) throw this.#error(`it ends inside <${unclosed.name}>`);
  }
}

/** The elements of that name, at any depth. Throws an `XmlError` on reaching a part that is not well-formed. */
export function elementsNamed(xml: string, name: string): Generator<FoundElement> {
  return new XmlScanner(xml, (found) => found === name).elements();
}

/** The root element, with all its content. */
export function rootElementOf(xml: string): XmlElement | undefined {
  const [root] = new XmlScanner(xml, (_, depth) => depth === 0).elements();
  return root?.element;
}
