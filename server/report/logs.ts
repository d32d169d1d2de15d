// Reports for programs to read.

import { escaped } from '../base/text/markup';
import { escapeControlCharacters, oneLine } from '../base/text/plain-text';
import { messagesOf } from '../model/problem';
import { type Frame, isFailure, type Outcome, type Result, totalMs } from '../model/result';
import { fullName } from '../model/test';
import type { FileTotal } from './coverage';
import { wholeExplanationOf } from './failure/explanation';
import { byOwner, countsOf, nameOf, partsOf, statusLabelOf } from './text';

type PathOf = (path: string) => string;

function placeOf({ location, testFile }: Result, pathOf: PathOf): { file: string; line: number } {
  return { file: pathOf(location?.file ?? testFile), line: location?.line ?? 1 };
}

/** The reasons why a run failed, other than its tests. A tool that only counts tests must still see them. */
function runFailures({ status, problems, notices, results }: Outcome): string[] {
  const unexplained = status === 'failed' && !results.some((result) => isFailure(result.status));
  return unexplained ? [notices.join('\n')] : messagesOf(problems);
}

export function asJson(
  { results: all, status, problems, notices, printed, durationMs, assertions }: Outcome,
  pathOf: PathOf,
  coverage?: FileTotal[],
): string {
  const framesOf = (stack: Frame[]): Frame[] => stack.map(({ file, line }) => ({ file: pathOf(file), line }));
  const results = all.map((result) => ({
    id: result.id,
    dataSet: result.dataSet ?? null,
    status: result.status,
    durationMs: result.durationMs,
    message: statusLabelOf(result) === 'passed' ? '' : wholeExplanationOf(result),
    ...placeOf(result, pathOf),
    flaky: result.flaky,
    output: result.output,
    stack: result.stack.length > 0 ? framesOf(result.stack) : undefined,
    causes: result.causes?.map(({ message, stack }) => ({ message, stack: framesOf(stack) })),
  }));
  return `${JSON.stringify({ results, summary: { status, counts: countsOf(all), problems: messagesOf(problems), notices, output: printed, durationMs, assertions }, coverage })}\n`;
}

/** TAP 13. A diagnostic's values are JSON, which is YAML too. */
export function asTap(outcome: Outcome, pathOf: PathOf): string {
  const inline = (text: string): string => oneLine(text).replace(/[\\#]/g, '\\$&');
  const comments = (text: string | undefined): string[] =>
    text?.split(/\r\n?|\n/).map((line) => `# ${escapeControlCharacters(line)}`) ?? [];
  const points = outcome.results.map((result, index) => {
    const { status } = result;
    const directive =
      status === 'skipped'
        ? ` # SKIP ${inline(result.message)}`
        : status === 'incomplete'
          ? ` # TODO ${inline(result.message)}`
          : '';
    const point = `${isFailure(status) || status === 'incomplete' ? 'not ok' : 'ok'} ${index + 1} - ${inline(nameOf(result))}${directive}`;
    if (directive || statusLabelOf(result) === 'passed') return [point, ...comments(result.output)].join('\n');
    const fields = { message: wholeExplanationOf(result), status: statusLabelOf(result), ...placeOf(result, pathOf) };
    return [
      point,
      '  ---',
      ...Object.entries(fields).map(([key, value]) => `  ${key}: ${escapeControlCharacters(JSON.stringify(value))}`),
      '  ...',
      ...comments(result.output),
    ].join('\n');
  });
  const bailOuts = runFailures(outcome).map((problem) => `Bail out! ${inline(problem)}`);
  return `${['TAP version 13', `1..${points.length}`, ...comments(outcome.printed), ...points, ...bailOuts].join('\n')}\n`;
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${written.join('')}>${content}</${name}>\n`;
}

export function asJunit(outcome: Outcome, pathOf: PathOf): string {
  const testCase = (result: Result): string => {
    const { status, output, stack, causes = [] } = result;
    const { owner, name } = partsOf(result);
    const kind =
      status === 'failed'
        ? 'failure'
        : isFailure(status)
          ? 'error'
          : status === 'skipped' || status === 'incomplete'
            ? 'skipped'
            : 'system-err';
    const trace = (frames: Frame[]): string[] => ['', ...frames.map(({ file, line }) => `${file}:${line}`)];
    const behind = causes.flatMap((cause) => ['', 'Caused by', cause.message, ...trace(cause.stack)]);
    const text = escaped([wholeExplanationOf(result), ...trace(stack), ...behind].join('\n').trim());
    const verdict =
      statusLabelOf(result) === 'passed'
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
  const printed = outcome.printed
    ? [
        element(
          'testsuite',
          { name: 'Outside any test', tests: 0 },
          element('system-out', {}, escaped(outcome.printed)),
        ),
      ]
    : [];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', {}, `\n${[...suites, ...failures, ...printed].join('')}`)}`;
}
