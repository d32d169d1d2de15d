// The strings that name a method of a mock.

import type { Span } from '../../../base/source';
import { type ChainLink, receiverEndOf } from '../../../php/syntax/call-chains';
import type { FileFacts } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Mock, MockOrigins } from './origins';
import { argumentsAt, methodNameIn, methodNamesIn, type WrittenName } from './written-values';

/** A call whose arguments are method names. */
export interface MethodNameCall {
  call: ChainLink & { open: number };
  /** `configures` sets up how the method behaves. `lists` only says that a partial mock replaces it. */
  role: 'configures' | 'lists';
  names: WrittenName[];
  mock(): Mock | undefined;
}

export const phpunitMethodNameCalls = [
  'method',
  'onlyMethods',
  'createPartialMock',
  'createConfiguredMock',
  'createConfiguredStub',
];
export const mockeryMethodNameCalls = [
  'shouldReceive',
  'shouldNotReceive',
  'shouldHaveReceived',
  'shouldNotHaveReceived',
  'expects',
  'allows',
];

export function callPattern(names: readonly string[]): RegExp {
  return new RegExp(`(?:->|::)\\s*(${names.join('|')})\\s*\\(`, 'g');
}

/** The calls that a `callPattern` finds in some of a file's code. */
export function callsIn(file: FileFacts, pattern: RegExp, { start, end }: Span): MethodNameCall['call'][] {
  return [...bareCodeOf(file).text.slice(start, end).matchAll(pattern)].map(({ 0: whole, 1: name = '', index }) => ({
    name,
    start: start + index + whole.indexOf(name),
    open: start + index + whole.length - 1,
  }));
}

function namesGivenTo(
  file: FileFacts,
  { name, open }: MethodNameCall['call'],
): (WrittenName | undefined)[] | undefined {
  const args = argumentsAt(file, open);
  if (name === 'onlyMethods') return methodNamesIn(file, args[0]);
  if (name.startsWith('create')) return methodNamesIn(file, args[1], name !== 'createPartialMock');
  const named = name.endsWith('Receive') ? args : args.slice(0, 1);
  return named.flatMap((span) => (name !== 'method' && methodNamesIn(file, span, true)) || methodNameIn(file, span));
}

export function methodNameCallAt(origins: MockOrigins, file: FileFacts, call: MethodNameCall['call']): MethodNameCall {
  const { name, open } = call;
  const mock = (): Mock | undefined => {
    const found = name.startsWith('create')
      ? origins.madeBy(file, call, open)
      : origins.endingAt(file, receiverEndOf(bareCodeOf(file).text, call));
    const library = mockeryMethodNameCalls.includes(name) ? 'mockery' : 'phpunit';
    return found?.library === library && (found.stage === 'builder') === (name === 'onlyMethods') ? found : undefined;
  };
  const role = name === 'onlyMethods' || name === 'createPartialMock' ? 'lists' : 'configures';
  return { call, role, names: namesGivenTo(file, call)?.filter((one) => one !== undefined) ?? [], mock };
}
