// The text of a run, as an editor shows it. Text is only ever appended, and each failure appears once.

import { counted } from '../../../base/text/counted';
import { escapeControlCharacters } from '../../../base/text/plain-text';
import { type Outcome, type Result, resultKey } from '../../../model/result';
import { outputWithoutCrashReport, startsCrashReport } from '../../../report/failure/crash';
import type { TerminalReport } from '../../../report/terminal';
import { hasDetail, nameOf, statusLabelOf } from '../../../report/text';
import type { OutputSource } from '../../../run/results/process-state';

const mostKept = 8 * 1024 * 1024;

export class Transcript {
  text = '';
  /** The commands that were started, and what the runners printed by themselves, which repeats the failures. */
  runnerText = '';
  #unsent = '';
  /** The output since PHP seemed to crash. It is held back until the outcome shows whether it did. */
  #held = '';
  #hasBanner = false;
  /** What has already been shown of each result that has details or output, by its key. */
  readonly #told = new Map<string, { word: string; outputLength: number }>();

  constructor(private readonly report: TerminalReport) {}

  #append(text: string): void {
    this.text += text;
    this.#unsent += text;
  }

  /** Past the limit, only the closing lines are still added. */
  #tell(text: () => string): void {
    if (this.text.length >= mostKept) return;
    this.#append(text());
    if (this.text.length >= mostKept)
      this.#append('\nThe rest of the output is left out, because it is too long. Results are still recorded.\n');
  }

  #paragraph(text: () => string): void {
    this.#tell(() => `\n${text()}`);
  }

  planned(tests: number): void {
    this.#tell(() => `Running ${tests > 0 ? counted(tests, 'test') : 'tests'}\n`);
  }

  command(line: string): void {
    this.runnerText += `$ ${escapeControlCharacters(line)}\n`;
  }

  printed(text: string, outputSource: OutputSource): void {
    if (outputSource === 'runner') this.#printedByRunner(text);
    else if (this.#held === '' && !startsCrashReport(text)) this.#tell(() => escapeControlCharacters(text));
    else if (this.#held.length < mostKept) this.#held += text;
  }

  /** Only its banner is shown, as a sign that it has started. */
  #printedByRunner(text: string): void {
    if (this.runnerText.length < mostKept) this.runnerText += escapeControlCharacters(text);
    const [banner] = (!this.#hasBanner && /^PHPUnit \d\S*/.exec(text)) || [];
    if (banner) this.#tell(() => `${banner}\n`);
    this.#hasBanner ||= banner !== undefined;
  }

  /** A result arrives again if it prints late or passes on a retry. Only the new part is then added. */
  result(result: Result): void {
    const { output = '' } = result;
    if ((!hasDetail(result) && output === '') || this.text.length >= mostKept) return;
    const word = statusLabelOf(result);
    const told = this.#told.get(resultKey(result));
    this.#told.set(resultKey(result), { word, outputLength: output.length });
    if (told && told.word !== word && word === 'flaky')
      this.#paragraph(() => `${escapeControlCharacters(nameOf(result))} passed on a retry.\n`);
    else if (hasDetail(result) && told?.word !== word) this.#paragraph(() => this.report.detail(result));
    else if (output.length > (told?.outputLength ?? 0))
      this.#paragraph(() => this.report.printedBy(result, output.slice(told?.outputLength).replace(/^\n/, '')));
  }

  close(outcome: Outcome): void {
    const printed = outputWithoutCrashReport({ ...outcome, printed: this.#held });
    if (printed !== '') this.#tell(() => `${escapeControlCharacters(printed)}\n`);
    if (outcome.fatal) this.runnerText += escapeControlCharacters(this.#held);
    this.#append(`${this.text === '' ? '' : '\n'}${this.report.closing(outcome).slice(-mostKept)}`);
  }

  /** What was added since the last call. */
  takeUnsent(): string {
    const unsent = this.#unsent;
    this.#unsent = '';
    return unsent;
  }
}
