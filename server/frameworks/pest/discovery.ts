// Finds the tests that Pest would find in a file.

import { basename, dirname, relative, sep } from 'node:path';
import { type Folders, isInside } from '../../base/disk';
import { programOf } from '../../index/included-files';
import { layout, type Workspace } from '../../index/workspace';
import type { Block, TestFile } from '../../model/test';
import { is, PhpArray, type Value } from '../../php/evaluate/values';
import { limits } from '../../php/limits';
import type { FileFacts } from '../../php/syntax/facts';
import { idPath } from '../../project/id-path';
import type { Discovery } from '../phpunit/discovery';
import { discoveryFor } from '../phpunit/discovery';
import { type EvaluatedArgument, type Link, type PestCall, pestCallsIn } from './calls';
import { combinedDataSets, datasetsDeclaredBy, namePlace, type SharedDataset } from './datasets';
import { labelOf } from './labels';
import type { PestProject } from './project';
import { pestOf } from './project';
import { folderGroups, type SharedDeclarations, sharedOf, textsOf } from './shared';
import type { PestTest } from './test';

/**
 * Chained calls that configure a test. Any other call is a step of a higher-order test, and becomes part of its name if
 * it has no title.
 */
const settingUp =
  /^(?:with|depends|group|only(?:On\w+)?|skip\w*|repeat|todo|wip|done|issue|ticket|assignee|pr|note|after|fails|flaky|throws(?:If|Unless|NoExceptions)?|covers\w*|references|see)$/;

