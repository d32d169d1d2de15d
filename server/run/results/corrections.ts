// Applies what the closing lists and second logs say to the results of the stream.
import type { PathMapping } from '../../project/path-mapping';
import { type Defect, splitTrace } from './closing-text';
import type { Ledger } from './ledger';
import type { LoggedEvent } from './status-logs';

/** The test that a closing list means. Titles add the row's values, and 11 writes `method#row` in some. */
function nameFor(ledger: Ledger, text: string): string | undefined {
  const broken = /^(?:Error|Warning)\nThe data provider specified for (\S+) is/.exec(text)?.[1];
  if (broken) return broken;
  const head = text.slice(0, 2000);
  const respelled = head.replace(
    /^([^\s#@]+)(?:#(\d+)(?=\s|$)|[#@](.*?)(?= with data \(|\n|$))/,
    (_, id: string, index?: string, key?: string) => `${id} with data set ${index ? `#${index}` : `"${key}"`}`,
  );
  const ends = [head, respelled].flatMap((named) =>
    [...named.matchAll(/[ \n]|$/g)].map(({ index }) => named.slice(0, index)),
  );
  const known = ends.flatMap((name) => ledger.printedAs(name) ?? []).at(-1);
  // A test with rows has no result of its own, so one whose row was not recognised is not made up.
  const isUnreported = (name: string): boolean => ledger.expects(name) && ledger.rowsOf(name).length === 0;
  return known ?? ends.find((name) => isUnreported(name) && (name.includes('::') || name === head.split('\n')[0]));
}

/** Returns what belongs to no selected test. */
export function applyDefect(ledger: Ledger, { status, title, text, body: whole }: Defect): string[] {
  const [body = '', triggers] = whole.split('\n\nTriggered by:\n');
  const [raisedAt] = splitTrace(title).stack;
  if (raisedAt) {
    const names = triggers
      ? triggers.split('\n* ').flatMap((trigger) => nameFor(ledger, trigger) ?? [])
      : ledger.namesAt(raisedAt);
    for (const name of names) ledger.record(name, { status: 'warning', message: body, stack: [raisedAt] });
    return names.length === 0 ? [`${title}: ${body}`] : [];
  }
  const name = nameFor(ledger, text);
  if (name === undefined) return [text];
  const trace = splitTrace(body);
  ledger.refine(name, { status, message: trace.text, stack: trace.stack });
  return [];
}

/** Returns whether it was about a selected test. */
export function applyEvent(
  ledger: Ledger,
  { status, test, rest, message, raisedAt }: LoggedEvent,
  mapping: PathMapping,
): boolean {
  const keyOf = (name: string): string => name.slice(`${test} with data set `.length).replace(/^#|^"|"$/g, '');
  const [row] = ledger
    .rowsOf(test)
    .filter((name) => rest?.startsWith(keyOf(name)) && /[),]/.test(rest.charAt(keyOf(name).length)))
    .sort((a, b) => b.length - a.length);
  const name = row ?? (rest === undefined && (ledger.has(test) || ledger.expects(test)) ? test : undefined);
  const stack = raisedAt ? [{ ...raisedAt, file: mapping.toLocal(raisedAt.file) }] : [];
  if (name !== undefined) ledger.refine(name, { status, message: mapping.textToLocal(message), stack });
  return name !== undefined;
}
