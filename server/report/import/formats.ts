// Reads the logs that a CI job leaves: JUnit in PHPUnit's old and new layouts, and its old TAP and JSON.
import { decodeText } from '../../base/text-file';
import { splitTrace } from '../../base/trace';
import { parseXml, type XmlElement } from '../../base/xml';
import type { Frame, Status } from '../../model/result';

export interface Logged {
  /** A class, or for Pest a file or the class made for it. */
  owner: string;
  /** With its data set. */
  name: string;
  status: Status;
  message: string;
  stack: Frame[];
  durationMs: number;
  output?: string;
}

function fromCase({ attributes, children }: XmlElement, suite: Record<string, string>): Logged {
  const trimmed = (text: string | undefined): string | undefined => text?.trim() || undefined;
  const owner =
    trimmed(attributes.class) ??
    trimmed(attributes.classname)?.replaceAll('.', '\\') ??
    suite.name?.replace(/::.*/s, '').trim() ??
    '';
  const name = attributes.name?.trim() ?? '';
  const verdict = ['error', 'failure', 'warning', 'skipped']
    .map((kind) => children.find((child) => child.name === kind))
    .find(Boolean);
  const type = verdict?.attributes.type ?? '';
  const worded = (['risky', 'incomplete', 'skipped'] as const).find((word) =>
    new RegExp(`PHPUnit.*${word}`, 'i').test(type),
  );
  const named: Record<string, Status> = { error: 'errored', failure: 'failed', warning: 'warning', skipped: 'skipped' };
  const written = (verdict?.text.trim() || verdict?.attributes.message || '').replaceAll('\r\n', '\n');
  // PHPUnit starts with a line that names the test. Pest runs the name into the message, and has a trace of its own.
  const body = written.startsWith(name)
    ? written.slice(name.length)
    : written.split('\n', 1)[0]?.includes(`::${name.split('\n')[0]}`)
      ? written.replace(/^.*\n/, '')
      : written;
  const { text, stack } = splitTrace(body.replace(/^at (?=.*:\d+$)/gm, '/'));
  return {
    owner,
    name,
    status: worded ?? named[verdict?.name ?? ''] ?? 'passed',
    message: text,
    stack,
    durationMs: Math.round(Number(attributes.time) * 1000) || 0,
    output: trimmed(children.find((child) => child.name === 'system-out')?.text),
  };
}

function fromJunit(element: XmlElement): Logged[] {
  return element.children.flatMap((child) =>
    child.name === 'testcase' ? fromCase(child, element.attributes) : fromJunit(child),
  );
}

/** Old logs add the row's values to its name. */
function split(full: string): Pick<Logged, 'owner' | 'name'> {
  const [, owner = '', name = full] = /^(.*?)::(.*)$/s.exec(full) ?? [];
  return { owner, name: name.replace(/( with data set (?:#\d+|".*?")) \(.*$/s, '$1') };
}

function fromTap(text: string): Logged[] {
  return text.split(/^(?=(?:not )?ok \d)/m).flatMap((entry): Logged[] => {
    const [line = '', ...rest] = entry.split(/\r?\n/);
    const [, not, kind, described] = /^(not )?ok \d+ - (?:(Failure|Error): )?(.*)$/.exec(line) ?? [];
    if (described === undefined) return [];
    const [, full = described, directive, reason = ''] =
      /^(.*?) ?(?<!\\)# (SKIP|TODO|RISKY) ?(.*)$/.exec(described) ?? [];
    const written = /^ {2}message: (.*)$/m.exec(rest.join('\n'))?.[1] ?? reason;
    const message = written.startsWith("'")
      ? written.slice(1, -1).replaceAll("''", "'")
      : written.replace(/^"|"$/g, '').replace(/\\([n"\\])/g, (_, character) => (character === 'n' ? '\n' : character));
    const directed: Record<string, Status> = { SKIP: 'skipped', TODO: 'incomplete', RISKY: 'risky' };
    const status = directed[directive ?? ''] ?? (!not ? 'passed' : kind === 'Error' ? 'errored' : 'failed');
    return [{ ...split(kind ? full : full.replace(/\\([\\#])/g, '$1')), status, message, stack: [], durationMs: 0 }];
  });
}

/** The log is objects one after another, with nothing between them. */
function fromJson(text: string): Logged[] {
  const joined = text.replace(/"(?:[^"\\]|\\.)*"|\}\s*\{/g, (match) => (match[0] === '"' ? match : '},{'));
  const events: Record<string, unknown>[] = [JSON.parse(`[${joined}]`)].flat(2);
  return events.flatMap((event): Logged[] => {
    if (event?.event !== 'test') return [];
    const [, prefix = '', message = ''] =
      /^(?:(Skipped|Incomplete|Risky) Test: )?(.*)$/s.exec(String(event.message ?? '')) ?? [];
    const named: Record<string, Status> = {
      pass: 'passed',
      fail: 'failed',
      warning: 'warning',
      Skipped: 'skipped',
      Incomplete: 'incomplete',
      Risky: 'risky',
    };
    const frames: Partial<Frame>[] = Array.isArray(event.trace) ? event.trace : [];
    const stack = frames.flatMap(({ file, line }) =>
      typeof file === 'string' && typeof line === 'number' ? { file, line } : [],
    );
    const status = named[prefix] ?? named[String(event.status)] ?? 'errored';
    const output = typeof event.output === 'string' && event.output !== '' ? event.output : undefined;
    return [
      {
        ...split(String(event.test)),
        status,
        message,
        stack,
        durationMs: Math.round(Number(event.time) * 1000) || 0,
        output,
      },
    ];
  });
}

/** Throws an error that names the cause. */
export function readLog(content: Buffer): Logged[] {
  const text = decodeText(content).trim();
  if (text.startsWith('<')) return fromJunit(parseXml(text));
  if (/^[[{]/.test(text)) return fromJson(text);
  if (/^(?:TAP version|1\.\.\d|(?:not )?ok \d)/m.test(text)) return fromTap(text);
  throw new Error(text === '' ? 'it is empty' : 'it is not a JUnit, TAP or JSON log');
}
