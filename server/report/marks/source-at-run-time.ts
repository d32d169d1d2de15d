// Keeps each file's text as it was during a run, so that a reported line can be found again after edits.

import { diffArrays } from 'diff';
import { statOf } from '../../base/disk';
import type { Place, Source } from '../../base/source';
import type { Files } from '../../index/files';
import type { Frame } from '../../model/result';
import { storedFrames } from '../../run/history/code-hashes';

const mostEdits = 1000;

/** Line of the old text -> line of the new, both from 0. A line that was changed or removed is not in it. */
function linesKept(before: string, now: string): Map<number, number> {
  const linesOf = (text: string): string[] => text.split(/\r\n?|\n/).map((line) => line.trim());
  const kept = new Map<number, number>();
  let [from, to] = [0, 0];
  for (const { count, added, removed } of diffArrays(linesOf(before), linesOf(now), { maxEditLength: mostEdits }) ??
    []) {
    if (!added && !removed) for (let offset = 0; offset < count; offset++) kept.set(from + offset, to + offset);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return kept;
}

export class SourceAtRunTime {
  readonly #sourceOfFrame = new WeakMap<Frame, Source>();
  /** By path, so that the frames of one run share one text. */
  readonly #sourcesOfRun = new Map<string, Source | undefined>();
  readonly #lastCompared = new WeakMap<Source, { now: Source; kept: Map<number, number> }>();

  constructor(private readonly files: Files) {}

  beginRun(): void {
    this.#sourcesOfRun.clear();
  }

  /** Call as soon as a run names a frame, while the file on disk is still the one that ran. */
  note(frame: Frame): void {
    const { file } = frame;
    if (this.#sourceOfFrame.has(frame)) return;
    if (!this.#sourcesOfRun.has(file)) this.#sourcesOfRun.set(file, this.files.saved(file));
    const source = this.#sourcesOfRun.get(file);
    if (source) this.#sourceOfFrame.set(frame, source);
  }

  /** Whether the frame's file reads as it did in the run. */
  isUnchanged(frame: Frame): boolean {
    const text = (source: Source | undefined): string | undefined => source?.text.replaceAll('\r\n', '\n').trimEnd();
    return text(this.#sourceOfFrame.get(frame)) === text(this.files.source(frame.file));
  }

  /** The code of the frame's line as it is now. Undefined once that line has been changed or removed. */
  placeOf(frame: Frame): Place | undefined {
    const now = this.files.source(frame.file);
    if (!now) return undefined;
    const ran = this.#sourceOfFrame.get(frame) ?? this.#sourceOfUnnoted(frame, now);
    if (!ran) return undefined;
    this.#sourceOfFrame.set(frame, ran);
    const line = ran.text === now.text ? frame.line - 1 : this.#kept(ran, now).get(frame.line - 1);
    return line === undefined || line >= now.lineCount ? undefined : now.place(now.codeSpan(line));
  }

  /** The history does not keep the text that a run saw. Use the saved file, unless it is newer than the run. */
  #sourceOfUnnoted(frame: Frame, now: Source): Source | undefined {
    const ranAt = storedFrames.get(frame);
    if (ranAt !== undefined && (statOf(frame.file)?.mtimeMs ?? 0) > ranAt) return undefined;
    return ranAt !== undefined && this.files.isOpenInEditor(frame.file) ? this.files.saved(frame.file) : now;
  }

  #kept(ran: Source, now: Source): Map<number, number> {
    const last = this.#lastCompared.get(ran);
    const kept = last?.now === now ? last.kept : linesKept(ran.text, now.text);
    this.#lastCompared.set(ran, { now, kept });
    return kept;
  }
}
