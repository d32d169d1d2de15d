import type { Place, Span } from '../php/source';
import type { Code, Severity } from '../project/codes';

/** Edits to the file of the finding. */
export interface Fix {
  title: string;
  edits: (Span & { text: string })[];
}

export interface Finding {
  place: Place;
  code: Code;
  severity: Severity;
  /** Its first line stands alone. */
  message: string;
  fixes?: Fix[];
}
