// The lists that PHPUnit prints at the end. They hold what the TeamCity stream leaves out or blurs.
import type { Frame, Status } from '../../model/result';

export interface Defect {
  status: Status;
  /** A test's name, or for a warning raised in a test its `file:line`. */
  title: string;
  /** The title and all below it; a data set's name can span lines. */
  text: string;
  body: string;
}

const header = /^(?:There (?:was|were) \d+|\d+ tests? triggered \d+) ([A-Za-z ]+?)s?:$/;
const footer = /^(?:ERRORS!|FAILURES!|WARNINGS!|OK \(\d|OK, but |No tests executed!)/;

function statusOf(list: string): Status | undefined {
  if (/^PHPUnit .*(?:deprecation|notice)$/.test(list)) return undefined;
  const exact: Record<string, Status> = { error: 'errored', 'PHPUnit error': 'errored', failure: 'failed' };
  const worded = (['risky', 'incomplete', 'skipped'] as const).find((word) => list.startsWith(word));
  return exact[list] ?? worded ?? (/(?:warning|notice|deprecation)$/.test(list) ? 'warning' : undefined);
}

export function readClosingText(lines: readonly string[]): Defect[] {
  const items: { status: Status; lines: string[] }[] = [];
  let status: Status | undefined;
  let number = 0;
  for (const line of lines) {
    const list = header.exec(line)?.[1];
    if (list !== undefined || footer.test(line))
      [status, number] = [list === undefined ? undefined : statusOf(list), 0];
    else if (status && line.startsWith(`${number + 1}) `))
      items.push({ status, lines: [line.slice(`${++number}) `.length)] });
    else if (status && number > 0 && line !== '--') items.at(-1)?.lines.push(line);
  }
  return items.map(({ status, lines }) => ({
    status,
    title: lines[0] ?? '',
    text: lines.join('\n').trim(),
    body: lines.slice(1).join('\n').trim(),
  }));
}

const frameLine = /^((?:[A-Za-z]:)?[\\/].*):(\d+)$/;

/** Separates the `file:line` lines of a trace from the text around them. */
export function splitTrace(trace: string): { text: string; stack: Frame[] } {
  const stack: Frame[] = [];
  const rest = trace.split('\n').filter((line) => {
    const [, file, number] = frameLine.exec(line.trim()) ?? [];
    if (file) stack.push({ file, line: Number(number) });
    return !file;
  });
  return { text: rest.join('\n').trim(), stack };
}

/** The most telling part of what a process printed before it died. */
export function causeIn(lines: readonly string[]): string {
  const said = lines
    .map((line) => line.trim())
    .filter((line) => line !== '' && !/^(?:PHPUnit \d.* by |Runtime: |Configuration: |Time: )/.test(line));
  const fatal = said.find((line) => /^(?:PHP )?(?:Fatal|Parse) error: /.test(line) && !line.includes('Premature end'));
  // From 10 on, PHPUnit catches what loading a file throws and prints it under a heading that blames itself.
  const caught = /^Message: +(.*)$[\s\S]*?^Location: (.*):(\d+)$/m.exec(said.slice(0, 50).join('\n'));
  const thrown = caught && `${caught[1]} in ${caught[2]} on line ${caught[3]}`;
  return (fatal ?? thrown ?? said.slice(0, 12).join('\n')).slice(0, 2000);
}
