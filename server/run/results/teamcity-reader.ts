// Reads the TeamCity log of a process in which the reporter could not be loaded. That log has only passed, failed and
// skipped, and omits tests that never start. The exit code is used for the rest.

import { stripVTControlCharacters } from 'node:util';
import { splitTrace } from '../../base/text/trace';
import type { LogNames } from '../../model/job';
import { isFailure } from '../../model/result';
import type { Target, Test } from '../../model/test';
import type { Project } from '../../project/project';
import type { ProcessState } from './process-state';
import type { TestEnding, TestInRun } from './result-table';
import { testInRunOf, withKey } from './result-table';
import type { ServiceMessage } from './teamcity';
import { readLine } from './teamcity';

export class TeamCityReader {
  readonly #expected = new Map<string, Test>();
  readonly #suites: { name: string; className?: string; file?: string }[] = [];
  #flowId: string | undefined;
  #running: { name: string; testInRun: TestInRun; verdict: TestEnding } | undefined;

  constructor(
    private readonly processState: ProcessState,
    private readonly project: Project,
    private readonly names: LogNames,
    targets: readonly Target[],
  ) {
    for (const { test } of targets) this.#expected.set(names.nameOf({ test }), test);
  }

  /** Returns whether the line was a sign of progress, which restarts the timeout. */
  line(bytes: string): boolean {
    const { text, message } = readLine(bytes);
    if (message?.event === 'testCount') this.#flowId ??= message.fields.flowId;
    if (text !== '') this.processState.print(`${stripVTControlCharacters(text)}\n`, 'runner');
    // PHPUnit 9 logs a test whose dependency does not exist like a pass. Only this line shows the difference.
    if (this.#running && /^.?This test depends on .* which does not exist/.test(text))
      this.#running.verdict = { status: 'warning', message: text, stack: [] };
    // A message of another flow was printed by a test.
    if (!message || message.fields.flowId !== this.#flowId) return false;
    this.#handle(message);
    return true;
  }

  #handle({ event, fields }: ServiceMessage): void {
    const { name = '' } = fields;
    if (event === 'testSuiteStarted') {
      const [, file, className] = /^php_qn:\/\/(.*?)::\\([^:]+)/s.exec(fields.locationHint ?? '') ?? [];
      this.#suites.push({ name, className, file });
    } else if (event === 'testSuiteFinished' && this.#suites.at(-1)?.name === name) this.#suites.pop();
    else if (event === 'testStarted') {
      this.#running = {
        name,
        testInRun: this.#testInRunOf(name),
        verdict: { status: 'passed', message: '', stack: [] },
      };
      this.processState.start(this.#running.testInRun);
    } else if (event === 'testFailed' || event === 'testIgnored') {
      const verdict = this.#verdictOf(event, fields);
      if (this.#running?.name !== name) this.processState.end(this.#testInRunOf(name), verdict, 0);
      else if (!isFailure(this.#running.verdict.status)) this.#running.verdict = verdict;
    } else if (event === 'testFinished' && this.#running?.name === name) {
      this.processState.end(this.#running.testInRun, this.#running.verdict, Number(fields.duration) || 0);
      this.#running = undefined;
    }
    this.processState.isFinished = event === 'testSuiteFinished' && this.#suites.length === 0;
  }

  #verdictOf(event: string, { message = '', details = '', expected, actual }: ServiceMessage['fields']): TestEnding {
    const { mapping } = this.project;
    const { text, stack } = splitTrace(mapping.textToLocal(details));
    return {
      status: event === 'testIgnored' ? 'skipped' : 'failed',
      message: `${mapping.textToLocal(message)}\n${text}`.trim(),
      stack,
      comparison: expected !== undefined && actual !== undefined ? { expected, actual } : undefined,
    };
  }

  #testInRunOf(name: string): TestInRun {
    const { className, file } = this.#suites.at(-1) ?? {};
    const whole =
      className === undefined || name.startsWith(className) || this.#expected.has(name)
        ? name
        : `${className}::${name}`;
    const readings = this.names.readingsOf(whole);
    const { base = whole, dataSet } = readings.find((reading) => this.#expected.has(reading.base)) ?? readings[0] ?? {};
    const test = this.#expected.get(base);
    if (test) return testInRunOf({ test, dataSet });
    const testFile = file === undefined ? this.project.root : this.project.mapping.toLocal(file);
    return withKey({ id: base, dataSet, testFile, findTest: () => undefined, selector: { path: testFile } });
  }
}