function generatedClassName(path: string, { root, rules }: PestProject): string {
  const name = rules.generatesMethods ? basename(path).split('.')[0] : basename(path, '.php');
  const folder = isInside(root, path) ? relative(root, dirname(path)) : dirname(path).replace(/^\//, '');
  const written = `${folder.replace(/^[a-z]/, (first) => first.toUpperCase())}${sep}${name}`.replaceAll(sep, '\\');
  const kept = rules.unicodeClassNames ? /[^\p{L}\p{N}\\]/gu : /[^A-Za-z0-9\\]/g;
  return `P\\${written.replace(/%[\da-fA-F]{2}/g, '').replace(kept, '')}`;
}

function titleOf({ name, args: [first], links }: PestCall, pest: PestProject): string | undefined {
  if (first) return typeof first.value === 'string' ? (name === 'it' ? 'it ' : '') + first.value : undefined;
  const steps = links
    .filter((link) => !settingUp.test(link.name))
    .map(({ name: step, args }) => {
      const label =
        args &&
        labelOf(
          args.map(({ value }) => value),
          pest.rules,
        );
      return !args ? step : label === undefined ? undefined : `${step} ${label}`;
    });
  return steps.length === 0 || steps.includes(undefined) ? undefined : steps.join(' → ');
}

/** The shared datasets that a file's tests see, nearest first. */
function datasetsSeenFrom(path: string, calls: readonly PestCall[], shared: SharedDeclarations): SharedDataset[] {
  const seen = shared.datasets.filter(({ scope }) => path.startsWith(scope));
  const isShared = seen.some(({ place }) => place.source.path === path);
  return [
    ...(isShared ? [] : datasetsDeclaredBy(calls, path)),
    ...seen.sort((a, b) => b.scope.length - a.scope.length),
  ];
}

interface Enclosing {
  /** `` `outer` → `inner` → ``; undefined when a title is not known. */
  prefix: string | undefined;
  /** The calls that `describe` and `beforeEach` add to each test. */
  links: Link[];
  /** Whether one of the blocks is put in a variable. */
  isKept?: boolean;
}

/** The tests, blocks and datasets in one Pest file. */
export interface PestFile {
  tests: PestTest[];
  blocks: Block[];
  /** The shared datasets that its tests see, nearest first. */
  datasets: SharedDataset[];
}

function pestTests(
  file: FileFacts,
  pest: PestProject,
  { classes, memo, programFor, groups }: Discovery,
  folders: Folders,
  shared: () => SharedDeclarations,
): PestFile {
  const { project } = classes;
  const { path } = file.source;
  const program = programFor();
  const calls = pestCallsIn(file, program);
  if (calls.length === 0) return { tests: [], blocks: [], datasets: [] };
  const datasets = datasetsSeenFrom(path, calls, shared());
  const fileGroups = [...shared().groups, ...folderGroups(calls, path, path, folders)].flatMap(({ names, paths }) =>
    paths.some((holder) => isInside(holder, path)) ? names : [],
  );
  const className = generatedClassName(path, pest);
  const idOf = (name: string): string => `${idPath(project, path)}::${name}`;
  const all: PestTest[] = [];
  const blocks: Block[] = [];

  const testOf = (call: PestCall, { prefix, links: inherited, isKept }: Enclosing): PestTest => {
    const own = titleOf(call, pest);
    const title = prefix === undefined || own === undefined ? undefined : prefix + own;
    const name =
      title ??
      (call.args[0] ? file.source.slice(call.args[0].place) : `line ${file.source.lineAt(call.extent.start) + 1}`);
    const links = [...inherited, ...call.links];
    const given = (wanted: string): EvaluatedArgument[] =>
      links.flatMap((link) => (link.name === wanted ? (link.args ?? []) : []));
    const named = (wanted: string): PestTest['datasetNames'] =>
      given(wanted).flatMap((arg) =>
        typeof arg.value === 'string' ? [{ name: arg.value, place: namePlace(arg) }] : [],
      );
    const times = given('repeat').at(-1)?.value ?? 1;
    const repeats =
      typeof times === 'number' && times <= limits.dataSets
        ? PhpArray.list(Array.from({ length: times }, (_, n) => n + 1))
        : undefined;
    const data = given('with').map(({ value }): Value | undefined =>
      typeof value === 'string' ? datasets.find((dataset) => dataset.name === value)?.data : value,
    );
    const dependsOn = named('depends');
    const body = call.args[1]?.value;
    return {
      kind: 'call',
      id: idOf(name),
      name,
      isNamed: title !== undefined,
      title,
      prefix,
      className,
      sentence: () => name,
      file: path,
      project,
      place: call.namePlace,
      titlePlace: call.args[0] ? namePlace(call.args[0]) : call.namePlace,
      extent: call.extent,
      parameters: is(body, 'closure') ? body.closure.parameters : [],
      groups: [
        ...new Set([...groups, ...fileGroups, ...(call.name === 'arch' ? ['arch'] : []), ...textsOf(links, 'group')]),
      ],
      isOnly: links.some((link) => link.name === 'only'),
      isUncertain: call.uncertain || title === undefined,
      body: is(body, 'closure') ? body : undefined,
      chain: isKept || call.isKept ? undefined : links.map((link) => link.name),
      hasDataSets: data.length > 0 || times !== 1,
      extraArguments: given('depends').length,
      datasetNames: named('with'),
      dependsOn,
      dataSets: memo.later(() => combinedDataSets(times === 1 ? data : [repeats, ...data], program, pest.rules)),
      dependencies: () => all.filter((other) => dependsOn.some((wanted) => other.title === prefix + wanted.name)),
    };
  };

  const collectBlock = (call: PestCall, enclosing: Enclosing): void => {
    const outer = pest.rules.nestsBlocks || enclosing.prefix === '' ? enclosing : { prefix: '', links: [] };
    const title = call.args[0]?.value;
    const fullTitle =
      typeof title === 'string' && outer.prefix !== undefined ? `${outer.prefix}\`${title}\`` : undefined;
    const block: Block = {
      kind: 'describe',
      id: idOf(fullTitle ?? `line ${file.source.lineAt(call.extent.start) + 1}`),
      name: typeof title === 'string' ? title : 'describe',
      place: call.namePlace,
      extent: call.extent,
      tests: [],
    };
    const from = all.length;
    blocks.push(block);
    collect(call.inner, {
      prefix: fullTitle && `${fullTitle} → `,
      links: [...outer.links, ...call.links],
      isKept: enclosing.isKept || call.isKept,
    });
    block.tests = all.slice(from);
  };

  const collect = (held: readonly PestCall[], enclosing: Enclosing): void => {
    let { links } = enclosing;
    for (const call of held) {
      if (call.name === 'beforeeach') links = [...links, ...call.links];
      else if (/^(?:test|it|todo|arch)$/.test(call.name)) all.push(testOf(call, { ...enclosing, links }));
      else if (call.name === 'describe') collectBlock(call, { ...enclosing, links });
    }
  };
  collect(calls, { prefix: '', links: [] });
  return { tests: all, blocks: blocks.filter(({ tests }) => tests.length > 0), datasets };
}

export function pestFileOf(workspace: Workspace, { path, project }: Pick<TestFile, 'path' | 'project'>): PestFile {
  const { memo, files, folders } = workspace;
  const pest = pestOf(project);
  const facts = pest && !path.endsWith('.phpt') ? files.facts(path) : undefined;
  if (!pest || !facts || facts.statements.length === 0) return { tests: [], blocks: [], datasets: [] };
  const shared = (): SharedDeclarations =>
    memo.get(`pest ${project.root}`, () => {
      memo.read(layout);
      return sharedOf(pest, folders, (other) => {
        const otherFacts = files.facts(other);
        return otherFacts ? pestCallsIn(otherFacts, programOf(workspace, project)) : [];
      });
    });
  return memo.get(`pest tests ${project.root} ${path}`, () => {
    memo.read(path);
    return pestTests(facts, pest, discoveryFor(workspace, path, project), folders, shared);
  });
}
