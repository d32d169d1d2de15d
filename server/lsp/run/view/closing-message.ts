// The one line that ends a run. Neovim stops at "Press ENTER" for a line as wide as its screen, and for a second line.

import { basename, sep } from 'node:path';
import { MessageType } from 'vscode-languageserver/node';
import { isFailure, type Outcome } from '../../../model/result';
import { oneLine, shortened } from '../../../report/failure/shorten';
import { summarise } from '../../../report/text';

/** With the "phptest: " that `Session.tell` puts first, a message has at most 79 columns. */
const mostColumns = 70;
const fewestColumnsOfNotice = 24;
const joint = '. ';
const wide = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\u3000-\u303f\uff00-\uff60]/gu;

/** An emoji takes two code units, and also two columns. */
function columnsOf(text: string): number {
  return text.length + (text.match(wide)?.length ?? 0);
}

function fit(text: string, columns: number, headShare: number): string {
  let most = columns;
  while (most > 1 && columnsOf(shortened(text, most, headShare)) > columns) most--;
  return shortened(text, most, headShare);
}

function unsavedFileIn(notice: string): string | undefined {
  return /^(.*) has unsaved changes/.exec(notice)?.[1];
}

function unsavedCause(notices: readonly string[]): string | undefined {
  const [first, ...others] = notices.flatMap((notice) => unsavedFileIn(notice) ?? []);
  if (first === undefined) return undefined;
  return others.length > 0 ? `${others.length + 1} files are unsaved` : `${fit(first, 24, 0.5)} is unsaved`;
}

function failedWithoutFailedTest({ status, results }: Outcome): boolean {
  return status === 'failed' && !results.some((result) => isFailure(result.status));
}

export class ClosingMessages {
  readonly #told = new Set<string>();

  /** Paths inside `home` are shown relative to it. */
  constructor(private readonly home: () => string) {}

  #plain(text: string): string {
    return oneLine(text.replaceAll(this.home() + sep, '').replace(/, with exit code \d+(?=[:.])/, ''));
  }

  #verdict(outcome: Outcome): string {
    const { isStopped, fatal, problems, results } = outcome;
    if (isStopped) {
      const ended = results.filter(({ status }) => status !== 'aborted');
      return ended.length > 0 ? `stopped after ${summarise({ results: ended })}` : 'stopped';
    }
    if (fatal && problems[0]) return `${basename(fatal.place.file)}:${fatal.place.line}: ${this.#plain(fatal.message)}`;
    return problems[0] ? this.#plain(problems[0].message) : summarise(outcome);
  }

  /** A notice is shown only once, unless the counts would be misleading without it. */
  #notice(outcome: Outcome): string | undefined {
    const { results, problems, notices } = outcome;
    if (problems.length > 0) return undefined;
    const others = notices.filter((notice) => unsavedFileIn(notice) === undefined);
    if (results.length === 0) return others.at(-1);
    return failedWithoutFailedTest(outcome) ? others[0] : others.find((notice) => !this.#told.has(notice));
  }

  /** `figures` are short facts that follow the counts, such as the coverage. */
  next(outcome: Outcome, figures: readonly string[]): { type: MessageType; text: string } {
    const { status, isStopped, notices, problems } = outcome;
    const unsaved = unsavedCause(notices);
    const notice = this.#notice(outcome);
    const ending = unsaved ? joint + unsaved : '';
    const room = mostColumns - columnsOf(ending);
    const verdict = (failedWithoutFailedTest(outcome) ? 'run failed, ' : '') + this.#verdict(outcome);
    let text = fit([verdict, ...(problems.length > 0 ? [] : figures)].join(joint), room, problems[0] ? 0.7 : 1);
    const left = room - columnsOf(text + joint);
    if (notice && left >= fewestColumnsOfNotice) {
      text += joint + fit(this.#plain(notice.replaceAll('\n', ': ')), left, 1);
      this.#told.add(notice);
    }
    const isWarning = status === 'failed' || unsaved || notice;
    const isMeant = isStopped || (problems.length > 0 && problems.every(({ kind }) => kind === 'dumpAndDie'));
    const type =
      status === 'aborted' && !isMeant ? MessageType.Error : isWarning ? MessageType.Warning : MessageType.Info;
    return { type, text: (unsaved ? text.replace(/\.$/, '') : text) + ending };
  }
}
