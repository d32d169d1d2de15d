// Validates the arguments of commands. An invalid one is rejected with the reason, and never guessed at.

import { ErrorCodes, ResponseError } from 'vscode-languageserver/node';
import { didYouMean } from '../base/text/suggest';

export function invalidParams(reason: string): ResponseError {
  return new ResponseError(ErrorCodes.InvalidParams, reason);
}

/**
 * The fields of an argument, which may have only these keys. An empty array counts as an empty object, because Lua
 * cannot tell them apart.
 */
export function fieldsOf<Key extends string>(argument: unknown, ...keys: Key[]): Partial<Record<Key, unknown>> {
  if (argument === undefined || argument === null) return {};
  if (typeof argument !== 'object' || (Array.isArray(argument) && argument.length > 0))
    throw invalidParams(keys.length > 0 ? 'The argument must be an object.' : 'This command takes no argument.');
  const unknown = Object.keys(argument).find((key) => !keys.some((known) => known === key));
  if (unknown === undefined) return argument;
  const suggestion = didYouMean(unknown, keys);
  const known = keys.length > 0 ? `It takes ${keys.join(', ')}.` : 'This command takes none.';
  throw invalidParams(
    `Unknown key "${unknown}" in the argument. ${suggestion ? `Did you mean "${suggestion}"?` : known}`,
  );
}

/** One string or a list of them, as a list that is not empty. */
export function stringsIn(key: string, value: unknown): string[] {
  const texts = [value].flat();
  if (texts.length > 0 && texts.every((text) => typeof text === 'string')) return texts;
  throw invalidParams(`"${key}" must be a string, or a list of at least one.`);
}

export function wholeNumberIn(key: string, value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
  throw invalidParams(`"${key}" must be a whole number, from 0.`);
}

/** The URI of the document that a request is about. */
export function uriIn(params: { textDocument?: { uri: string } } | undefined): string {
  if (params?.textDocument) return params.textDocument.uri;
  throw invalidParams('This request needs {textDocument: {uri}}.');
}
