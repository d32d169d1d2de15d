// The results of a framework's navigation requests.

import type { Place } from '../base/source';
import type { Value } from '../php/evaluate/values';
import type { Edit } from '../php/writing';
import type { Test } from './test';

/** The declarations that a name leads to, and the places that use them. */
export interface References {
  declarations: Place[];
  uses: Place[];
}

/** A class or method that an editor can jump to. `place` is its name in its declaration. */
export interface Destination {
  name: string;
  place: Place;
}

/** The name of a provider or a test where another test's metadata has it, and where it is declared. */
export interface MethodLink {
  place: Place;
  declarations: Place[];
}

/** A data provider, with the tests that use it. */
export interface UsedProvider extends Destination {
  tests: Test[];
  /** What it returns, as far as that is known without running it. */
  value(): Value | undefined;
}

/** A rename is either made everywhere, or refused with a reason. */
export type Renaming = { kind: 'edits'; edits: Edit[] } | { kind: 'refused'; reason: string };

/** `place` is the name under the cursor. */
export interface Renamable {
  name: string;
  place: Place;
  renameTo(newName: string): Renaming;
}
