import { isUtf8 } from 'node:buffer';
import { decodeSource } from '../source';

/** Something wrong in a configuration file. Line and column start at 1. */
export interface ConfigProblem {
  path: string;
  line: number;
  column: number;
  severity: 'error' | 'warning';
  message: string;
  /** Set for the problems that every run reports, because the settings may not be what the user expects. */
  kind?: 'ignoredFile' | 'legacyEncoding' | 'unknownSetting';
}

function markedEncoding(bytes: Buffer): string | undefined {
  const [first, second] = bytes;
  if (/^(?:fffe0000|0000feff|..000000|000000..)$/.test(bytes.toString('hex', 0, 4))) return 'UTF-32';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return /^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
}

/** Decodes XML or JSON by its byte-order mark or declared encoding. Throws on an encoding that is not known. */
export function decodeText(bytes: Buffer): string {
  const encoding = markedEncoding(bytes);
  // If the declaration can be read as ASCII, the file is not really UTF-16.
  const misdeclared = bytes[0] === 0x3c && bytes[1] === 0x3f && /^utf-?16/i.test(encoding ?? '');
  if (encoding === undefined || misdeclared || /^utf-?8$/i.test(encoding)) return decodeSource(bytes);
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    throw new Error(`its encoding, ${encoding}, is not one that can be read`);
  }
}

/**
 * Decodes JSON that is not valid UTF-8 and has no byte-order mark as Windows-1252, the most common code page. Returns
 * undefined for any other text.
 */
export function decodeLegacyText(bytes: Buffer): string | undefined {
  if (isUtf8(bytes) || markedEncoding(bytes)) return undefined;
  // Without `stream`, some releases of Node 20 and 22 read Latin-1 in its place.
  const decoder = new TextDecoder('windows-1252');
  return decodeSource(bytes).replace(/[\x80-\x9f]/g, (byte) =>
    decoder.decode(Buffer.from(byte, 'latin1'), { stream: true }),
  );
}
