import { basename, join } from 'node:path';
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { diagnose } from '../checks/diagnose';
import { levelled } from '../checks/levels';
import type { Finding } from '../model/finding';
import { uncoveredFindings } from '../report/coverage';
import type { ResultFinding } from '../report/marks/findings';
import { rangeOf, type Session } from './session';

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};
/** Long enough to join the changes of one keystroke or one save. */
const debounceMs = 5;
const manual = URI.file(join(__dirname, '..', 'docs', 'diagnostics.md'));
const mostRelated = 30;

function relatedOf(session: Session, related: ResultFinding['related']): Diagnostic['relatedInformation'] {
  return related.slice(0, mostRelated).map(({ file, line, label }) => {
    const position = { line: Math.max(line - 1, 0), character: 0 };
    return {
      location: { uri: session.uriOf(file), range: { start: position, end: position } },
      message: label ?? `at ${basename(file)}:${line}`,
    };
  });
}

/** It has only the optional parts that the client has declared. */
export function diagnosticOf(
  session: Session,
  { place, code, severity, message, related }: Finding & Partial<ResultFinding>,
): Diagnostic {
  const declared = session.capabilities.textDocument?.publishDiagnostics ?? {};
  const isFaded = code === 'provider-unused' && declared.tagSupport?.valueSet?.includes(DiagnosticTag.Unnecessary);
  return {
    range: rangeOf(place),
    source: 'phptest',
    code,
    codeDescription: declared.codeDescriptionSupport ? { href: manual.with({ fragment: code }).toString() } : undefined,
    tags: isFaded ? [DiagnosticTag.Unnecessary] : undefined,
    severity: severities[severity],
    message,
    relatedInformation: related && declared.relatedInformation ? relatedOf(session, related) : undefined,
  };
}

/** Pushes the findings of open files and of results, and only where they changed. */
export class Diagnostics {
  /** By URI. */
  #sent = new Map<string, string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  schedule(): void {
    this.#timer ??= setTimeout(() => this.publish(), debounceMs);
  }

  publish(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { session } = this;
    const { workspace, connection } = session;
    const byUri = new Map<string, Diagnostic[]>(
      [...this.#sent.keys(), ...session.documents.values()].map((uri) => [uri, []]),
    );
    const add = (finding: Finding): void => {
      const uri = session.uriOf(finding.place.source.path);
      const list = byUri.get(uri) ?? [];
      list.push(diagnosticOf(session, finding));
      byUri.set(uri, list);
    };
    const configs = [...session.documents.keys()].flatMap((path) =>
      workspace.projects.of(path).problems.map((problem) => problem.path),
    );
    for (const path of new Set([...session.documents.keys(), ...configs]))
      session.guard(path, () => [...diagnose(workspace, path), ...uncoveredFindings(workspace, path)].forEach(add));
    session.guard('results', () => {
      for (const finding of session.marks.findings())
        levelled([finding], workspace.projects.of(finding.place.source.path).settings).forEach(add);
    });
    const sent = new Map<string, string>();
    const open = new Set(session.documents.values());
    for (const [uri, diagnostics] of byUri) {
      const text = JSON.stringify(diagnostics);
      if (text !== this.#sent.get(uri)) session.send(connection.sendDiagnostics({ uri, diagnostics }));
      if (diagnostics.length > 0 || open.has(uri)) sent.set(uri, text);
    }
    this.#sent = sent;
  }
}
