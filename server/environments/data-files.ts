// Reads the configuration files of other tools. A missing or invalid file counts as empty, since its own tool reports
// that.

import { parse as parseJson } from 'jsonc-parser';
import { readBytes } from '../base/disk';

export function objectOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? { ...value } : {};
}

export function listOf(value: unknown): unknown[] {
  return value == null ? [] : [value].flat();
}

export function readJson(path: string): Record<string, unknown> {
  return objectOf(parseJson(String(readBytes(path) ?? '')));
}

export function readYaml(path: string): Record<string, unknown> {
  const content = readBytes(path);
  if (!content) return {};
  const { parse }: typeof import('yaml') = require('yaml');
  try {
    return objectOf(parse(String(content), { merge: true, uniqueKeys: false, logLevel: 'error' }));
  } catch {
    return {};
  }
}

/** The simple assignments of a `.env` file. */
export function readDotEnv(path: string): Record<string, string> {
  const lines = String(readBytes(path) ?? '').matchAll(/^(?:export +)?(\w+)=(?:"(.*?)"|'(.*?)'|(\S*))/gm);
  return Object.fromEntries([...lines].map(([, name, double, single, bare]) => [name, double ?? single ?? bare ?? '']));
}
