// Works out which mock an expression refers to.

import { join } from 'node:path';
import { memoize } from '../../../base/memoize';
import { contains } from '../../../base/source';
import type { ResolvedClass } from '../../../index/classes';
import type { Workspace } from '../../../index/workspace';
import { limits } from '../../../php/limits';
import { foldCase, resolveName } from '../../../php/names';
import { type ChainLink, chainEndFrom, linkBefore, receiverEndOf } from '../../../php/syntax/call-chains';
import { type ClassFacts, type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Project } from '../../../project/project';
import { assignmentsIn, bindingBefore } from './assignments';
import { argumentsAt, classNameIn, methodNamesIn, type WrittenName } from './written-values';

export interface Mock {
  library: 'phpunit' | 'mockery';
  /** A builder is what `getMockBuilder` gives. */
  stage: 'builder' | 'mock';
  /** Where the class is named, in `file`. */
  type: WrittenName;
  file: FileFacts;
  /** For a partial mock, the lower-case names of the methods that it replaces. Null if they are unknown. */
  replaced?: string[] | null;
  /** False when the expression may be something else, which is still good enough for completion. */
  isCertain: boolean;
}

/** A value that a property is given. */
interface Assigned {
  file: FileFacts;
  start: number;
  mock: Mock | undefined;
}

const phpunitFactory =
  /^(?:create(?:Configured|Partial)?Mock|create(?:Configured)?Stub|get(?:Mock|Stub)Builder|getMockForAbstractClass)$/;
const mockeryFactory = /^(?:mock|partialMock|spy)$/;
/** These methods return the mock or builder itself, or an object that accepts the same method names. */
const passingOn =
  /^(?:expects|allows|makePartial|should\w+|with\w*|and\w+|once|twice|times|never|byDefault|getMock|(?:dis|en)able\w+|(?:dis)?allow\w+|set(?:ConstructorArgs|MockClassName|StubClassName))$/;

const classAt = ({ classes }: FileFacts, offset: number): ClassFacts | undefined =>
  classes.find(({ body }) => contains(body, offset));

const doubted = (mock: Mock | undefined): Mock | undefined => mock && { ...mock, isCertain: false };

export class MockOrigins {
  #depth = 0;
  readonly #properties = new Map<string, Assigned[]>();
  /** By the offset of the call that gives each. */
  readonly #mocksIn = memoize((_: FileFacts) => new Map<number, Mock>());
  readonly #resolved;

