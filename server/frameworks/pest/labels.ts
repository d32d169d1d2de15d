// How Pest names a data set, and a higher-order test, by its values.
import { entriesOf, is, toText, type Value } from '../../php/evaluate/values';
import type { PestRules } from './versions';

function stringLabel(text: string): string | undefined {
  // Pest may show a string with control characters as binary.
  if (/(?![\t-\r])\p{Cc}/u.test(text)) return undefined;
  const characters = [...`'${text.replaceAll('\r', '\\r').replaceAll('\n', '\\n')}'`];
  return characters.length > 40
    ? `${characters.slice(0, 30).join('')}...${characters.slice(-7).join('')}`
    : characters.join('');
}

function plainLabel(value: Value, rules: PestRules): string | undefined {
  if (typeof value === 'string') return stringLabel(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (is(value, 'float')) return toText(value)?.replace(/^-?\d+$/, '$&.0');
  if (is(value, 'closure')) return rules.closureLabel;
  if (!is(value, 'object') || !value.enumCase) return undefined;
  if (!rules.generatesMethods) return `${value.className} Object (...)`;
  const { name, value: backing } = value.enumCase;
  return `${value.className} Enum (${backing === undefined ? name : `${name}, ${plainLabel(backing, rules)}`})`;
}

/** Undefined when a value's label can't be known. */
export function labelOf(values: readonly Value[], rules: PestRules): string | undefined {
  const shortens = rules.generatesMethods;
  const labels = (shortens ? values.slice(0, 3) : values).map((value) => {
    if (!is(value, 'array')) {
      const label = plainLabel(value, rules);
      return shortens ? label?.replaceAll('...', '…').replace(/\\n[ \t\n\r\f\v]*/g, '') : label;
    }
    const items = entriesOf(value)?.map((entry) => entry.value);
    const inner = items && labelOf(items, rules);
    return inner === undefined ? undefined : shortens ? `[${inner}]` : `array(${inner})`;
  });
  if (labels.includes(undefined)) return undefined;
  return [...labels, ...(labels.length < values.length ? ['…'] : [])].join(', ');
}

/** The method name that Pest derives from a title, without its prefix. Different titles can give the same name. */
export function methodPart(title: string): string {
  return title.replaceAll('_', '__').replace(/[^\w\x80-\uffff]/g, '_');
}
