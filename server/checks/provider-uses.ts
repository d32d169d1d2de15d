// The providers that a file's checks answer for.

import { oncePer } from '../base/once-per';
import type { Place } from '../base/source';
import type { MethodTest, Provided } from '../frameworks/phpunit/test';
import type { Method } from '../index/classes';
import type { Fix } from '../model/finding';
import { replacing } from '../php/writing';
import { type CheckContext, isForSomeVersions, isWrittenInOwner, placeFor } from './context';

export interface ProviderUse {
  test: MethodTest;
  provided: Provided;
  method: Method;
  /** The provider's name on the test; for an inherited test, where the provider is declared. */
  place: Place;
}

/** An inherited test counts only with a provider written in this file; otherwise its own file answers for it. */
export function providerUses(context: CheckContext, test: MethodTest): ProviderUse[] {
  if (isForSomeVersions(test)) return [];
  return test.providers().flatMap((provided) => {
    const { reference, owner, method } = provided;
    if (!owner || !method || (!isWrittenInOwner(test) && method.file !== context.file)) return [];
    if (!context.classes.programFor(owner).method(owner.facts.name, method.name)) return [];
    const place = placeFor(context, test, reference.place, method.file.source.place(method.facts.nameSpan));
    return [{ test, provided, method, place }];
  });
}

export const allProviderUses = oncePer((context: CheckContext) =>
  context.tests.flatMap((test) => providerUses(context, test)),
);

export function bodyOf({ facts, file }: Method): string {
  return facts.body ? file.source.slice(facts.body) : '';
}

/** A body that needs `$this` can't be made static. */
export function makePublicStatic(method: Method): Fix[] {
  const { facts, file } = method;
  const canBeStatic = facts.isStatic || !/\$this\b/.test(bodyOf(method));
  if (!canBeStatic && facts.visibility === 'public') return [];
  const wanted = canBeStatic ? 'public static' : 'public';
  const written = file.source.slice(facts.modifiers);
  const text = [...(written.match(/\b(?:abstract|final)\b/gi) ?? []), wanted].join(' ') + (written ? '' : ' ');
  return [{ title: `Make ${method.name} ${wanted}`, edits: [replacing(file.source.place(facts.modifiers), text)] }];
}
