// Reports for people to read in a terminal or an editor's output window.

import { createColors } from 'picocolors';
import { counted } from '../base/text/counted';
import { escapeControlCharacters } from '../base/text/plain-text';
import type { Workspace } from '../index/workspace';
import { messagesOf } from '../model/problem';
import { type Frame, isFailure, type Outcome, type Result, type Status, totalMs, worst } from '../model/result';
import { fullName } from '../model/test';
import type { Settings } from '../project/settings';
import { outputWithoutCrashReport } from './failure/crash';
import { detailOf, type Excerpt, excerptAt, excerptLines, type StackDetail } from './failure/detail';
import { textLimits, withoutMiddleLines } from './failure/shorten';
import {
  byOwner,
  firstNamesOf,
  formatDuration,
  hasDetail,
  iconOf,
  indented,
  nameOf,
  partsOf,
  sentences,
  statusLabelOf,
  summarise,
  toneOf,
} from './text';

export type TextFormat = 'pretty' | 'collision' | 'progress' | 'testdox';

const mostCallers = 10;

const letters: Record<Status, string> = {
  passed: '.',
  skipped: 'S',
  incomplete: 'I',
  risky: 'R',
  warning: 'W',
  failed: 'F',
  errored: 'E',
  aborted: 'A',
};

export class TerminalReport {
  readonly #colours: ReturnType<typeof createColors>;

  constructor(
    private readonly workspace: Workspace,
    private readonly settings: Settings,
    private readonly pathOf: (path: string) => string,
    coloured: boolean,
  ) {
    this.#colours = createColors(coloured);
  }

