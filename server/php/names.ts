import type { Span } from '../base/source';

export interface Import {
  kind: 'class' | 'function' | 'const';
  name: string;
  alias: string;
  /** The whole `use` statement, which may hold other imports too. */
  statement: Span;
}

/** The namespace and imports in force from `start` on. */
export interface NameScope {
  start: number;
  namespace: string;
  imports: Import[];
}

export function shortName(name: string): string {
  return name.slice(name.lastIndexOf('\\') + 1);
}

export function namespaceOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf('\\'), 0));
}

export function qualify(namespace: string, name: string): string {
  return namespace === '' ? name : `${namespace}\\${name}`;
}

export function withoutLeadingSlash(name: string): string {
  return name.startsWith('\\') ? name.slice(1) : name;
}

const beyondAscii = /[\x80-\uffff]/;

/**
 * Lower-cases a name for comparison; the result is called a "folded" name. PHP ignores the case of ASCII letters only
 * in class, function and method names.
 */
export function foldCase(name: string): string {
  return beyondAscii.test(name) ? name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : name.toLowerCase();
}

/**
 * The full name, with no leading backslash; `self`, `static` and `parent` come back in lower case. For a function
 * or constant this is PHP's first choice; it falls back on the global one.
 */
export function resolveName(scope: NameScope, written: string, kind: Import['kind'] = 'class'): string {
  if (written.startsWith('\\')) return written.slice(1);
  const slash = written.indexOf('\\');
  const head = foldCase(slash < 0 ? written : written.slice(0, slash));
  const rest = slash < 0 ? '' : written.slice(slash);
  if (slash < 0 && kind === 'class' && (head === 'self' || head === 'static' || head === 'parent')) return head;
  if (slash > 0 && head === 'namespace') return qualify(scope.namespace, rest.slice(1));
  const wanted = slash < 0 ? kind : 'class';
  const found = scope.imports.find(
    (entry) => entry.kind === wanted && entry.alias.length === head.length && foldCase(entry.alias) === head,
  );
  return found ? found.name + rest : qualify(scope.namespace, written);
}
