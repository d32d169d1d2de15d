// Second logs, for when a printer leaves out the closing lists. They tell the statuses that the stream blurs.
import { decodeBytes } from '../../base/source';
import { parseXml, XmlError } from '../../base/xml';
import type { Frame, Status } from '../../model/result';

/** `--log-events-text`, from PHPUnit 10 on. */
export const eventLog = 'events.txt';
/** `--testdox-xml`, up to PHPUnit 9. */
export const statusLog = 'statuses.xml';

export interface LoggedEvent {
  status: Status;
  /** `Class::method`. */
  test: string;
  /** What follows `#`: the row's key, then more that can't be told from it without knowing the rows. */
  rest: string | undefined;
  message: string;
  raisedAt: Frame | undefined;
}

const eventStatuses: [RegExp, Status][] = [
  [/^(?:Errored|Triggered PHPUnit Error)$/, 'errored'],
  [/^Failed$/, 'failed'],
  [/^Marked Incomplete$/, 'incomplete'],
  [/^Considered Risky$/, 'risky'],
  [/^Triggered (?:(?:Suppressed )?PHPUnit Warning|(?:PHP )?(?:Warning|Notice|Deprecation|Error))$/, 'warning'],
];
const eventStart =
  /^(?=Test [A-Z][A-Za-z ]{2,40}(?: \(|$)|(?:Before|After|Pre|Post) [A-Za-z ]{2,40} (?:Called|Finished|Errored|Failed)|Assertion (?:Succeeded|Failed) \(|Data Provider Method |(?:Mock Object|Test Stub) Created|Event Facade Sealed|PHPUnit Finished)/m;

export function readEventLog(content: Buffer): LoggedEvent[] {
  return decodeBytes(content)
    .split(eventStart)
    .flatMap((entry) => {
      const [head = '', event = '', test = ''] = /^Test ([A-Za-z ]{2,40}) \(([^\s#),]+)/.exec(entry) ?? [];
      const status = eventStatuses.find(([pattern]) => pattern.test(event))?.[1];
      const [first = '', ...lines] = entry.split('\n');
      if (!status || (status === 'warning' && /, (?:suppressed using|ignored by) /.test(first))) return [];
      const [, file, line] = /\) in (.{1,4096}):(\d+)$/.exec(first.slice(-4200)) ?? [];
      const rest = entry[head.length] === '#' ? entry.slice(head.length + 1) : undefined;
      return [
        {
          status,
          test,
          rest,
          message: lines.join('\n').trim(),
          raisedAt: file ? { file, line: Number(line) } : undefined,
        },
      ];
    });
}

const numberedStatuses: Status[] = ['passed', 'skipped', 'incomplete', 'failed', 'errored', 'risky', 'warning'];

/** A log that a dying process left unfinished says nothing; the run is aborted then anyway. */
export function readStatusLog(content: Buffer): { name: string; status: Status; message: string }[] {
  try {
    return parseXml(content).children.flatMap(({ attributes }) => {
      const status = numberedStatuses[Number(attributes.status)] ?? 'passed';
      const name = `${attributes.className}::${attributes.methodName}`;
      return status === 'passed' ? [] : [{ name, status, message: attributes.exceptionMessage ?? '' }];
    });
  } catch (error) {
    if (error instanceof XmlError) return [];
    throw error;
  }
}
