import { decodeSource } from './source';

/** Something wrong in a configuration file. Line and column start at 1. */
export interface ConfigProblem {
  path: string;
  line: number;
  column: number;
  severity: 'error' | 'warning';
  message: string;
}

function markedEncoding(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
}

/** Decodes XML or JSON by its byte-order mark or declared encoding. Throws on an encoding that is not known. */
export function decodeText(bytes: Buffer): string {
  const encoding = markedEncoding(bytes);
  // A declaration that could be read as ASCII is wrong about being UTF-16.
  const misdeclared = bytes[0] === 0x3c && bytes[1] === 0x3f && /^utf-?16/i.test(encoding ?? '');
  if (encoding === undefined || misdeclared || /^utf-?8$/i.test(encoding)) return decodeSource(bytes);
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    throw new Error(`its encoding, ${encoding}, is not one that can be read`);
  }
}
