// A class or interface as a mock sees it: with the methods of its interfaces, and what is final.

import { memoizePerObject } from '../../../base/memoize';
import type { DeclaredClass } from '../../../index/class-finder';
import type { Classes, Method, ResolvedClass } from '../../../index/classes';
import type { Workspace } from '../../../index/workspace';
import { foldCase } from '../../../php/names';
import type { FileFacts } from '../../../php/syntax/facts';
import { installedVersion } from '../../../project/composer';
import type { Project } from '../../../project/project';

export interface MockedClass {
  declared: ResolvedClass;
  /** By lower-case name. */
  methods: ReadonlyMap<string, Method>;
  /** The methods of PHP's built-in interfaces, which have no source file. */
  builtInMethods: string[];
  /** False when it may have more methods. */
  isComplete: boolean;
}

const iteratorMethods = ['current', 'key', 'next', 'rewind', 'valid'];

/** PHPUnit makes the mock of a bare `Traversable` an `Iterator`. */
const builtInInterfaces = new Map([
  ['arrayaccess', ['offsetExists', 'offsetGet', 'offsetSet', 'offsetUnset']],
  ['countable', ['count']],
  ['iterator', iteratorMethods],
  ['iteratoraggregate', ['getIterator']],
  ['jsonserializable', ['jsonSerialize']],
  ['serializable', ['serialize', 'unserialize']],
  ['stringable', ['__toString']],
  ['traversable', iteratorMethods],
]);

/** If two methods have the same name, the first is kept. */
function methodsOf(types: Iterable<ResolvedClass>): Map<string, Method> {
  const all = new Map<string, Method>();
  for (const { methods } of types) for (const [key, method] of methods) if (!all.has(key)) all.set(key, method);
  return all;
}

function withInterfaces(classes: Classes, declared: ResolvedClass): MockedClass {
  const builtInMethods: string[] = [];
  let isComplete = declared.isTestCase === 'no';
  const types = new Map([[declared.facts, declared]]);
  // The loop also visits the entries that are added while it runs.
  for (const { facts, file, complete } of types.values()) {
    isComplete &&= complete && !facts.conditional;
    // A concrete class has every method of its interfaces already.
    if (facts.kind !== 'interface' && !facts.isAbstract) continue;
    for (const { name } of [...facts.interfaces, ...(facts.parent ? [facts.parent] : [])]) {
      const builtIn = builtInInterfaces.get(foldCase(name));
      const above = builtIn ? undefined : classes.named(name, file);
      if (above) types.set(above.facts, above);
      else if (builtIn) builtInMethods.push(...builtIn);
      else isComplete = false;
    }
  }
  return {
    declared,
    methods: types.size === 1 ? declared.methods : methodsOf(types.values()),
    builtInMethods,
    isComplete,
  };
}

export function mockedClassNamed(
  workspace: Workspace,
  project: Project,
  name: string,
  from: FileFacts,
): MockedClass | undefined {
  const classes = workspace.classesOf(project);
  const declared = classes.named(name, from);
  if (!declared) return undefined;
  const key = `mocked ${project.root} ${declared.file.source.path} ${declared.facts.span.start}`;
  return workspace.memo.get(key, () => {
    // Resolve the class again here, so that the cache records which files it depends on.
    return withInterfaces(classes, classes.resolve(declared) ?? declared);
  });
}

export function isFinalMethod({ facts, file }: Method): boolean {
  return /\bfinal\b/i.test(file.source.slice(facts.modifiers));
}

export function isFinalClass({ facts, file }: DeclaredClass): boolean {
  const head = file.source.text.slice(facts.attributes.at(-1)?.group.end ?? facts.span.start, facts.nameSpan.start);
  return /\bfinal\s+(?:readonly\s+)?class\s+$/i.test(head);
}

const finalRemovers = ['dg/bypass-finals', 'nunomaduro/mock-final-classes', 'ext-uopz'];

const installsFinalRemover = memoizePerObject(({ packages }: Project): boolean =>
  packages.some((from) => finalRemovers.some((name) => from.needs(name) || installedVersion(from.vendor, name))),
);

/** Whether the project may remove `final` from classes as they are loaded. */
export function mayRemoveFinal({ files }: Workspace, project: Project): boolean {
  const bootstrap = project.config?.bootstrap;
  return installsFinalRemover(project) || /final/i.test((bootstrap && files.source(bootstrap)?.text) ?? '');
}
