import type { Place } from '../base/source';
import type { Edit } from '../php/writing';
import type { Code, Severity } from '../project/codes';

export interface Fix {
  title: string;
  edits: Edit[];
}

export interface Finding {
  place: Place;
  code: Code;
  severity: Severity;
  /** Its first line must make sense alone, since some editors show no more. */
  message: string;
  /** The fixes are worked out only when they are asked for, since some search the project. */
  fixes?: () => Fix[];
  /** The one of them that is the only right answer, if there is one. `check --fix` applies it without asking. */
  certainFix?: () => Fix | undefined;
}

/** For a finding that has one right answer, or none. */
export function fixedBy(fixes: () => Fix[]): Pick<Finding, 'fixes' | 'certainFix'> {
  return { fixes, certainFix: () => fixes()[0] };
}
