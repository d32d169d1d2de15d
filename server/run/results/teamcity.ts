import { decodeBytes } from '../../base/source';

export interface ServiceMessage {
  event: string;
  fields: Record<string, string | undefined>;
}

const marker = '##teamcity[';
const escapes: Record<string, string> = { n: '\n', r: '\r' };

/** Splits a line, given as Latin-1 bytes, into the text that a test printed and the message that ends it. */
export function readLine(line: string): { text: string; message?: ServiceMessage } {
  // `[` is escaped inside values, so the last marker is the real one whatever was printed before it.
  const start = line.lastIndexOf(marker);
  const decode = (bytes: string): string => decodeBytes(Buffer.from(bytes, 'latin1'));
  const event = start < 0 ? undefined : /^\w+/.exec(line.slice(start + marker.length, start + 50))?.[0];
  if (event === undefined) return { text: decode(line) };
  const fields: ServiceMessage['fields'] = {};
  const fieldStart = / (\w{1,20})='/y;
  let at = start + marker.length + event.length;
  for (;;) {
    fieldStart.lastIndex = at;
    const name = fieldStart.exec(line)?.[1];
    if (name === undefined) break;
    let end = fieldStart.lastIndex;
    while (end < line.length && line[end] !== "'") end += line[end] === '|' ? 2 : 1;
    fields[name] = decode(
      line.slice(fieldStart.lastIndex, end).replace(/\|(.)/gs, (_, escaped: string) => escapes[escaped] ?? escaped),
    );
    at = end + 1;
  }
  return line[at] === ']' ? { text: decode(line.slice(0, start)), message: { event, fields } } : { text: decode(line) };
}
