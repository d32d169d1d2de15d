// Limits the total text that a run keeps for all its tests. docs/limits.md has the figures.

import type { Result } from '../../model/result';

type Explained = Pick<Result, 'message' | 'comparison' | 'causes'>;

const mebibyte = 1024 * 1024;
const longestExcerpt = 1000;
const note = '[The rest was left out: the messages and output of this run are too large.]';

/** Texts are kept whole at first, then only their starts, and in the end only a note. */
export class TextBudget {
  #forWholeTexts = 16 * mebibyte;
  #forExcerpts = 8 * mebibyte;

  /** Returns whether there is room for that many more characters, and takes it if so. */
  takes(length: number): boolean {
    if (length <= this.#forWholeTexts) this.#forWholeTexts -= length;
    else if (length <= Math.min(longestExcerpt, this.#forExcerpts)) this.#forExcerpts -= length;
    else return false;
    return true;
  }

  excerptOf(text: string): string {
    // Copied, since a slice would keep the whole text alive.
    const start = structuredClone(text.slice(0, longestExcerpt));
    return this.takes(start.length) ? `${start}\n${note}` : note;
  }

  /** A part of a comparison would show a false difference, so it is kept whole or not at all. */
  fit<Ending extends Explained>(ending: Ending): Ending {
    const { message, comparison, causes = [] } = ending;
    const texts = [message, comparison?.expected, comparison?.actual, ...causes.map((cause) => cause.message)];
    if (this.takes(texts.reduce((sum, text = '') => sum + text.length, 0))) return ending;
    return { ...ending, message: this.excerptOf(message), comparison: undefined, causes: undefined };
  }
}
