// Joins one process's TeamCity stream, closing text and exit status into results.
import { stripVTControlCharacters } from 'node:util';
import type { Test } from '../index/model';
import { lineOf } from '../php/source';
import { causeIn, type Defect, readClosingText, splitTrace } from './closing-text';
import type { Job } from './jobs';
import type { Exit } from './process';
import { type Frame, isFailure, type Result, type Status, worst } from './result';
import { readLine, type ServiceMessage } from './teamcity';

type Finding = Pick<Result, 'status' | 'message' | 'stack' | 'comparison'>;

const risky =
  /^(?:This test (?:did not perform any|printed output|executed code|is annotated with|is not expected to|does not (?:have a @covers|define a code))|Test code or tested code (?:did not|printed|closed|removed))/;
const mostLinesKept = 500_000;

export class Reading {
  /** By the runner's name for the test: `Class::method with data set #0`. */
  readonly #results = new Map<string, Result>();
  readonly #tests = new Map<string, Test>();
  readonly #suites: { name: string; className?: string; file?: string }[] = [];
  readonly problems: string[] = [];
  readonly notices: string[] = [];
  /** Standard output and error since the last event. */
  #printed: string[] = [];
  #errors: string[] = [];
  #flow: string | undefined;
  #began = false;
  #complete = false;
  #running: string | undefined;

  constructor(
    private readonly job: Job,
    private readonly onResult: (result: Result) => void,
    private readonly onText: (text: string) => void,
  ) {
    for (const { test } of job.targets)
      this.#tests.set(test.kind === 'phpt' ? job.project.mapping.toRemote(test.file) : test.id, test);
  }

  /** Returns whether the line was an event of the runner. */
  line(bytes: string, stream: 'stdout' | 'stderr'): boolean {
    const read = readLine(bytes);
    // Only the runner's own flow counts: anything else was printed by a test.
    const message =
      read.message && (this.#began ? read.message.fields.flowId === this.#flow : read.message.event === 'testCount')
        ? read.message
        : undefined;
    const text = this.job.project.mapping.textToLocal(
      stripVTControlCharacters(
        message || !read.message ? read.text : `${read.text}##teamcity[${read.message.event} …]`,
      ),
    );
    const kept = stream === 'stdout' ? this.#printed : this.#errors;
    if (kept.length < mostLinesKept) kept.push(text);
    if (text !== '' || this.#complete) this.onText(`${text}\n`);
    if (!message || this.#complete) return false;
    this.#event(message);
    this.#printed = [];
    this.#errors = [];
    return true;
  }

  #event({ event, fields }: ServiceMessage): void {
    const { name = '', message = '' } = fields;
    const { mapping } = this.job.project;
    if (event === 'testCount') [this.#began, this.#flow] = [true, fields.flowId];
    else if (event === 'testSuiteStarted') {
      const [, file, className] = /^php_qn:\/\/(.*?)::\\([^:]+)/s.exec(fields.locationHint ?? '') ?? [];
      this.#suites.push({ name, className, file: file && mapping.toLocal(file) });
    } else if (event === 'testSuiteFinished') {
      // 10 and 11 finish a class twice when its setUpBeforeClass throws.
      if (this.#suites.at(-1)?.name === name) this.#suites.pop();
      this.#complete = this.#suites.length === 0;
    } else if (event === 'testStarted') this.#running = this.#fullName(name);
    else if (event === 'testFailed' || event === 'testIgnored') {
      const trace = splitTrace(mapping.textToLocal(fields.details ?? ''));
      const own = splitTrace(mapping.textToLocal(message));
      const { expected, actual } = fields;
      const comparison = expected !== undefined && actual !== undefined ? { expected, actual } : undefined;
      const thrown = !comparison && /^[\w\\]*(?:Exception|Error)(?: ?: |$)|^The data provider specified/.test(message);
      const status =
        event === 'testIgnored'
          ? 'skipped'
          : thrown
            ? 'errored'
            : trace.stack.length === 0 && risky.test(message)
              ? 'risky'
              : 'failed';
      this.#record(this.#fullName(name), {
        status,
        message: `${own.text}\n${trace.text}`.trim(),
        stack: trace.stack,
        comparison,
      });
    } else if (event === 'testFinished' && this.#running === this.#fullName(name)) {
      // PHPUnit 9 tells of a missing dependency only in a bare line.
      const missing = /This test depends on ".*" which does not exist/.exec(this.#printed.join('\n'))?.[0];
      const finding: Finding = { status: missing ? 'warning' : 'passed', message: missing ?? '', stack: [] };
      this.#record(this.#running, finding, Number(fields.duration) || 0);
      this.#running = undefined;
    }
  }

  #fullName(name: string): string {
    const suite = this.#suites.at(-1);
    if (
      !suite?.className ||
      name === suite.className ||
      name.startsWith(`${suite.className}::`) ||
      this.#tests.has(name)
    )
      return name;
    // PHPUnit 9 stands a made-up test in for a broken provider or an empty class, and for a class hook that threw.
    if (name === 'Error' || name === 'Warning')
      return suite.name === suite.className ? suite.name : `${suite.className}::${suite.name}`;
    return `${suite.className}::${name}`;
  }

  /** A class's name stands for all of its selected tests. Within one process, the worst word on a test stands. */
  #record(name: string, finding: Finding, durationMs?: number): void {
    const at = name.indexOf(' with data set ');
    const id = at < 0 ? name : name.slice(0, at);
    const test = this.#tests.get(id);
    if (!test && !name.includes('::') && !name.endsWith('.phpt')) {
      for (const member of finding.status === 'passed' ? [] : this.#namesIn(name)) this.#record(member, finding);
      return;
    }
    const before = this.#results.get(name);
    const stands = before && worst([before.status, finding.status]) === before.status;
    this.#set(name, {
      id: test?.id ?? id,
      dataSet: at < 0 ? undefined : name.slice(at + ' with data set '.length),
      testFile: test?.file ?? this.#suites.at(-1)?.file ?? this.job.project.root,
      ...(stands ? before : { ...finding, ...locate(test, finding) }),
      durationMs: durationMs ?? before?.durationMs ?? 0,
    });
  }

