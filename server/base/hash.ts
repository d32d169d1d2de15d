import { createHash } from 'node:crypto';

/** Short enough to store for every result, and long enough that two texts never share one by chance. */
export function shortHash(content: string | Buffer): string {
  return createHash('sha1').update(content).digest('base64url').slice(0, 14);
}
