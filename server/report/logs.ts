// Reports for programs to read.

import { escaped } from '../base/markup';
import { isFailure, type Outcome, type Result, totalMs } from '../model/result';
import { fullName } from '../model/test';
import type { FileTotal } from './coverage';
import { byOwner, countsOf, explain, nameOf, partsOf, wordFor } from './text';

type PathOf = (path: string) => string;

function placeOf({ location, testFile }: Result, pathOf: PathOf): { file: string; line: number } {
  return { file: pathOf(location?.file ?? testFile), line: location?.line ?? 1 };
}

/** What failed the run apart from its tests. A reader that counts only tests must still see it. */
function runFailures({ status, problems, notices, results }: Outcome): string[] {
  const unexplained = status === 'failed' && !results.some((result) => isFailure(result.status));
  return unexplained ? [notices.join('\n')] : problems;
}

export function asJson(
  { results: all, status, problems, notices, printed }: Outcome,
  pathOf: PathOf,
  coverage?: FileTotal[],
): string {
  const results = all.map((result) => ({
    id: result.id,
    dataSet: result.dataSet ?? null,
    status: result.status,
    durationMs: result.durationMs,
    message: wordFor(result) === 'passed' ? '' : explain(result),
    ...placeOf(result, pathOf),
    flaky: result.flaky,
    output: result.output,
  }));
  return `${JSON.stringify({ results, summary: { status, counts: countsOf(all), problems, notices, output: printed }, coverage })}\n`;
}

/** TAP 13. A diagnostic's values are JSON, which is YAML too. */
export function asTap(outcome: Outcome, pathOf: PathOf): string {
  const oneLine = (text: string): string => text.replace(/[\\#]/g, '\\$&').replace(/[\r\n]+/g, ' ');
  const points = outcome.results.map((result, index) => {
    const { status } = result;
    const directive =
      status === 'skipped'
        ? ` # SKIP ${oneLine(result.message)}`
        : status === 'incomplete'
          ? ` # TODO ${oneLine(result.message)}`
          : '';
    const point = `${isFailure(status) || status === 'incomplete' ? 'not ok' : 'ok'} ${index + 1} - ${oneLine(nameOf(result))}${directive}`;
    if (directive || wordFor(result) === 'passed') return point;
    const fields = { message: explain(result), status: wordFor(result), ...placeOf(result, pathOf) };
    return [
      point,
      '  ---',
      ...Object.entries(fields).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}`),
      '  ...',
    ].join('\n');
  });
  const bailOuts = runFailures(outcome).map((problem) => `Bail out! ${oneLine(problem)}`);
  return `${['TAP version 13', `1..${points.length}`, ...points, ...bailOuts].join('\n')}\n`;
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${written.join('')}>${content}</${name}>\n`;
}

export function asJunit(outcome: Outcome, pathOf: PathOf): string {
  const testCase = (result: Result): string => {
    const { status, output, stack } = result;
    const { owner, name } = partsOf(result);
    const kind =
      status === 'failed'
        ? 'failure'
        : isFailure(status)
          ? 'error'
          : status === 'skipped' || status === 'incomplete'
            ? 'skipped'
            : 'system-err';
    const text = escaped([explain(result), '', ...stack.map(({ file, line }) => `${file}:${line}`)].join('\n').trim());
    const verdict =
      wordFor(result) === 'passed'
        ? ''
        : element(kind, kind === 'failure' || kind === 'error' ? { type: status } : {}, text);
    const attributes = {
      name: fullName(name, result.dataSet),
      class: owner,
      classname: owner.replaceAll('\\', '.'),
      ...placeOf(result, pathOf),
      time: result.durationMs / 1000,
    };
    return element('testcase', attributes, verdict + (output ? element('system-out', {}, escaped(output)) : ''));
  };
  const suites = [...byOwner(outcome.results)].map(([name, results]) => {
    const { failed = 0, errored = 0, aborted = 0, skipped = 0, incomplete = 0 } = countsOf(results);
    const counts = {
      tests: results.length,
      failures: failed,
      errors: errored + aborted,
      skipped: skipped + incomplete,
    };
    const time = totalMs(results) / 1000;
    return element('testsuite', { name, ...counts, time }, `\n${results.map(testCase).join('')}`);
  });
  const failures = runFailures(outcome).map((problem) =>
    element(
      'testsuite',
      { name: 'The run', tests: 1, errors: 1 },
      element('testcase', { name: 'The run' }, element('error', {}, escaped(problem))),
    ),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', {}, `\n${[...suites, ...failures].join('')}`)}`;
}
