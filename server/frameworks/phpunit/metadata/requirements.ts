// How PHPUnit 9 to 11 parse `@requires`. They accept only a line that matches one of these forms completely, and
// silently ignore any other: `@requires PHP 8.1 because of enums` requires nothing.

export type Requirement =
  | { kind: 'PHP' | 'PHPUnit'; comparison: VersionComparison }
  | { kind: 'PHP' | 'PHPUnit'; constraint: string }
  | { kind: 'extension'; name: string; comparison: VersionComparison | undefined }
  | { kind: 'function' | 'OS' | 'OSFAMILY'; name: string }
  | { kind: 'setting'; name: string; value: string }
  /** The runner reads it, and then fails or misreads it. */
  | { kind: 'malformed' };

export interface VersionComparison {
  operator: string;
  version: string;
}

const operators = ['<', '<=', '>', '>=', '=', '==', '!=', '<>'];

function comparisonOf(operator: string | undefined, version: string): VersionComparison | undefined {
  return !operator || operators.includes(operator) ? { operator: operator || '>=', version } : undefined;
}

function versionRequirement(kind: 'PHP' | 'PHPUnit', text: string): Requirement | undefined {
  const [, operator, version] = /^([<>=!]{0,2})\s*([\d.-]+(?:dev|(?:RC|alpha|beta)[\d.])?)$/.exec(text) ?? [];
  if (version !== undefined) {
    const comparison = comparisonOf(operator, version);
    return comparison ? { kind, comparison } : { kind: 'malformed' };
  }
  if (!/^[-\d.|~^ \t]+$/.test(text)) return undefined;
  const isValid = text.split(/\s*\|\|?\s*/).every((part) => /^[~^]?\d+\.\d+(?:\.\d+)?$/.test(part));
  return isValid ? { kind, constraint: text } : { kind: 'malformed' };
}

function namedRequirement(kind: 'extension' | 'function', text: string): Requirement | undefined {
  const [, name, operator, version] = /^([^\s<>=!]+)(?![^\s<>=!])\s*(?:([<>=!]{1,2})\s*)?([\d.-]*)$/.exec(text) ?? [];
  if (name === undefined) return undefined;
  if (kind === 'function') return { kind, name };
  if (!version || version === '0') return { kind, name, comparison: undefined };
  const comparison = comparisonOf(operator, version);
  return comparison ? { kind, name, comparison } : { kind: 'malformed' };
}

function settingRequirement(text: string): Requirement | undefined {
  const [, name, value] = /^(\S+)(?:\s+([\w.-]+))?$/.exec(text) ?? [];
  if (name === undefined) return undefined;
  // If there is no value, the runner treats the end of the name as one.
  return value === undefined ? { kind: 'malformed' } : { kind: 'setting', name, value };
}

/** `value` is the rest of the annotation's line. Returns undefined if the runner ignores it. */
export function requirementOf(value: string): Requirement | undefined {
  const [, kind, text = ''] = /^(\w+)\s+(\S.*)$/.exec(value) ?? [];
  switch (kind) {
    case 'PHP':
    case 'PHPUnit':
      return versionRequirement(kind, text);
    case 'extension':
    case 'function':
      return namedRequirement(kind, text);
    case 'OS':
    case 'OSFAMILY':
      return { kind, name: text };
    case 'setting':
      return settingRequirement(text);
    default:
      return undefined;
  }
}

/**
 * Whether the runner ignores `one` in favour of `other`, in the same comment. `isLater` says that `other` comes later.
 */
export function isOverruled(one: Requirement, other: Requirement, isLater: boolean): boolean {
  if (one.kind !== other.kind) return false;
  if (one.kind === 'function' || one.kind === 'malformed') return false;
  const isOfOneName = one.kind === 'extension' || one.kind === 'setting';
  if (isOfOneName && 'name' in other && one.name !== other.name) return false;
  // A version comparison wins wherever it is. Otherwise the last one wins.
  const compares = (requirement: Requirement): boolean => 'comparison' in requirement && !!requirement.comparison;
  return compares(one) === compares(other) ? isLater : compares(other);
}
