// A result as the message that VS Code shows on its line.

import { Location, Position, type TestItem, TestMessage, TestMessageStackFrame, Uri } from 'vscode';
import type { SentFrame, SentResult } from '../../../server/lsp/protocol';

function positionOf({ line }: SentFrame): Position {
  return new Position(Math.max(line - 1, 0), 0);
}

export function locationOf(frame: SentFrame | undefined): Location | undefined {
  return frame?.uri === undefined ? undefined : new Location(Uri.parse(frame.uri), positionOf(frame));
}

function stackFrameOf(frame: SentFrame): TestMessageStackFrame {
  return new TestMessageStackFrame(frame.function ?? frame.file, locationOf(frame)?.uri, positionOf(frame));
}

/** VS Code shows the first line beside the code, so the headline comes first. */
function textOf({ headline = '', message, causes = [] }: SentResult): string {
  const own = headline.includes(message) ? [headline] : message.startsWith(headline) ? [message] : [headline, message];
  return [...own, ...causes.map((cause) => `Caused by ${cause.message}`)].join('\n\n');
}

export function failureMessage(result: SentResult, item: TestItem): TestMessage {
  const { comparison, location, stack, causes = [] } = result;
  const message = new TestMessage(textOf(result));
  message.expectedOutput = comparison?.expected;
  message.actualOutput = comparison?.actual;
  message.location = locationOf(location) ?? (item.uri && item.range && new Location(item.uri, item.range.start));
  // A cause was thrown deeper in the call stack, and its stack ends with the same callers.
  const frames = [...causes.toReversed().flatMap((cause) => cause.stack), ...stack];
  const isLast = (frame: SentFrame, index: number): boolean =>
    frames.findLastIndex(({ file, line }) => file === frame.file && line === frame.line) === index;
  message.stackTrace = (causes.length > 0 ? frames.filter(isLast) : stack).map(stackFrameOf);
  return message;
}