  #paint(word: Status | 'flaky', text: string): string {
    const { green, yellow, red } = this.#colours;
    return { good: green, doubtful: yellow, bad: red }[toneOf(word)](text);
  }

  letterOf({ status }: Result): string {
    return this.#paint(status, letters[status]);
  }

  #line(template: string, word: Status | 'flaky', fields: { name: string; id: string; durationMs: number }): string {
    const values = new Map([
      ['icon', this.#paint(word, iconOf(word, this.settings))],
      ['status', this.#paint(word, word)],
      ['name', escapeControlCharacters(fields.name)],
      ['id', escapeControlCharacters(fields.id)],
      ['duration', this.#colours.dim(formatDuration(fields.durationMs))],
    ]);
    return template.replace(/\{(\w+)\}/g, (whole, key: string) => values.get(key) ?? whole);
  }

  #listing(results: readonly Result[], format: 'collision' | 'testdox'): string[] {
    const sentenceOf = sentences(this.workspace);
    const usual =
      format === 'collision'
        ? { class: '{status} {name}', test: '  {icon} {name} {duration}' }
        : { class: '{name}', test: ' {icon} {name}' };
    const templates = { ...usual, ...this.settings.templates };
    return [...byOwner(results)].flatMap(([owner, held]) => {
      const durationMs = totalMs(held);
      const lines = held.map((result) => {
        const name = format === 'testdox' ? sentenceOf(result) : fullName(partsOf(result).name, result.dataSet);
        return this.#line(templates.test, statusLabelOf(result), { ...result, name, id: nameOf(result) });
      });
      return [
        this.#line(templates.class, worst(held.map(({ status }) => status)), { name: owner, id: owner, durationMs }),
        ...lines,
        '',
      ];
    });
  }

  #placeOf({ file, line }: Frame): string {
    return `${escapeControlCharacters(this.pathOf(file))}:${line}`;
  }

  #excerpt(excerpt: Excerpt | undefined): string[] {
    const { bold, dim } = this.#colours;
    return (excerpt ? excerptLines(excerpt) : []).map((line) =>
      (line[0] === '>' ? bold : dim)(escapeControlCharacters(line)),
    );
  }

  /** The project's frames come first. Those of packages are only counted, unless `listsPackages` says otherwise. */
  #stack({ excerpt, own, packages }: StackDetail, listsPackages: boolean): string[] {
    const [innermost, ...callers] = own.map((frame) => `at ${this.#placeOf(frame)}`);
    const listed = listsPackages ? packages : packages.slice(0, 1);
    const more = packages.length - listed.length;
    return [
      ...(innermost ? [innermost, ...this.#excerpt(excerpt)] : []),
      ...withoutMiddleLines(callers, listsPackages ? Infinity : mostCallers).map((line) => line.replace(/^at/, 'from')),
      ...[
        ...listed.map((frame) => `in ${this.#placeOf(frame)}`),
        ...(more > 0 ? [`and ${counted(more, 'more frame')} in packages`] : []),
      ].map(this.#colours.dim),
    ];
  }

  #title(result: Result): string {
    const word = statusLabelOf(result);
    return this.#paint(word, `${iconOf(word, this.settings)} ${escapeControlCharacters(nameOf(result))} (${word})`);
  }

  /** One result that did not simply pass. With `isWhole`, nothing is shortened or left out. */
  detail(result: Result, isWhole = false): string {
    const { red, green } = this.#colours;
    const { message, difference, stack, causes, output } = detailOf(
      this.workspace,
      result,
      isWhole ? textLimits.whole : textLimits.terminal,
    );
    const { comparison } = result;
    // The stack frames inside the runner or a framework do not help to explain a failed assertion.
    const ownStack = isWhole || result.status === 'errored' ? stack : { ...stack, packages: [] };
    const body = [
      ...(statusLabelOf(result) === 'passed' ? [] : [escapeControlCharacters(message)]),
      ...difference.map((line) =>
        (line[0] === '-' ? red : line[0] === '+' ? green : String)(escapeControlCharacters(line)),
      ),
      ...this.#stack(ownStack, isWhole),
      ...causes.flatMap((cause) => [
        `Caused by ${escapeControlCharacters(cause.message)}`,
        ...this.#stack(cause.stack, isWhole),
      ]),
      ...(output ? ['It printed:', escapeControlCharacters(output)] : []),
      ...(comparison && isWhole
        ? ['Expected:', comparison.expected, 'Actual:', comparison.actual].map(escapeControlCharacters)
        : []),
    ];
    return `${this.#title(result)}\n${indented(body.join('\n'))}\n`;
  }

  printedBy(result: Result, text: string): string {
    return escapeControlCharacters(`${nameOf(result)} printed:\n${indented(text)}\n`);
  }

  /** What follows the results: the slowest tests, what went wrong with the run as a whole, and the totals. */
  closing(outcome: Outcome): string {
    const { results, notices, problems, status, fatal, durationMs, assertions } = outcome;
    const { slowest: howMany = 0 } = this.settings;
    const slowest = (howMany > 0 ? results.toSorted((a, b) => b.durationMs - a.durationMs) : [])
      .slice(0, howMany)
      .map((result) => `${formatDuration(result.durationMs).padStart(9)}  ${escapeControlCharacters(nameOf(result))}`);
    const unreached = results.filter(({ isUnreached }) => isUnreached);
    const fatalPlace = fatal && [
      `at ${this.#placeOf(fatal.place)}`,
      ...this.#excerpt(excerptAt(this.workspace, fatal.place)),
    ];
    const lines = [
      ...(slowest.length > 0 ? ['Slowest:', ...slowest, ''] : []),
      ...[...notices, ...messagesOf(problems)].map(escapeControlCharacters),
      ...(fatalPlace ? [indented(fatalPlace.join('\n'))] : []),
      ...(unreached.length > 0 ? [escapeControlCharacters(`Not reached: ${firstNamesOf(unreached)}`)] : []),
      this.#colours.dim(
        `Time: ${formatDuration(durationMs)}${assertions === undefined ? '' : `, ${counted(assertions, 'assertion')}`}`,
      ),
      `${this.#paint(status, 'Tests:')} ${summarise(outcome, (word, text) => this.#paint(word, text))}`,
    ];
    return `${lines.join('\n')}\n`;
  }

  /** A failure that is the same as the one before it, as for the data sets of one test, is not printed again. */
  #details(results: readonly Result[]): string[] {
    let previous: string | undefined;
    return results.map((result) => {
      const detail = this.detail(result);
      const body = detail.slice(this.#title(result).length);
      const isRepeated = body === previous && isFailure(result.status);
      previous = body;
      return isRepeated ? `${this.#title(result)}\n${indented(this.#colours.dim('The same as above.'))}\n` : detail;
    });
  }

  /** The format's listing, what was printed, every result that did not simply pass, and the closing lines. */
  describe(outcome: Outcome, format: TextFormat): string {
    const { results } = outcome;
    const printed = outputWithoutCrashReport(outcome);
    return [
      ...(format === 'collision' || format === 'testdox' ? this.#listing(results, format) : []),
      ...(printed ? [escapeControlCharacters(`Printed outside any test:\n${indented(printed)}\n`)] : []),
      ...results.flatMap((result) =>
        statusLabelOf(result) === 'passed' && result.output ? this.printedBy(result, result.output) : [],
      ),
      ...this.#details(results.filter(hasDetail)),
      this.closing(outcome),
    ].join('\n');
  }
}
