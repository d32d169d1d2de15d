import { basename, join } from 'node:path';
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { diagnose } from '../../checks/diagnose';
import { withConfiguredSeverities } from '../../checks/levels';
import type { WatchedValues } from '../../index/watched-values';
import { layout } from '../../index/workspace';
import type { Finding } from '../../model/finding';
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

/** What was last sent for a file, and the findings of results that it was made from. */
interface Sent {
  uri: string;
  text: string;
  ofResults: readonly Finding[];
}

const none: readonly Finding[] = [];

/** Publishes the diagnostics of open files and of test results, for the files in which they have changed. */
export class Diagnostics {
  /** By path, for the files that are open or have diagnostics. */
  #sent = new Map<string, Sent>();
  #timer: NodeJS.Timeout | undefined;

  readonly #ofChecks: WatchedValues<readonly Finding[]>;

  constructor(private readonly session: Session) {
    this.#ofChecks = session.cache.watched(
      'findings',
      (path) => session.uriOf(path),
      (path) => this.#check(path),
    );
  }

  schedule(): void {
    this.#timer ??= setTimeout(() => this.publish(), debounceMs);
  }

  /** Checks the open files, and their projects' configuration files. */
  publish(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const { session } = this;
    const { workspace, documents } = session;
    session.updatedCache();
    const configs = workspace.projectsOfOpenFiles().flatMap(({ problems }) => problems.map(({ path }) => path));
    const checked = this.#ofChecks.update(configs.length > 0 ? new Set([...documents.keys(), ...configs]) : documents);
    let ofResults: ReadonlyMap<string, readonly Finding[]> = new Map();
    session.guard('results', () => {
      ofResults = session.marks.findingsByFile();
    });
    const changed = new Set(checked.keys());
    for (const [path, last] of this.#sent) if (last.ofResults !== (ofResults.get(path) ?? none)) changed.add(path);
    for (const path of ofResults.keys()) if (!this.#sent.has(path)) changed.add(path);
    for (const path of changed) this.#publishFile(path, this.#ofChecks.get(path) ?? none, ofResults.get(path) ?? none);
  }

  #check(path: string): readonly Finding[] {
    const { session } = this;
    const { workspace } = session;
    workspace.memo.read(layout);
    workspace.memo.read(path);
    let findings = none;
    session.guard(path, () => {
      findings = [...diagnose(workspace, path), ...(session.plugin?.results ? [] : uncoveredFindings(workspace, path))];
    });
    return findings;
  }

  #publishFile(path: string, ofChecks: readonly Finding[], ofResults: readonly Finding[]): void {
    const { session } = this;
    const last = this.#sent.get(path);
    const project = session.workspace.projects.of(path);
    const uri = session.uriOf(path);
    const shown = ofResults.filter(({ code }) => !session.plugin?.results || !failureCodes.includes(code));
    const findings = [...ofChecks, ...withConfiguredSeverities(shown, project.settings)];
    const diagnostics = findings.map((finding) => diagnosticOf(session, finding));
    const text = JSON.stringify(diagnostics);
    if (last && last.uri !== uri) session.send(session.connection.sendDiagnostics({ uri: last.uri, diagnostics: [] }));
    if (text !== last?.text || uri !== last.uri) session.send(session.connection.sendDiagnostics({ uri, diagnostics }));
    if (diagnostics.length + ofResults.length > 0 || session.documents.has(path))
      this.#sent.set(path, { uri, text, ofResults });
    else this.#sent.delete(path);
  }
}