  constructor(
    private readonly workspace: Workspace,
    private readonly project: Project,
  ) {
    this.#resolved = memoize((file: FileFacts) =>
      file.classes.flatMap((facts) => workspace.classesOf(project).resolve({ facts, file }) ?? []),
    );
  }

  /** Undefined at the top of a file, where Pest's tests are. */
  holderAt(file: FileFacts, offset: number): ResolvedClass | undefined {
    const facts = classAt(file, offset);
    return facts && this.#resolved(file).find((one) => one.facts.name === facts.name);
  }

  /** The mock that the chain of calls ending at `end` gives. */
  endingAt(file: FileFacts, end: number | undefined): Mock | undefined {
    const link = end === undefined ? undefined : linkBefore(bareCodeOf(file).text, end);
    if (!link || this.#depth > limits.callDepth) return undefined;
    this.#depth++;
    try {
      return link.open === undefined ? this.#heldBy(file, link) : this.madeBy(file, link, link.open);
    } finally {
      this.#depth--;
    }
  }

  /** Whether a call or property belongs to the test case: it follows `$this`, `self`, `static` or Pest's `test()`. */
  #isOnTestCase(code: string, link: ChainLink): boolean {
    const end = receiverEndOf(code, link);
    const receiver = end === undefined ? undefined : linkBefore(code, end);
    return (
      receiver !== undefined &&
      receiverEndOf(code, receiver) === undefined &&
      (receiver.open === undefined ? /^(?:\$this|self|static)$/.test(receiver.name) : receiver.name === 'test')
    );
  }

  /** The library whose function or method a call is, if it makes a mock. */
  #factoryAt(file: FileFacts, link: ChainLink): Pick<Mock, 'library' | 'isCertain'> | undefined {
    const code = bareCodeOf(file).text;
    const { name, start } = link;
    const isPhpunit = phpunitFactory.test(name);
    if (!isPhpunit && !mockeryFactory.test(name)) return undefined;
    if (this.#isOnTestCase(code, link)) {
      const holder = this.holderAt(file, start);
      if (holder?.isTestCase === 'no' && holder.facts.kind !== 'trait') return undefined;
      const own = holder?.methods.get(foldCase(name));
      if (isPhpunit) return { library: 'phpunit', isCertain: !own };
      const isLaravels = holder
        ? own?.file.source.path.endsWith('InteractsWithContainer.php') === true
        : this.project.packages.some((from) => from.needs('laravel/framework'));
      return { library: 'mockery', isCertain: isLaravels };
    }
    if (isPhpunit) return undefined;
    const end = receiverEndOf(code, link);
    if (end === undefined) return { library: 'mockery', isCertain: false };
    const owner = linkBefore(code, end)?.name ?? '';
    return resolveName(scopeAt(file, start), owner) === 'Mockery' ? { library: 'mockery', isCertain: true } : undefined;
  }

  /** The mock that the call with its parenthesis at `open` gives. */
  madeBy(file: FileFacts, link: ChainLink, open: number): Mock | undefined {
    const known = this.#mocksIn(file);
    const mock = known.get(open) ?? this.#resultOfCall(file, link, open);
    if (mock) known.set(open, mock);
    return mock;
  }

  #resultOfCall(file: FileFacts, link: ChainLink, open: number): Mock | undefined {
    const code = bareCodeOf(file).text;
    const { name } = link;
    const listedAt = (position: number): string[] | null => {
      const names = methodNamesIn(file, argumentsAt(file, open)[position]);
      return names?.every((one) => one !== undefined) ? names.map((one) => foldCase(one.name)) : null;
    };
    const factory = this.#factoryAt(file, link);
    if (factory) {
      const type = classNameIn(file, argumentsAt(file, open)[0]);
      const replaced =
        name === 'createPartialMock' ? listedAt(1) : name === 'getMockForAbstractClass' ? null : undefined;
      const { library, isCertain } = factory;
      return type && { library, isCertain, type, file, replaced, stage: name.endsWith('Builder') ? 'builder' : 'mock' };
    }
    if (this.#isOnTestCase(code, link) && name !== 'getMockForAbstractClass') return this.#returnedBy(file, link);
    const isListing = /^(?:(?:only|add|set)Methods\w*|getMockForAbstractClass|getStub)$/.test(name);
    const on = isListing || passingOn.test(name) ? this.endingAt(file, receiverEndOf(code, link)) : undefined;
    if (on?.stage !== 'builder') return isListing ? undefined : on;
    if (name === 'onlyMethods') return { ...on, replaced: on.replaced === undefined ? listedAt(0) : null };
    if (name === 'getMock' || name === 'getStub') return { ...on, stage: 'mock' };
    if (name === 'getMockForAbstractClass') return { ...on, stage: 'mock', replaced: null };
    return isListing ? { ...on, replaced: null } : on;
  }

  /** A subclass may override the helper, so its mock is never certain. */
  #returnedBy(file: FileFacts, { name, start }: ChainLink): Mock | undefined {
    const helper = this.holderAt(file, start)?.methods.get(foldCase(name));
    const body = helper?.facts.body;
    if (!helper || !body || !/mock|stub|spy/i.test(helper.file.source.slice(body))) return undefined;
    const code = bareCodeOf(helper.file).text;
    const last = code.lastIndexOf('return ', body.end);
    return last < body.start ? undefined : doubted(this.endingAt(helper.file, chainEndFrom(code, last + 7)));
  }

  #heldBy(file: FileFacts, link: ChainLink): Mock | undefined {
    const code = bareCodeOf(file).text;
    const isVariable = receiverEndOf(code, link) === undefined;
    if (isVariable ? !link.name.startsWith('$') || link.name === '$this' : !this.#isOnTestCase(code, link))
      return undefined;
    const target = isVariable ? link.name : link.name.startsWith('$') ? `::${link.name}` : `$this->${link.name}`;
    const binding = bindingBefore(file, target, link.start);
    if (binding === undefined && !isVariable) return this.#heldByProperty(file, target, link.start);
    if (binding?.kind === 'parameter') return this.#passedBy(file, binding.call);
    const mock = binding ? this.endingAt(file, binding.chainEnd) : undefined;
    // Other statements may configure the builder further.
    const held = mock?.stage === 'builder' ? { ...mock, replaced: null } : mock;
    return binding?.isAlwaysMade ? held : doubted(held);
  }

  /** Mockery, and Laravel's `$this->mock`, pass the new mock to a closure among their arguments. */
  #passedBy(file: FileFacts, open: number | undefined): Mock | undefined {
    const link = open === undefined ? undefined : linkBefore(bareCodeOf(file).text, open);
    return open !== undefined && link && mockeryFactory.test(link.name) ? this.madeBy(file, link, open) : undefined;
  }

  /** The code that may set a property of the test case at `offset`. */
  #settersFor(file: FileFacts, holder: ResolvedClass | undefined): { file: FileFacts; start: number; end: number }[] {
    const whole = (facts: FileFacts | undefined) =>
      facts ? [{ file: facts, start: 0, end: facts.source.text.length }] : [];
    if (!holder)
      return [...whole(file), ...whole(this.workspace.files.facts(join(this.project.root, 'tests', 'Pest.php')))];
    const inherited = new Set([...holder.methods.values()].map((method) => method.file));
    inherited.delete(file);
    return [
      { file, ...(classAt(file, holder.facts.body.start) ?? holder.facts).body },
      ...[...inherited].flatMap(whole),
    ];
  }

  #assignedTo(file: FileFacts, holder: ResolvedClass | undefined, target: string): Assigned[] {
    const key = `${file.source.path} ${holder?.facts.name} ${target}`;
    const known = this.#properties.get(key);
    if (known) return known;
    // A property can be set from itself.
    this.#properties.set(key, []);
    const assigned = this.#settersFor(file, holder).flatMap((setter) =>
      (setter.file.source.text.includes(target) ? assignmentsIn(setter.file, target, setter) : [])
        .filter(({ isNull }) => !isNull)
        .map(({ start, chainEnd }) => ({ file: setter.file, start, mock: this.endingAt(setter.file, chainEnd) })),
    );
    this.#properties.set(key, assigned);
    return assigned;
  }

  #heldByProperty(file: FileFacts, target: string, offset: number): Mock | undefined {
    const holder = this.holderAt(file, offset);
    const assigned = this.#assignedTo(file, holder, target);
    const nearest = assigned.find((one) => one.mock && one.file === file && one.start < offset);
    const { mock } = nearest ?? assigned.find((one) => one.mock) ?? {};
    const isAlike = (other: Mock | undefined): boolean =>
      other?.isCertain === true &&
      other.stage === 'mock' &&
      other.library === mock?.library &&
      other.type.name === mock.type.name &&
      String(other.replaced) === String(mock.replaced);
    // A subclass may put another mock there.
    const mayHaveSubclass = holder && (holder.facts.isAbstract || holder.facts.kind === 'trait' || !holder.complete);
    return !mayHaveSubclass && assigned.every((one) => isAlike(one.mock)) ? mock : doubted(mock);
  }
}
