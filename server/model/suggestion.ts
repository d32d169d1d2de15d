import type { Place } from '../base/source';
import { replacing } from '../php/writing';
import type { Finding, Fix } from './finding';

export type FindingWithFixes = Pick<Finding, 'place' | 'message'> & { fixes(): Fix[] };

/** Adds a "did you mean" to a finding's message, and a fix that replaces the name with `text`. */
export function suggesting(place: Place, message: string, meant: string | undefined, text = meant): FindingWithFixes {
  if (meant === undefined) return { place, message, fixes: () => [] };
  const { text: code } = place.source;
  // A name that comes from a constant is not written here, so it can't be replaced here.
  const isWritten =
    /['"]/.test(code.charAt(place.start - 1)) || code.startsWith('::class', place.end) || isInComment(place);
  return {
    place,
    message: `${message} Did you mean "${meant}"?`,
    fixes: () => (isWritten && text ? [{ title: `Change to ${meant}`, edits: [replacing(place, text)] }] : []),
  };
}

function isInComment({ source: { text }, start }: Place): boolean {
  return text.lastIndexOf('/*', start) > text.lastIndexOf('*/', start - 1);
}
