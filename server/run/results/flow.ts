// The TeamCity events of one runner process, to verdicts.

import type { Rules } from '../../frameworks/phpunit/versions';
import type { PathMapping } from '../../project/path-mapping';
import { splitTrace } from './closing-text';
import type { Ledger, Verdict } from './ledger';
import type { ServiceMessage } from './teamcity';

const risky =
  /^(?:This test (?:did not perform any|printed output|executed code|is annotated with|is not expected to|does not (?:have a @covers|define a code))|Test code or tested code (?:did not|printed|closed|removed))/;
/** Collision lists a class's results only once the next class's first test has started. */
const collisionListing = /^\n* {3}[A-Z]{4,5} {2}.*(?:\n {2}.*)*/;
const mostOutputKept = 64 * 1024;

function trimmed(text: string): string {
  return text.replace(/^\n+/, '').trimEnd();
}

export class Flow {
  readonly #suites: { name: string; className?: string; file?: string }[] = [];
  /** Whether the outermost suite has finished. */
  complete = false;
  /** The name of the test that has started and not finished. */
  running: string | undefined;
  #output = '';

  constructor(
    private readonly ledger: Ledger,
    private readonly mapping: PathMapping,
    private readonly rules: Rules,
  ) {}

  printed(text: string): void {
    if (this.running && this.#output.length < mostOutputKept) this.#output += text.slice(0, mostOutputKept);
  }

  /** What the running test has printed. */
  get output(): string {
    return trimmed(this.#output.replace(collisionListing, ''));
  }

  /** Up to 9, the printer writes its progress and then the test's output, and the log writes that output again. */
  #finalOutput(): string {
    if (this.rules.eventSystem) return this.output;
    const text = trimmed(this.output.replace(/^[.FEWRSI](?: *\d+ \/ \d+ \( *\d+%\))?/, ''));
    const half = text.slice(0, text.length >> 1);
    return text.endsWith(trimmed(half)) ? trimmed(half) : '';
  }

  event({ event, fields }: ServiceMessage): void {
    const { name = '' } = fields;
    const testFile = this.#suites.at(-1)?.file;
    if (event === 'testSuiteStarted') {
      const [, file, className] = /^php_qn:\/\/(.*?)::\\([^:]+)/s.exec(fields.locationHint ?? '') ?? [];
      this.#suites.push({ name, className, file: file && this.mapping.toLocal(file) });
      this.complete = false;
    } else if (event === 'testSuiteFinished') {
      // 10 and 11 finish a class twice when its setUpBeforeClass throws.
      if (this.#suites.at(-1)?.name === name) this.#suites.pop();
      this.complete = this.#suites.length === 0;
    } else if (event === 'testStarted') [this.running, this.#output] = [this.#fullName(name), ''];
    else if (event === 'testFailed' || event === 'testIgnored')
      this.ledger.record(this.#fullName(name), this.#verdictOf(event, fields), { testFile });
    else if (event === 'testFinished' && this.running === this.#fullName(name)) {
      // PHPUnit 9 tells of a missing dependency only in a bare line.
      const missing = /This test depends on "[^\n]*" which does not exist/.exec(this.#output)?.[0];
      const verdict: Verdict = { status: missing ? 'warning' : 'passed', message: missing ?? '', stack: [] };
      this.ledger.record(this.running, verdict, {
        durationMs: Number(fields.duration) || 0,
        output: this.#finalOutput(),
        testFile,
      });
      this.running = undefined;
    }
  }

  #verdictOf(event: string, { message = '', details = '', expected, actual }: ServiceMessage['fields']): Verdict {
    const trace = splitTrace(this.mapping.textToLocal(details));
    const own = splitTrace(this.mapping.textToLocal(message === '__TODO__' ? 'To do.' : message));
    const comparison = expected !== undefined && actual !== undefined ? { expected, actual } : undefined;
    const thrown = !comparison && /^[\w\\]*(?:Exception|Error)(?: ?: |$)|^The data provider specified/.test(message);
    // Only Pest 1 gives a risky test a trace, of its own files.
    const isRisky = risky.test(message) && trace.stack.every(({ file }) => /[\\/]vendor[\\/]/.test(file));
    const failure = thrown ? 'errored' : isRisky ? 'risky' : 'failed';
    const status = event === 'testIgnored' ? 'skipped' : failure;
    return { status, message: `${own.text}\n${trace.text}`.trim(), stack: trace.stack, comparison };
  }

  #fullName(name: string): string {
    const suite = this.#suites.at(-1);
    if (
      !suite?.className ||
      name === suite.className ||
      name.startsWith(`${suite.className}::`) ||
      (name.endsWith('.phpt') && this.ledger.expects(name))
    )
      return name;
    // PHPUnit 9 stands a made-up test in for a broken provider or an empty class, and for a class hook that threw.
    if ((name === 'Error' || name === 'Warning') && !this.ledger.expects(`${suite.className}::${name}`))
      return suite.name === suite.className ? suite.name : `${suite.className}::${suite.name}`;
    return `${suite.className}::${name}`;
  }
}
