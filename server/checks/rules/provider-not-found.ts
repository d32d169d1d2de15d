import { didYouMean } from '../../base/suggest';
import { rulesOf } from '../../frameworks/phpunit/detection';
import { isTestMethod } from '../../frameworks/phpunit/discovery';
import type { MethodTest, Provided } from '../../frameworks/phpunit/test';
import type { Finding } from '../../model/finding';
import { suggesting } from '../../model/suggestion';
import { isIdentifier } from '../../php/writing';
import { absentClass } from '../absent-class';
import { createProvider } from '../create-provider';
import { answersFor, isHere, placeFor, type Subject } from '../subject';

function describe(
  subject: Subject,
  test: MethodTest,
  { reference, owner }: Provided,
): Omit<Finding, 'code' | 'severity'> | undefined {
  if (!owner) return absentClass(subject, reference, test.owner.facts.name, 'the data provider is not found');
  if (!owner.complete) return undefined;
  const name = reference.method ?? 'class';
  const program = subject.classes.programFor(owner);
  const candidates = [...owner.methods.values()]
    .filter((method) => !isTestMethod(method, rulesOf(subject.project), program))
    .map((method) => method.name);
  const isOwn = isHere(subject, reference.place);
  // PHPUnit 10 takes the words after a name for a part of it.
  const meant = candidates.find((other) => name.startsWith(`${other} `)) ?? didYouMean(name, candidates);
  const { fixes, ...described } = suggesting(
    placeFor(subject, test, reference.place),
    `The data provider "${name}"${isOwn ? '' : ` of ${test.name}`} does not exist in ${owner.facts.name}.`,
    isOwn && reference.method ? meant : undefined,
  );
  const create = { title: `Create data provider ${name}` };
  return {
    ...described,
    fixes: () => [
      ...fixes(),
      ...(isIdentifier(name) ? [{ ...create, edits: [createProvider(subject, test, owner, name)] }] : []),
    ],
  };
}

export function providerNotFound(subject: Subject): Finding[] {
  return subject.tests.flatMap((test) =>
    test.providers().flatMap((provided): Finding[] => {
      const { reference, method } = provided;
      const described = !method && answersFor(subject, test, reference) && describe(subject, test, provided);
      return described ? [{ code: 'provider-not-found', severity: 'error', ...described }] : [];
    }),
  );
}
