import { didYouMean } from '../../../../base/text/suggest';
import type { Method, ResolvedClass } from '../../../../index/classes';
import type { Finding } from '../../../../model/finding';
import { type FindingWithFixes, suggesting } from '../../../../model/suggestion';
import { rulesOf } from '../../detection';
import { isTestMethod, resolveReference } from '../../discovery';
import type { Reference } from '../../metadata/model';
import type { MethodTest } from '../../test';
import { absentClass } from '../absent-class';
import { type CheckContext, isHere, isReportedHere, maySuggest, placeFor } from '../context';

/** PHPUnit compares the class name, exactly as it is written, with the names of the classes that passed. */
function classFault(
  { className, classPlace, form }: Reference,
  { facts, isTestCase }: ResolvedClass,
  consequence: string,
): FindingWithFixes | undefined {
  if (!classPlace) return undefined;
  if (isTestCase === 'no' || facts.isAbstract)
    return suggesting(classPlace, `${facts.name} is not a test class that runs, so ${consequence}.`, undefined);
  const written = classPlace.source.slice(classPlace);
  const isConstant = form === 'attribute' && classPlace.source.text.startsWith('::class', classPlace.end);
  if (className !== facts.name) {
    const message = `The class name "${className}" has the wrong letter case, so ${consequence}.`;
    return suggesting(classPlace, message, facts.name, isConstant ? `\\${facts.name}` : facts.name);
  }
  return !isConstant && written.startsWith('\\')
    ? suggesting(
        classPlace,
        `A dependency that starts with a backslash matches no test, so ${consequence}.`,
        facts.name,
      )
    : undefined;
}

function describe(context: CheckContext, test: MethodTest, reference: Reference): FindingWithFixes | undefined {
  const { classes, project } = context;
  const { owner, method } = resolveReference(reference, test.owner, classes);
  const consequence = `${test.name} never runs`;
  if (!owner) return absentClass(context, reference, test.owner.facts.name, consequence);
  const ofClass = classFault(reference, owner, consequence);
  const name = reference.method;
  if (ofClass || name === undefined || !owner.complete) return ofClass;
  const program = classes.programFor(owner);
  const isTest = (candidate: Method): boolean => isTestMethod(candidate, rulesOf(project), program);
  if (method?.name === name && isTest(method)) return undefined;
  const fault = !method
    ? `does not exist in ${owner.facts.name}`
    : isTest(method)
      ? 'has the wrong letter case'
      : 'is not a test';
  const others = [...(maySuggest(context) ? owner.methods.values() : [])].filter(
    (other) => other !== test.method && isTest(other),
  );
  return suggesting(
    placeFor(context, test, reference.place),
    `The dependency "${name}" ${fault}, so ${consequence}.`,
    isHere(context, reference.place)
      ? didYouMean(
          name,
          others.map((other) => other.name),
        )
      : undefined,
  );
}

/**
 * This is always an error, because the test never runs. PHPUnit 9 itself only warns, and every version only skips the
 * test if the letter case is wrong.
 */
export function dependsNotFound(context: CheckContext): Finding[] {
  const dependents = context.tests.filter(({ metadata }) => metadata.dependencies.length > 0);
  return dependents.flatMap((test) =>
    test.metadata.dependencies.flatMap((reference): Finding[] => {
      const described = isReportedHere(context, test, reference) && describe(context, test, reference);
      return described ? [{ code: 'depends-not-found', severity: 'error', ...described }] : [];
    }),
  );
}
