// The structure of the test tree. A branch computes its children on demand, so that a client can load one level at a
// time.

import { basename, relative, sep } from 'node:path';
import { isInside } from '../../base/disk';
import type { Place } from '../../base/source';
import type { Block, Target, Test, TestFile } from '../../model/test';
import { namespaceOf } from '../../php/names';
import { idPath } from '../../project/id-path';
import type { Project } from '../../project/project';
import { suitesOf } from '../../project/suites';
import { historyOf } from '../../run/history/history';
import { referenceTo } from '../protocol';
import type { Session } from '../session';
import { type Address, filesOfSuite, keyOf, treeLocationsOf } from './keys';

export interface Branch {
  address: Address;
  id: string;
  name: string;
  place?: Place;
  extent?: Place;
  targets(): Target[];
  children(): Branch[];
}

const whole = (test: Test): Target => ({ test });

/** Returns a function that adds a number to an address if an earlier node has the same one. */
function numbering(): (address: Address) => Address {
  const counts = new Map<string, number>();
  return (address) => {
    const name = `${address.kind} ${address.id}\0${address.dataSet}`;
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return count > 0 ? { ...address, repeat: `${address.repeat ?? ''}/${address.kind} ${count}` } : address;
  };
}

/** The branches of one file in one suite. */
export class FileBranches {
  readonly #address: Address;
  #addresses: Map<Test | Block, Address> | undefined;

  constructor(
    private readonly session: Session,
    private readonly file: TestFile,
    suite: string | undefined,
  ) {
    this.#address = { kind: 'file', root: file.project.root, suite, file: idPath(file.project, file.path) };
  }

