// Reports for people to read in a terminal or an editor's output window.
import { createColors } from 'picocolors';
import type { Workspace } from '../index/workspace';
import { type Outcome, type Result, type Status, totalMs, worst } from '../model/result';
import { fullName } from '../model/test';
import type { Settings } from '../project/settings';
import {
  byOwner,
  diffOf,
  formatDuration,
  iconOf,
  messageOf,
  nameOf,
  partsOf,
  sentences,
  summarise,
  toneOf,
  wordFor,
} from './text';

export type TextFormat = 'pretty' | 'collision' | 'progress' | 'testdox';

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

/** Control characters in a name or message must not drive the terminal. */
function harmless(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (character) =>
    character === '\r' ? '' : `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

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
      ['name', harmless(fields.name)],
      ['id', harmless(fields.id)],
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
        return this.#line(templates.test, wordFor(result), { ...result, name, id: nameOf(result) });
      });
      return [
        this.#line(templates.class, worst(held.map(({ status }) => status)), { name: owner, id: owner, durationMs }),
        ...lines,
        '',
      ];
    });
  }

  #excerpt({ location }: Result): string[] {
    const source = location && this.workspace.files.saved(location.file);
    if (!location || !source) return [];
    const numbers = [-2, -1, 0, 1, 2]
      .map((offset) => location.line + offset)
      .filter((line) => line >= 1 && line <= source.lineCount);
    return numbers.map((line) => {
      const code = harmless(source.slice(source.lineSpan(line - 1)).slice(0, 200));
      const text = `${String(line).padStart(String(location.line + 2).length)} | ${code}`.trimEnd();
      return line === location.line ? this.#colours.bold(`> ${text}`) : this.#colours.dim(`  ${text}`);
    });
  }

  #detail(result: Result): string {
    const { red, green } = this.#colours;
    const { location, output } = result;
    const word = wordFor(result);
    const diff = diffOf(result).map((line) =>
      (line[0] === '-' ? red : line[0] === '+' ? green : String)(harmless(line)),
    );
    const body = [
      harmless(messageOf(result)),
      ...diff,
      ...(location ? [`at ${harmless(this.pathOf(location.file))}:${location.line}`] : []),
      ...(toneOf(word) === 'bad' && result.stack.length > 0 ? this.#excerpt(result) : []),
      ...(output ? ['It printed:', harmless(output)] : []),
    ];
    const title = this.#paint(word, `${iconOf(word, this.settings)} ${harmless(nameOf(result))} (${word})`);
    return `${title}\n${body.join('\n').replace(/^/gm, '    ')}\n`;
  }

  /** The format's listing, every result that did not simply pass, what the runner said besides, and the totals. */
  describe(outcome: Outcome, format: TextFormat): string {
    const { results, notices, problems, status } = outcome;
    const slowest = results.toSorted((a, b) => b.durationMs - a.durationMs).slice(0, this.settings.slowest ?? 0);
    const printed = results.filter((result) => wordFor(result) === 'passed' && result.output);
    const lines = [
      ...(format === 'collision' || format === 'testdox' ? this.#listing(results, format) : []),
      ...(outcome.printed ? [harmless(`Printed outside any test:\n${outcome.printed.replace(/^/gm, '    ')}\n`)] : []),
      ...printed.map((result) => harmless(`${nameOf(result)} printed:\n${result.output?.replace(/^/gm, '    ')}\n`)),
      ...results.filter((result) => wordFor(result) !== 'passed').map((result) => this.#detail(result)),
      ...(slowest.length > 0
        ? [
            'Slowest:',
            ...slowest.map((result) => `${formatDuration(result.durationMs).padStart(9)}  ${harmless(nameOf(result))}`),
            '',
          ]
        : []),
      ...[...notices, ...problems].map(harmless),
      this.#paint(status, `Tests: ${summarise(outcome)}`),
    ];
    return `${lines.join('\n')}\n`;
  }
}
