import type { Target } from '../index/runnables';

/** Spells text in ASCII for PCRE. A name that was read from Latin-1 bytes must match those too. */
function literal(text: string): string {
  const hex = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`;
  return text.replace(/[^\w]/gu, (character) => {
    const utf8 = [...Buffer.from(character)].map(hex).join('');
    const code = character.codePointAt(0) ?? 0;
    return code > 0x7f && code <= 0xff ? `(?:${utf8}|${hex(code)})` : utf8;
  });
}

export function patternOf({ test, dataSet }: Target): string {
  return literal(dataSet === undefined ? test.id : `${test.id} with data set ${dataSet}`);
}

/** A `--filter` that takes exactly these tests and rows. */
export function filterFor(targets: readonly Target[]): string {
  const tests = targets.filter(({ dataSet }) => dataSet === undefined).map(patternOf);
  const rows = targets.filter(({ dataSet }) => dataSet !== undefined).map(patternOf);
  // PHPUnit 9 matches a test with a broken or empty provider by its stand-in's message or name.
  const standIn = '(?:The data provider specified for |PHPUnit.Framework.\\w+TestCase::)?';
  const whole = tests.length > 0 ? [`${standIn}(?:${tests.join('|')})(?: with data set .*| is invalid.*)?`] : [];
  return `/^(?:${[...whole, ...rows].join('|')})$/sD`;
}
