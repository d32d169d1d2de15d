import { didYouMean } from '../../../../base/text/suggest';
import { functionFiles, functionNamed, hasOwnBootstrap } from '../../../../index/project-code';
import type { Finding } from '../../../../model/finding';
import { type FindingWithFixes, suggesting } from '../../../../model/suggestion';
import { foldCase } from '../../../../php/names';
import { rulesOf } from '../../detection';
import { type CoverageTarget, coveredBy } from '../../metadata/covers';
import { readsAnnotationsOf } from '../../metadata/metadata';
import { absentClass, isFoundWithoutSearch, seemsBuiltIn } from '../absent-class';
import type { CheckContext } from '../context';
import { type TaggedDeclaration, taggedDeclarationsIn } from '../metadata-tags';

const consequence = 'a run with coverage warns';

function absentFunction(
  { workspace, project, file }: CheckContext,
  { method: name = '', place }: CoverageTarget,
): FindingWithFixes | undefined {
  const files = functionFiles(workspace, project, file);
  const loadsMore =
    hasOwnBootstrap(project) ||
    files.some(({ source, intact }) => !intact || /\b(?:require|include)(?:_once)?\b/.test(source.text));
  if (loadsMore || functionNamed(files, name)) return undefined;
  const names = files.flatMap(({ functions }) => functions.map((found) => found.name));
  return suggesting(place, `The function ${name} does not exist, so ${consequence}.`, didYouMean(name, names));
}

function describe(
  context: CheckContext,
  { holder }: TaggedDeclaration,
  covered: CoverageTarget,
): FindingWithFixes | undefined {
  const { className, method, place } = covered;
  // A trait's `::name` takes its default class from the class that uses the trait.
  if (className === undefined) return context.running.includes(holder) ? absentFunction(context, covered) : undefined;
  if (!context.searches && !isFoundWithoutSearch(context, className)) return undefined;
  if (seemsBuiltIn(context, className, place.start)) return undefined;
  const owner = context.classes.named(className, context.file);
  if (!owner) return absentClass(context, covered, holder.facts.name, consequence);
  const { complete, facts, methods } = owner;
  const hasImplicitMethods = facts.kind === 'interface' || facts.kind === 'enum' || facts.isAbstract;
  if (
    method === undefined ||
    !complete ||
    methods.has(foldCase(method)) ||
    (hasImplicitMethods && (facts.interfaces.length > 0 || facts.parent || facts.kind === 'enum'))
  )
    return undefined;
  const names = [...methods.values()].map(({ name }) => name);
  return suggesting(place, `${facts.name} has no method "${method}", so ${consequence}.`, didYouMean(method, names));
}

export function coversNotFound(context: CheckContext): Finding[] {
  const { file, classes, project } = context;
  const covering = taggedDeclarationsIn(context).filter(
    ({ facts }) => facts.attributes.length > 0 || facts.annotations.some(({ name }) => /^(?:covers|uses)/.test(name)),
  );
  return covering.flatMap((tagged) => {
    const { facts, holder } = tagged;
    const isRead = ({ form }: CoverageTarget): boolean =>
      form === 'attribute' ? rulesOf(project).readsAttributes : readsAnnotationsOf(facts, rulesOf(project));
    return coveredBy({ facts, file, self: holder.facts.name }, holder.facts, classes.programFor(holder)).flatMap(
      (covered): Finding[] => {
        const described = covered.known && isRead(covered) && describe(context, tagged, covered);
        return described ? [{ code: 'covers-not-found', severity: 'warning', ...described }] : [];
      },
    );
  });
}
