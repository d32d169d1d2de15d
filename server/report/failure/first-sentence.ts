// Shortens the start of a message to one line. It keeps what the assertion expected, and drops dumped values.

import { stripVTControlCharacters } from 'node:util';
import { shortName } from '../../php/names';
import { oneLine, shortened } from './shorten';

const longestSentence = 140;
const longestQuotedSubject = 24;
const longestDump = 60;

/** JSON that was printed over several lines. */
export function compact(text: string): string {
  return oneLine(text.replace(/([[{(])\s*\n\s*/g, '$1').replace(/,?\s*\n\s*([\]})])/g, '$1'));
}

const brief = (text: string): string => shortened(compact(text), longestDump, 1);

/** PHPUnit dumps an object or array in full, and only then says what it wanted of it. */
function withShortDump(message: string): string | undefined {
  const [, className, body = '', wanted] =
    /^Failed asserting that (?:(\S+) Object (?:#\d+|&\w+) \(|Array &\d+ [[(])\n([\s\S]*?)\n[)\]] (.*)/.exec(message) ??
    [];
  if (wanted === undefined) return undefined;
  const content = compact(body).replace(/,$/, '');
  const object = `the ${shortName(className ?? '')}${content.length > longestDump ? '' : ` (${content})`}`;
  const subject = className ? object : `[${shortened(content, longestDump / 2, 1)}]`;
  // Symfony's assertions about a node first ask whether its selector matches anything.
  const ofNode = /^matches selector .*? and (the text .* of the node .*|has a node .*)/.exec(wanted)?.[1];
  return `Failed asserting that ${ofNode?.startsWith('the text') ? ofNode : `${subject} ${ofNode ?? wanted}`}`;
}

/** Messages whose first line is not enough and whose full text is too long, each with a function that summarises it. */
const verboseMessages: [RegExp, (...parts: string[]) => string][] = [
  [
    /^Failed asserting that a row in the table (\[.*?\]) (matches|does not match) the attributes ([\s\S]*?)\.\n\n([\s\S]*)/,
    (table, verb, wanted, found) =>
      verb === 'matches'
        ? `No row in the table ${table} matches ${brief(wanted)}. ${brief(found.replace(' results', ''))}`
        : `Did not expect a row in the table ${table} that matches ${brief(wanted)}.`,
  ],
  [
    /^(Unable to find JSON): \s*\[([\s\S]*?)\]\n\nwithin response JSON/,
    (fault, wanted) => `${fault} ${brief(wanted)}.`,
  ],
  [
    /^((?:Unable to find|Found unexpected) JSON fragment): \s*\[(.*)\]\n\nwithin\n\n\[(.*)\]\./,
    (fault, wanted, whole) => `${fault} ${brief(wanted)} within ${brief(whole)}`,
  ],
  // The stack shows where the call is.
  [/^(TypeError: .* given), called in .* on line \d+/, (fault) => fault.replace(/(?<=^TypeError: )[\w\\]*\\/, '')],
  [/^(.*QueryException: .*?) \(Connection: /, (fault) => fault.replace(/^\S*\\/, '')],
  [
    /^Mockery\\Exception\\\w+: (.*(?:\n exactly .*|\n at (?:least|most) .*)?)/,
    (fault) =>
      oneLine(fault)
        .replace(/Mockery_\d+_/, '')
        .replace('(<Any Arguments>)', '()'),
  ],
];

function rewritten(message: string): string | undefined {
  for (const [pattern, write] of verboseMessages) {
    const found = pattern.exec(message);
    if (found) return write(...found.slice(1)).trim();
  }
  return withShortDump(message);
}

/** PHPUnit writes a string subject out in full too. */
function withShortSubject(sentence: string): string {
  const verbs = /' (?:contains|does not|starts|ends|matches|is|has) /g;
  const [opening] = /^Failed asserting that '/.exec(sentence) ?? [];
  const end = opening && [...sentence.matchAll(verbs)].at(-1)?.index;
  if (!opening || !end) return sentence;
  return opening + shortened(sentence.slice(opening.length, end), longestQuotedSubject, 1) + sentence.slice(end);
}

function joined(message: string): string {
  const [first = ''] = message.split('\n', 1);
  const breaksOff = /(?:[:,([{]|\\n)\s*$/.test(first) || /^Failed asserting that .*[^.]$/.test(first.trimEnd());
  if (!breaksOff) return first.trimEnd();
  const own = message.replace(
    /\n+(?:Failed asserting that (?:false is true|true is false)\.|The following errors occurred )[\s\S]*/,
    '',
  );
  return oneLine(own.replace(/(?:\\r)?\\n\n/g, '\n'));
}

/** The first line of a message, or all of it on one line when the first breaks off in mid-sentence. */
export function firstSentenceOf(whole: string): string {
  const message = stripVTControlCharacters(whole).trimStart();
  const sentence = (rewritten(message) ?? joined(message))
    .replace(/ \[[\w -]{1,30}\]\(length: \d+\)/g, '')
    .replace(/^Failed asserting that (Failed asserting that .*)\.$/, '$1');
  return sentence.length <= longestSentence ? sentence : shortened(withShortSubject(sentence), longestSentence, 0.6);
}
