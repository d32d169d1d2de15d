// Decides whether a class named in an annotation or attribute certainly does not exist.
import { basename, dirname, join } from 'node:path';
import { canonical, isDirectory, isFile } from '../../../base/disk';
import type { Place } from '../../../base/source';
import { didYouMean } from '../../../base/text/suggest';
import {
  autoloadPaths,
  classesCalled,
  hasOwnBootstrap,
  isInVendor,
  psr4NeighboursOf,
} from '../../../index/project-code';
import { type FindingWithFixes, suggesting } from '../../../model/suggestion';
import { Imports } from '../../../php/imports';
import { foldCase, namespaceOf, resolveName, shortName } from '../../../php/names';
import { scopeAt } from '../../../php/syntax/facts';
import type { Reference } from '../metadata/model';
import type { CheckContext } from './context';

/** Whether the class can be looked up without a search of the test folders. */
export function isFoundWithoutSearch({ project, file }: Pick<CheckContext, 'project' | 'file'>, name: string): boolean {
  return (
    file.classes.some((facts) => foldCase(facts.name) === foldCase(name)) || autoloadPaths(project, name).some(isFile)
  );
}

/**
 * Whether a class that was not found would have to be declared in the project, because no other autoloader or package
 * could provide it.
 */
function isOursToDeclare({ project, file }: CheckContext, name: string, at: number): boolean {
  const installed = project.packages.some(({ vendor }) => isFile(join(vendor, 'autoload.php')));
  if (installed && !hasOwnBootstrap(project)) return true;
  const { namespace } = scopeAt(file, at);
  if (namespace !== '' && namespaceOf(name) === namespace) return true;
  return (
    project.packages.some(({ prefixes }) => prefixes.some(({ prefix }) => prefix !== '' && name.startsWith(prefix))) &&
    (installed || autoloadPaths(project, name).some((path) => isDirectory(dirname(path))))
  );
}

/** Whether a name is probably a built-in class, such as `\DateTime`. Searching the project for it would be useless. */
export function seemsBuiltIn(context: CheckContext, name: string, at: number): boolean {
  const { project, file } = context;
  return (
    !name.includes('\\') &&
    file.source.text.includes(` \\${name}`) &&
    project.packages.some(({ prefixes }) => prefixes.length > 0) &&
    !isFoundWithoutSearch(context, name) &&
    !isOursToDeclare(context, name, at)
  );
}

function existsInAnyCase({ workspace: { folders } }: CheckContext, path: string): boolean {
  const spellingOf = (wanted: string): string | undefined => {
    const parent = isDirectory(dirname(wanted)) ? dirname(wanted) : spellingOf(dirname(wanted));
    const listing = parent === undefined ? undefined : folders.list(parent);
    const isWanted = ({ name }: { name: string }): boolean =>
      name.length === basename(wanted).length && foldCase(name) === foldCase(basename(wanted));
    return (listing?.files.find(isWanted) ?? listing?.folders.find(isWanted))?.path;
  };
  return spellingOf(path) !== undefined;
}

/** Describes a reference whose class was not found, if the class certainly does not exist. */
export function absentClass(
  context: CheckContext,
  { className: name, classPlace, form }: Reference,
  own: string,
  consequence: string,
): FindingWithFixes | undefined {
  const { workspace, project, classes, file } = context;
  if (!name || classPlace?.source !== file.source) return undefined;
  const describe = (place: Place, reason: string, meant: string | undefined): FindingWithFixes => {
    const isName = file.source.text.startsWith('::class', place.end) && form === 'attribute';
    const text = meant && isName ? new Imports(file, place.start).existing(meant) : meant;
    const isDoubleQuoted = file.source.text[place.start - 1] === '"';
    return suggesting(
      place,
      `${reason}, so ${consequence}.`,
      meant,
      isDoubleQuoted ? text?.replaceAll('\\', '\\\\') : text,
    );
  };
  if (/^(?:self|static|parent)$/i.test(name))
    return describe(classPlace, `PHPUnit reads "${name}" as a literal class name`, own);
  if (!context.searches || isFoundWithoutSearch(context, name)) return undefined;
  const namesakes = classesCalled(workspace, project, shortName(name)).map(({ facts }) => facts.name);
  // PHP finds a class in any letter case once other code has loaded it, though an autoloader may not.
  const hasOtherCase =
    namesakes.some((other) => foldCase(other) === foldCase(name)) ||
    autoloadPaths(project, name).some((path) => isInVendor(project, canonical(path)) && existsInAnyCase(context, path));
  if (hasOtherCase || classes.finder.isDeclaredSomewhere(name)) return undefined;
  const imported = resolveName(scopeAt(file, classPlace.start), name);
  if (form === 'annotation' && imported !== name && classes.named(imported, file))
    return describe(classPlace, `"${name}" is not a full class name and imports don't apply here`, imported);
  if (!isOursToDeclare(context, name, classPlace.start)) return undefined;
  const neighbours = [
    ...file.classes.map((facts) => facts.name).filter((other) => namespaceOf(other) === namespaceOf(name)),
    ...psr4NeighboursOf(workspace, project, name),
  ];
  const near = didYouMean(shortName(name), neighbours.map(shortName));
  const meant = namesakes.length === 1 ? namesakes[0] : neighbours.find((other) => shortName(other) === near);
  return describe(classPlace, `The class ${name} does not exist`, meant);
}