  #addressOf(wanted: Test | Block): Address {
    if (!this.#addresses) {
      const numbered = numbering();
      this.#addresses = new Map<Test | Block, Address>([
        ...this.file.blocks.map(
          (block) => [block, numbered({ ...this.#address, kind: block.kind, id: block.id })] as const,
        ),
        ...this.file.tests.map((test) => [test, numbered({ ...this.#address, kind: 'test', id: test.id })] as const),
      ]);
    }
    return this.#addresses.get(wanted) ?? { ...this.#address, kind: 'test', id: wanted.id };
  }

  /** If the data sets cannot be read from the code, they are taken from the last run and the current one. */
  #dataSetsOf(test: Test): { name: string; place?: Place }[] {
    const written = test.dataSets();
    if (written) return written;
    const latest = this.session.results.of({ test }).flatMap(({ dataSet }) => dataSet ?? []);
    return [...new Set([...historyOf(test.project.root).dataSetsOf(test), ...latest])].map((name) => ({ name }));
  }

  #dataSets(test: Test, ofTest: Address): Branch[] {
    const numbered = numbering();
    return this.#dataSetsOf(test).map(({ name, place }) => ({
      address: numbered({ ...ofTest, kind: 'row', dataSet: name }),
      id: referenceTo({ id: test.id, dataSet: name, testFile: test.file }).nodeId,
      name,
      place,
      extent: place,
      targets: () => [{ test, dataSet: name }],
      children: () => [],
    }));
  }

  #test(test: Test): Branch {
    const { id, name, place, extent } = test;
    const address = this.#addressOf(test);
    return {
      address,
      id,
      name,
      place,
      extent,
      targets: () => [{ test }],
      children: () => this.#dataSets(test, address),
    };
  }

  #block(block: Block, inner: Block[]): Branch {
    const { id, name, place, extent, tests } = block;
    const children = (): Branch[] => this.#contents(tests, inner);
    return { address: this.#addressOf(block), id, name, place, extent, targets: () => tests.map(whole), children };
  }

  /** `blocks` are those among the tests, each before the blocks inside it. */
  #contents(tests: Test[], blocks: Block[]): Branch[] {
    const holds = (block: Block, other: Block): boolean =>
      block.extent.start < other.extent.start && other.extent.end <= block.extent.end;
    const outer = blocks.filter((block) => !blocks.some((other) => holds(other, block)));
    const inBlocks = new Set(outer.flatMap((block) => block.tests));
    return [
      ...tests.filter((test) => !inBlocks.has(test)).map((test) => this.#test(test)),
      ...outer.map((block) =>
        this.#block(
          block,
          blocks.filter((other) => holds(block, other)),
        ),
      ),
    ];
  }

  /** The file as one branch. */
  whole(tests = this.file.tests, blocks = this.file.blocks): Branch {
    const { path, project } = this.file;
    const source = this.session.workspace.files.source(path);
    const id = idPath(project, path);
    return {
      address: this.#address,
      id,
      name: id,
      place: source?.place(source.codeSpan(0)),
      extent: source?.place({ start: 0, end: source.text.length }),
      targets: () => tests.map(whole),
      children: () => this.#contents(tests, blocks),
    };
  }

  classes(): Branch[] {
    return this.file.blocks.flatMap((block) => (block.kind === 'class' ? this.#block(block, []) : []));
  }

  /** The tests outside any class: the file with its Pest tests, or a `.phpt` test. */
  others(): Branch[] {
    const { tests, blocks } = this.file;
    const calls = tests.filter(({ kind }) => kind === 'call');
    if (calls.length > 0)
      return [
        this.whole(
          calls,
          blocks.filter(({ kind }) => kind === 'describe'),
        ),
      ];
    return tests.filter(({ kind }) => kind === 'phpt').map((test) => this.#test(test));
  }
}

function container(address: Address, id: string, name: string, children: () => Branch[]): Branch {
  let known: Branch[] | undefined;
  const once = (): Branch[] => (known ??= children());
  return { address, id, name, children: once, targets: () => once().flatMap((child) => child.targets()) };
}

/** A level without a name, such as the global namespace, is replaced by its children. */
function named(branches: Branch[]): Branch[] {
  return branches.flatMap((branch) => (branch.name === '' ? named(branch.children()) : branch));
}

export interface TreeShape {
  /** Whether projects are the top level. Such a tree also has the files that no suite holds, and no nameless level. */
  hasProjects: boolean;
  /** Set to leave out the other files, and the branches that only they are in. */
  files?: ReadonlySet<string>;
}

export class Branches {
  constructor(
    private readonly session: Session,
    private readonly shape: TreeShape,
  ) {}

  #shown(branches: Branch[]): Branch[] {
    const { hasProjects, files } = this.shape;
    const kept = files ? branches.filter((branch) => branch.address.file || branch.children().length > 0) : branches;
    return hasProjects ? named(kept) : kept;
  }

  /** Classes are grouped by namespace, and Pest's tests by file. */
  #contentsOf(project: Project, suite: string): Branch[] {
    const { session, shape } = this;
    const files = filesOfSuite(session.workspace, project, suite)
      .filter((path) => shape.files?.has(path) ?? true)
      .map((path) => new FileBranches(session, session.workspace.testsIn(path, project), suite));
    const namespaces = new Map<string, Branch[]>();
    for (const branch of files.flatMap((file) => file.classes())) {
      const classes = namespaces.get(namespaceOf(branch.id)) ?? [];
      classes.push(branch);
      namespaces.set(namespaceOf(branch.id), classes);
    }
    const grouped = [...namespaces].map(([id, classes]) =>
      container({ kind: 'namespace', root: project.root, suite, id }, id, id, () => classes),
    );
    return [...grouped, ...files.flatMap((file) => file.others())];
  }

  /** A configuration can have two suites with the same name. The runner treats them as one. */
  #suites(project: Project): Branch[] {
    return [...new Set(suitesOf(project).map(({ name }) => name))].map((name) =>
      container({ kind: 'suite', root: project.root, suite: name }, name, name, () =>
        this.#shown(this.#contentsOf(project, name)),
      ),
    );
  }

  /** The test files that are open or asked for, and that no suite holds. */
  #strays(): TestFile[] {
    const { workspace, documents } = this.session;
    return [...(this.shape.files ?? documents.keys())]
      .filter((path) => treeLocationsOf(workspace, path)[0].suite === undefined)
      .map((path) => workspace.testsIn(path))
      .filter(({ tests }) => tests.length > 0);
  }

  /** Its path from the open folder that holds it, with that folder's name. */
  #nameOf({ root }: Project): string {
    const folder = [...this.session.folders.keys()].find((open) => isInside(open, root));
    const below = folder === undefined || folder === root ? [] : relative(folder, root).split(sep);
    return [basename(folder ?? root), ...below].join('/');
  }

  #projects(): Branch[] {
    const { session } = this;
    const strays = this.#strays();
    const listed = session.workspace.allProjects();
    const projects = [...new Set([...listed, ...strays.map(({ project }) => project)])];
    const names = projects.map((project) => this.#nameOf(project));
    return projects.map((project, index) => {
      const { root } = project;
      const isAmbiguous = names.filter((name) => name === names[index]).length > 1;
      return container({ kind: 'project', root }, root, (!isAmbiguous && names[index]) || root, () => [
        ...(listed.includes(project) ? this.#shown(this.#suites(project)) : []),
        ...strays
          .filter((file) => file.project === project)
          .map((file) => new FileBranches(session, file, undefined))
          .flatMap((file) => [...file.classes(), ...file.others()]),
      ]);
    });
  }

  top(): Branch[] {
    const { session, shape } = this;
    return this.#shown(
      shape.hasProjects ? this.#projects() : session.workspace.allProjects().flatMap((one) => this.#suites(one)),
    );
  }

  /** Enters only the branches that can hold the address. */
  find(key: string, wanted: Address, among: Branch[] = this.top()): Branch | undefined {
    const mayHold = ({ address: { kind, root, suite, file, id } }: Branch): boolean =>
      root === wanted.root &&
      (kind === 'project' || suite === wanted.suite) &&
      (file === undefined || file === wanted.file) &&
      (kind !== 'test' || id === wanted.id);
    const candidates = among.filter(mayHold);
    const found = candidates.find(({ address }) => keyOf(address) === key);
    return (
      found ??
      (candidates.length > 0
        ? this.find(
            key,
            wanted,
            candidates.flatMap((one) => one.children()),
          )
        : undefined)
    );
  }
}
