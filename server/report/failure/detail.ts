// The details of one result as plain data, which the terminal report and the HTML report each format in their own way.

import type { Workspace } from '../../index/workspace';
import { type Frame, isFailure, type Result } from '../../model/result';
import { differenceOf } from './difference';
import { messageOf } from './explanation';
import { firstSentenceOf } from './first-sentence';
import { fitted, oneLine, type TextLimits, textLimits } from './shorten';
import { isSameLine, splitStack } from './stack';

/** The line that a frame names, with the lines around it. */
export interface Excerpt {
  frame: Frame;
  lines: { number: number; code: string }[];
}

export interface StackDetail {
  /** Of the innermost line of the project's own code, unless an earlier stack has shown that. */
  excerpt?: Excerpt;
  own: Frame[];
  packages: Frame[];
}

export interface Detail {
  message: string;
  difference: string[];
  stack: StackDetail;
  causes: { message: string; stack: StackDetail }[];
  output?: string;
}

const longestCode = 200;

export function excerptAt({ files }: Workspace, frame: Frame): Excerpt | undefined {
  const source = files.saved(frame.file);
  if (!source) return undefined;
  const lines = [-2, -1, 0, 1, 2]
    .map((offset) => frame.line + offset)
    .filter((number) => number >= 1 && number <= source.lineCount)
    .map((number) => ({ number, code: source.slice(source.lineSpan(number - 1)).slice(0, longestCode) }));
  return { frame, lines };
}

/** The numbered lines of an excerpt, with `>` before the one that its frame names. */
export function excerptLines({ frame, lines }: Excerpt): string[] {
  const width = String(frame.line + 2).length;
  return lines.map(({ number, code }) =>
    `${number === frame.line ? '>' : ' '} ${String(number).padStart(width)} | ${code}`.trimEnd(),
  );
}

/** If shortening has removed what an assertion was looking for, this puts a sentence with it first. */
function messageWithGist(result: Result, room: TextLimits): string {
  const [message, whole] = [messageOf(result, room), messageOf(result, textLimits.whole)];
  if (message === whole) return message;
  const gist = firstSentenceOf(whole);
  return oneLine(message).includes(gist.slice(-20, -1)) ? message : `${gist}\n\n${message}`;
}

export function detailOf(workspace: Workspace, result: Result, room: TextLimits): Detail {
  const { stack, causes = [], comparison, location, output, status, testFile } = result;
  const project = workspace.projects.of(testFile);
  const excerpted: Frame[] = [];
  const stackDetail = (frames: Frame[]): StackDetail => {
    const { own, packages } = splitStack(project, frames);
    const [innermost] = own;
    if (!innermost || !isFailure(status) || excerpted.some((frame) => isSameLine(frame, innermost)))
      return { own, packages };
    excerpted.push(innermost);
    return { excerpt: excerptAt(workspace, innermost), own, packages };
  };
  const ownStack = stackDetail(stack);
  if (location && ownStack.own.length === 0) ownStack.own.push(location);
  return {
    message: messageWithGist(result, room),
    difference: comparison ? differenceOf(comparison, room) : [],
    stack: ownStack,
    causes: causes.map((cause) => ({ message: fitted(cause.message, room), stack: stackDetail(cause.stack) })),
    output,
  };
}
