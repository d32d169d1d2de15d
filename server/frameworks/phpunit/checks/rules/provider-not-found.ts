import { didYouMean } from '../../../../base/text/suggest';
import type { Finding } from '../../../../model/finding';
import { suggesting } from '../../../../model/suggestion';
import { rulesOf } from '../../detection';
import { isTestMethod } from '../../discovery';
import { createProvider, mayCreateProvider } from '../../fixes/create-provider';
import type { MethodTest, ResolvedProvider } from '../../test';
import { absentClass } from '../absent-class';
import { type CheckContext, isHere, isReportedHere, maySuggest, placeFor } from '../context';
import { unusedProvidersIn } from '../unused-providers';

const mostRenamed = 5;

function describe(
  context: CheckContext,
  test: MethodTest,
  { reference, owner }: ResolvedProvider,
): Omit<Finding, 'code' | 'severity'> | undefined {
  if (!owner) return absentClass(context, reference, test.owner.facts.name, 'the data provider is not found');
  if (!owner.complete) return undefined;
  const name = reference.method ?? 'class';
  const program = context.classes.programFor(owner);
  const candidates = [...(maySuggest(context) ? owner.methods.values() : [])]
    .filter((method) => !isTestMethod(method, rulesOf(context.project), program))
    .map((method) => method.name);
  const isOwn = isHere(context, reference.place);
  // PHPUnit 10 treats any words after the name as part of the name.
  const near = candidates.find((other) => name.startsWith(`${other} `)) ?? didYouMean(name, candidates);
  const mayChange = isOwn && reference.method !== undefined;
  // A provider that no test uses may be this one under a new name.
  const spare =
    mayChange && !near && owner.file === context.file ? unusedProvidersIn(context)(owner).slice(0, mostRenamed) : [];
  const place = placeFor(context, test, reference.place);
  const message = `The data provider "${name}"${isOwn ? '' : ` of ${test.name}`} does not exist in ${owner.facts.name}.`;
  const meant = near ?? (spare.length === 1 ? spare[0]?.name : undefined);
  const { fixes, ...described } = suggesting(place, message, mayChange ? meant : undefined);
  const create = { title: `Create data provider ${name}` };
  return {
    ...described,
    fixes: () => [
      ...(meant ? fixes() : spare.flatMap((other) => suggesting(place, message, other.name).fixes())),
      ...(mayCreateProvider(context, owner, name)
        ? [{ ...create, edits: [createProvider(context, test, owner, name)] }]
        : []),
    ],
  };
}

export function providerNotFound(context: CheckContext): Finding[] {
  const findings: Finding[] = [];
  for (const test of context.testsWithProviders)
    for (const provided of test.providers()) {
      const { reference, method } = provided;
      const described = !method && isReportedHere(context, test, reference) && describe(context, test, provided);
      if (described) findings.push({ code: 'provider-not-found', severity: 'error', ...described });
    }
  return findings;
}
