import type { Place } from '../base/source';

export interface Completions {
  /** What has been typed of the name, and the rest of it after the cursor. */
  place: Place;
  kind: 'method' | 'class' | 'text';
  /** Best first. */
  items: { label: string; text: string }[];
}
