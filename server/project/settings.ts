import { findNodeAtLocation, getNodeValue, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { type ConfigProblem, decodeLegacyText, decodeText } from '../base/files/text-file';
import { Source } from '../base/source';
import { oneLine } from '../base/text/plain-text';
import { didYouMean } from '../base/text/suggest';
import { codes } from './codes';
import type { Settings } from './settings-schema';

export type { Settings };
export const settingsFileName = '.phptest.json';

export interface CheckedSettings {
  settings: Settings;
  problems: ({ keys: string[] } & Pick<ConfigProblem, 'severity' | 'message' | 'kind'>)[];
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function unknownName(what: string, name: string, known: readonly string[]): string {
  const suggestion = didYouMean(name, known);
  return `Unknown ${what} "${name}".${suggestion ? ` Did you mean "${suggestion}"?` : ''}`;
}

/** The keys that lead to a string with a NUL character, which cannot be in a path, argument or variable. */
function keysOfNul(value: unknown): string[] | undefined {
  if (typeof value === 'string') return value.includes('\0') ? [] : undefined;
  for (const [key, inner] of typeof value === 'object' && value ? Object.entries(value) : []) {
    const below = key.includes('\0') ? [] : keysOfNul(inner);
    if (below) return Array.isArray(value) ? [] : [key, ...below];
  }
  return undefined;
}

/** Keeps the valid settings, and reports each invalid one. */
export function checkSettings(input: unknown): CheckedSettings {
  const problems: CheckedSettings['problems'] = [];
  // Clients send null for false or unset, and Lua cannot tell an empty list from an empty object.
  const isUnset = (value: unknown): boolean =>
    value == null || (typeof value === 'object' && Object.keys(value).length === 0);
  if (isUnset(input)) return { settings: {}, problems };
  if (!isObject(input))
    return { settings: {}, problems: [{ keys: [], severity: 'error', message: 'Settings must be an object.' }] };
  const { settingsSchema, expectedOf }: typeof import('./settings-schema') = require('./settings-schema');
  const schemas = new Map(Object.entries(settingsSchema.shape));
  const fits = (keys: [string, ...string[]], value: unknown): boolean => {
    const schema = schemas.get(keys[0]);
    if (!schema || schema.safeParse(value).success) return true;
    problems.push({
      keys,
      severity: 'error',
      message: `The setting "${keys.join('.')}" must be ${expectedOf(schema)}.`,
    });
    return false;
  };
  const kept: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(input)) {
    if (isUnset(value)) continue;
    const nul = keysOfNul({ [key]: value });
    if (!schemas.has(key))
      problems.push({
        keys: [key],
        severity: 'warning',
        message: unknownName('setting', key, [...schemas.keys()]),
        kind: 'unknownSetting',
      });
    else if (nul) {
      const message = `The setting "${oneLine(nul.join('.'))}" must not hold a NUL character.`;
      problems.push({ keys: nul, severity: 'error', message });
    } else if (key === 'checks' && isObject(value)) {
      const levels = Object.entries(value).filter(([code, level]) => {
        if (codes.some((known) => known === code)) return fits([key, code], { [code]: level });
        problems.push({ keys: [key, code], severity: 'warning', message: unknownName('diagnostic code', code, codes) });
        return false;
      });
      kept[key] = Object.fromEntries(levels);
    } else if (fits([key], value)) kept[key] = value;
  }
  return { settings: settingsSchema.parse(kept), problems };
}

interface SettingsFile {
  settings: Settings;
  problems: ConfigProblem[];
}

const legacyEncodingMessage = `${settingsFileName} is not saved as UTF-8, and was read as Windows-1252. If it is in another code page, its values are misread: save it as UTF-8.`;

/**
 * An unreadable file is an error: without its settings, tests could run in the wrong place or on the wrong database.
 */
export function unreadableSettings(path: string, reason: string): SettingsFile {
  const message = `It cannot be read: ${reason}.`;
  return { settings: {}, problems: [{ path, line: 1, column: 1, severity: 'error', message }] };
}

/** Reads a `.phptest.json`, which may have comments and trailing commas. */
export function readSettingsFile(path: string, content: Buffer | string): SettingsFile {
  if (typeof content === 'string') return parseSettings(path, content, false);
  const legacy = decodeLegacyText(content);
  let text: string;
  try {
    text = legacy ?? decodeText(content);
  } catch (error) {
    return unreadableSettings(path, `${error instanceof Error ? error.message : error}. Save it as UTF-8`);
  }
  return parseSettings(path, text, legacy !== undefined);
}

function parseSettings(path: string, text: string, isLegacy: boolean): SettingsFile {
  const source = new Source(path, text);
  const problemAt = (offset: number, severity: ConfigProblem['severity'], message: string): ConfigProblem => {
    const { line, character } = source.positionAt(offset);
    return { path, line: line + 1, column: character + 1, severity, message };
  };
  const errors: ParseError[] = [];
  const tree = parseTree(source.text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (error) {
    const cause = printParseErrorCode(error.error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const advice = isLegacy ? ' The file is not saved as UTF-8, which may be why.' : '';
    return { settings: {}, problems: [problemAt(error.offset, 'error', `Not valid JSON: ${cause}.${advice}`)] };
  }
  const checked = checkSettings(tree && getNodeValue(tree));
  // A file in a repository must not start anything by itself.
  const { watch, ...settings } = checked.settings;
  const { problems } = checked;
  if (watch) problems.push({ keys: ['watch'], severity: 'warning', message: 'Only the editor can set "watch".' });
  // Non-ASCII characters matter only in settings, not in comments.
  const misread = isLegacy && Object.entries(settings).find((entry) => /\P{ASCII}/u.test(JSON.stringify(entry)));
  if (misread)
    problems.push({ keys: [misread[0]], severity: 'warning', message: legacyEncodingMessage, kind: 'legacyEncoding' });
  const offsetOf = (keys: string[]): number => (tree && findNodeAtLocation(tree, keys)?.parent?.offset) ?? 0;
  return {
    settings,
    problems: problems.map(({ keys, severity, message, kind }) => ({
      ...problemAt(offsetOf(keys), severity, message),
      kind,
    })),
  };
}

/** The editor's value wins; `env`, `checks` and the other tables are merged key by key. */
export function mergeSettings(file: Settings, editor: Settings): Settings {
  const merged: Record<string, unknown> = { ...file };
  for (const [key, value] of Object.entries(editor)) {
    const before = merged[key];
    merged[key] = isObject(before) && isObject(value) ? { ...before, ...value } : value;
  }
  return merged as Settings;
}