  #set(name: string, result: Result): void {
    this.#results.set(name, result);
    this.onResult(result);
  }

  /** The names that a class's tests have results under, or would have. */
  #namesIn(className: string): string[] {
    const known = [...this.#results.keys()].filter((name) => name.startsWith(`${className}::`));
    return [...known, ...this.#missing().filter((name) => name.startsWith(`${className}::`))];
  }

  #missing(): string[] {
    const seen = new Set([...this.#results.values()].map(({ id }) => id));
    const idOf = new Map([...this.#tests].map(([name, test]) => [test, name]));
    return this.job.targets.flatMap(({ test, dataSet }) => {
      const name = idOf.get(test) ?? test.id;
      // Rows that an early end cut off must not leave their test looking passed.
      const rows = dataSet
        ? [dataSet]
        : !this.#complete && seen.has(test.id)
          ? (test.dataSets() ?? []).filter((row) => !row.isNameless).map((row) => row.name)
          : undefined;
      if (!rows) return seen.has(test.id) ? [] : [name];
      return rows
        .map((row) => `${name} with data set ${row}`)
        .filter((full) => !this.#results.has(full) && !(dataSet && this.#results.has(name)));
    });
  }

  /** The test that a closing list means. Titles add the row's values, and 11 writes `method#row` in some. */
  #nameFor(text: string): string | undefined {
    const broken = /^(?:Error|Warning)\nThe data provider specified for (\S+) is/.exec(text)?.[1];
    if (broken) return broken;
    const named = text.replace(
      /^([^\s#@]+)(?:#(\d+)(?=\s|$)|[#@](.*?)(?= with data \(|\n|$))/,
      (_, id: string, index?: string, key?: string) => `${id} with data set ${index ? `#${index}` : `"${key}"`}`,
    );
    const ends = [...named.slice(0, 2000).matchAll(/[ \n]|$/g)].map(({ index }) => named.slice(0, index));
    return (
      ends.findLast((name) => this.#results.has(name)) ??
      ends.find(
        (name) =>
          this.#tests.has(name) ||
          (!name.includes('::') && name === text.split('\n')[0] && this.#namesIn(name).length > 0),
      )
    );
  }

  #apply(defect: Defect): void {
    const { status, title } = defect;
    const [body = '', triggers] = defect.body.split('\n\nTriggered by:\n');
    const [raisedAt] = splitTrace(title).stack;
    if (raisedAt) {
      const inBody = [...this.#results]
        .filter(([name]) => holds(this.#tests.get(name), raisedAt))
        .map(([name]) => name);
      const names = triggers ? triggers.split('\n* ').flatMap((text) => this.#nameFor(text) ?? []) : inBody;
      if (names.length === 0) this.notices.push(`${title}: ${body}`);
      for (const name of names) this.#record(name, { status: 'warning', message: body, stack: [raisedAt] });
      return;
    }
    const name = this.#nameFor(defect.text);
    const before = name === undefined ? undefined : this.#results.get(name);
    const { text, stack } = splitTrace(body);
    if (name === undefined) this.notices.push(defect.text);
    // The stream has the better message, the list the better status: it tells errors from failures, for one.
    else if (
      before &&
      (isFailure(before.status) ? isFailure(status) : before.status === 'skipped' && status === 'incomplete')
    )
      this.#set(name, { ...before, status });
    else this.#record(name, { status, message: text, stack });
  }

  /** Call once, when the process has ended. */
  finish(exit: Exit): void {
    const said = [...this.#printed, ...this.#errors];
    const defects = readClosingText(said);
    for (const defect of defects) this.#apply(defect);
    const abort = (names: string[], message: string, stack: Frame[] = []): void => {
      for (const name of names) this.#record(name, { status: 'aborted', message, stack });
    };
    const ranNothing = !this.#began && said.some((line) => line.startsWith('No tests executed'));
    if (exit.reason || (!this.#complete && !ranNothing) || exit.code > 2) {
      const cause = causeIn([...this.#errors, ...this.#printed]);
      const where = this.#running ? `during ${this.#running}` : this.#began ? 'early' : 'before any test ran';
      const problem =
        exit.reason ??
        `PHP ended ${where}, with exit code ${exit.code}${cause ? `: ${cause}` : '. Was exit() or die() called?'}`;
      this.problems.push(problem);
      const [, file, line] = / in (.+) on line (\d+)$/.exec(cause) ?? [];
      if (this.#running) abort([this.#running], problem, file ? [{ file, line: Number(line) }] : []);
      abort(this.#missing(), this.#began ? `Not reached. ${problem}` : problem);
      return;
    }
    const all = [...this.#results.values()];
    if (all.length === 0) this.problems.push(`No tests executed${this.notices[0] ? `: ${this.notices[0]}` : '.'}`);
    // A run can stop at its first failure, and the user's own arguments can narrow it.
    const missing =
      this.job.exact &&
      (all.length === 0 || !(this.job.hasUserArguments || all.some(({ status }) => status !== 'passed')))
        ? this.#missing()
        : [];
    if (missing.length > 0 && all.length > 0) this.problems.push(`The runner did not run ${missing[0]}.`);
    abort(missing, `The runner did not run this test. ${this.problems[0] ?? ''}`.trim());
    // 10 and 11 load every provider of a file, and fail for a broken one even if its test was not selected.
    const othersOnly =
      defects.some(({ status }) => isFailure(status)) &&
      defects.every(({ status, text }) => !isFailure(status) || text.includes('\nThe data provider specified'));
    if (
      exit.code !== 0 &&
      all.length > 0 &&
      !all.some(({ status }) => isFailure(status)) &&
      !(othersOnly && this.job.exact)
    ) {
      this.failedAnyway = true;
      this.notices.unshift(`No test failed, but the runner ended with exit code ${exit.code}.`);
    }
  }

  /** The runner failed the run though no test failed, as with `failOnRisky`. */
  failedAnyway = false;
}

function holds(test: Test | undefined, { file, line }: Frame): boolean {
  if (test?.extent.source.path !== file) return false;
  return lineOf(test.place) < line && line - 1 <= test.extent.source.lineAt(test.extent.end);
}

function locate(
  test: Test | undefined,
  { stack, status }: { stack: Frame[]; status: Status },
): Pick<Result, 'location' | 'anchor'> {
  if (!test) return { location: stack[0] };
  const { extent, place } = test;
  const location = stack.find((frame) => holds(test, frame)) ?? { file: place.source.path, line: lineOf(place) + 1 };
  return {
    location,
    anchor:
      status === 'passed' ? undefined : { text: extent.source.slice(extent), line: location.line - 1 - lineOf(extent) },
  };
}
