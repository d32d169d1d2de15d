// Classifies the difference between two versions of a file.

import { posix } from 'node:path';
import { foldCase } from '../php/names';
import type { Fingerprint } from './fingerprint';
import { wordsOf } from './words';

export interface CodeChange {
  /** The names that either version declares. */
  declares: string[];
  /** Only comments and white space differ. */
  isCosmetic: boolean;
  /** Whether a signature, member, constant, attribute or doc comment may have changed. */
  declarations: boolean;
  /** Whether the code that runs when the file is loaded may have changed. */
  statements: boolean;
  /** The functions whose bodies differ. */
  functions: string[];
  /** The new version has a syntax error. */
  isBroken: boolean;
  /** It declares no class, and does something when it is loaded. */
  isScript: boolean;
  hasMetadata: boolean;
}

export type FileChange = { name: string; what: 'added' | 'edited' | 'deleted' } & (
  | { kind: 'configuration' | 'view' | 'data' | 'documentation' }
  | { kind: 'source' | 'test'; code: CodeChange }
);

/** Whether a file is a Blade view. PHP runs a compiled copy of it, and not the file itself. */
export function isView(name: string): boolean {
  return name.endsWith('.blade.php');
}

export function isInTestFolder(name: string): boolean {
  return /(?:^|\/)(?:tests?|specs?|fixtures?|stubs?)\//i.test(name);
}

const documentation = [
  /^(?:docs?|documentation|\.github|\.gitlab|\.circleci|\.devcontainer)\//i,
  /^[^/]*\.(?:md|markdown|rst|adoc)$/i,
  /(?:^|\/)(?:readme|changelog|changes|licen[cs]e|upgrad(?:e|ing)|contributing|authors)(?:-[^/]*)?(?:\.(?:md|rst|txt))?$/i,
  // The settings of other tools.
  /^\.(?:editorconfig|git(?:attributes|ignore|lab-ci\.yml)|travis\.yml|styleci\.yml|php[-_]cs|prettier|eslint|scrutinizer)/,
  /^(?:(?:phpstan|psalm|phpcs|infection|pint|rector)[^/]*|Makefile)$/,
  /(?:^|\/)composer\.(?:json|lock)$/,
  // Front-end sources.
  /^(?:package(?:-lock)?\.json|yarn\.lock|pnpm-lock\.yaml|tsconfig\.json)$/,
  /^(?!.*\b(?:views|templates|public)\/).*\.(?:[cm]?[jt]sx?|vue|svelte|s?css|sass|less)$/,
];

/** Documentation, CI files and front-end sources, which only a test that reads files can see. */
export function isDocumentation(name: string): boolean {
  return !isInTestFolder(name) && documentation.some((pattern) => pattern.test(name));
}

/** Compares two versions of a PHP file. A version is undefined if the file did not exist, or its content is unknown. */
export function codeChangeOf(
  name: string,
  before: Fingerprint | undefined,
  after: Fingerprint | undefined,
  isBroken: boolean,
): CodeChange {
  const versions = [before, after].filter((version) => version !== undefined);
  const declared = versions.flatMap((version) => [...wordsOf(version, 'declares')]);
  const hashes = new Set(before?.functions.map(([function_, hash]) => `${function_} ${hash}`));
  const areKnown = before !== undefined && after !== undefined;
  return {
    // An autoloader finds a class by the name of its file.
    declares: [...new Set(areKnown ? declared : [...declared, foldCase(posix.parse(name).name)])],
    isCosmetic: areKnown && before.code === after.code,
    declarations: !areKnown || before.outline !== after.outline,
    statements: (before?.statements ?? '') !== (after?.statements ?? ''),
    functions:
      after?.functions.flatMap(([function_, hash]) => (hashes.has(`${function_} ${hash}`) ? [] : function_)) ?? [],
    isBroken,
    isScript:
      versions.length === 0 || versions.some(({ declaresClass, statements }) => !declaresClass && statements !== ''),
    hasMetadata: versions.some(({ hasMetadata }) => hasMetadata),
  };
}
