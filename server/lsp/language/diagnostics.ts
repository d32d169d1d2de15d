import { basename, join } from 'node:path';
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { diagnose } from '../../checks/diagnose';
import { withConfiguredSeverities } from '../../checks/levels';
import { layout } from '../../index/workspace';
import type { Finding } from '../../model/finding';
import type { Project } from '../../project/project';
import { uncoveredFindings } from '../../report/coverage';
import type { ResultFinding } from '../../report/marks/findings';
import { rangeOf, type Session } from '../session';

const severities = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};
/** Long enough to combine the changes of one keystroke or one save. */
const debounceMs = 5;
const manual = URI.file(join(__dirname, '..', 'docs', 'diagnostics.md'));
const mostRelated = 30;
/**
 * The diagnostics that a client with its own results view shows itself. It has no state for a risky test, so that stays
 * a diagnostic.
 */
const failureCodes: Finding['code'][] = ['test-failed', 'test-errored', 'test-aborted'];

function relatedOf(session: Session, related: ResultFinding['related']): Diagnostic['relatedInformation'] {
  return related.slice(0, mostRelated).map(({ file, line, label }) => {
    const position = { line: Math.max(line - 1, 0), character: 0 };
    return {
      location: { uri: session.uriOf(file), range: { start: position, end: position } },
      message: label ?? `at ${basename(file)}:${line}`,
    };
  });
}

/** Converts a finding to LSP's format, with only the optional fields that the client supports. */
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

/** What was last sent for a file, and the two lists that it was made from. */
interface Sent {
  uri: string;
  text: string;
  ofChecks: readonly Finding[];
  ofResults: readonly Finding[];
  project: Project;
}

const none: readonly Finding[] = [];

/** Publishes the diagnostics of open files and of test results, for the files in which they have changed. */
export class Diagnostics {
  /** By path, for the files that are open or have diagnostics. */
  #sent = new Map<string, Sent>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly session: Session) {}

  schedule(): void {
    this.#timer ??= setTimeout(() => this.publish(), debounceMs);
  }

  publish(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { session } = this;
    const ofChecks = this.#findingsOfChecks();
    let ofResults = new Map<string, readonly Finding[]>();
    session.guard('results', () => {
      ofResults = session.marks.findingsByFile();
    });
    for (const path of new Set([...this.#sent.keys(), ...ofChecks.keys(), ...ofResults.keys()]))
      this.#publishFile(path, ofChecks.get(path) ?? none, ofResults.get(path) ?? none);
  }

  /** The findings in the open files, and in their projects' configuration files. */
  #findingsOfChecks(): Map<string, readonly Finding[]> {
    const { session } = this;
    const { workspace, documents } = session;
    const cache = session.cacheFor(documents.keys());
    const configs = [...documents.keys()].flatMap((path) =>
      workspace.projects.of(path).problems.map((problem) => problem.path),
    );
    const byPath = new Map<string, readonly Finding[]>();
    for (const path of new Set([...documents.keys(), ...configs]))
      session.guard(path, () => {
        const findings = cache.get('findings', session.uriOf(path), () => {
          workspace.memo.read(layout);
          workspace.memo.read(path);
          return [...diagnose(workspace, path), ...(session.plugin?.results ? [] : uncoveredFindings(workspace, path))];
        });
        byPath.set(path, findings);
      });
    return byPath;
  }

  #publishFile(path: string, ofChecks: readonly Finding[], ofResults: readonly Finding[]): void {
    const { session } = this;
    const last = this.#sent.get(path);
    const project = session.workspace.projects.of(path);
    const isSame = last?.ofChecks === ofChecks && last.ofResults === ofResults && last.project === project;
    if (isSame && last.uri === (session.documents.get(path) ?? last.uri)) return;
    const uri = session.uriOf(path);
    const shown = ofResults.filter(({ code }) => !session.plugin?.results || !failureCodes.includes(code));
    const findings = [...ofChecks, ...withConfiguredSeverities(shown, project.settings)];
    const diagnostics = findings.map((finding) => diagnosticOf(session, finding));
    const text = JSON.stringify(diagnostics);
    if (last && last.uri !== uri) session.send(session.connection.sendDiagnostics({ uri: last.uri, diagnostics: [] }));
    if (text !== last?.text || uri !== last.uri) session.send(session.connection.sendDiagnostics({ uri, diagnostics }));
    if (diagnostics.length > 0 || session.documents.has(path))
      this.#sent.set(path, { uri, text, ofChecks, ofResults, project });
    else this.#sent.delete(path);
  }
}
