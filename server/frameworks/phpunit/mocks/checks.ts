// Reports mocks that the runner would reject.

import { memoize } from '../../../base/memoize';
import { didYouMean } from '../../../base/text/suggest';
import type { DeclaredClass } from '../../../index/class-finder';
import type { Method } from '../../../index/classes';
import type { Workspace } from '../../../index/workspace';
import type { Finding } from '../../../model/finding';
import { suggesting } from '../../../model/suggestion';
import type { TestFile } from '../../../model/test';
import { foldCase, shortName } from '../../../php/names';
import { receiverEndOf } from '../../../php/syntax/call-chains';
import type { FileFacts } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Project } from '../../../project/project';
import { possibleRulesOf } from '../detection';
import { unitAt } from './assignments';
import { mayBeIntentional } from './intentional-faults';
import { callPattern, callsIn, type MethodNameCall, methodNameCallAt, phpunitMethodNameCalls } from './mentions';
import { isFinalClass, isFinalMethod, type MockedClass, mayRemoveFinal, mockedClassNamed } from './mocked-class';
import { type Mock, MockOrigins } from './origins';
import type { WrittenName } from './written-values';

interface Context {
  workspace: Workspace;
  project: Project;
  file: FileFacts;
}

const makers = ['createMock', 'createStub', 'getMock', 'getMockForAbstractClass', 'mock', 'partialMock', 'spy'];
const mockCall = callPattern([...phpunitMethodNameCalls, ...makers]);

/** Why PHPUnit does not let a test configure a method, as the end of a sentence. */
export function whyNotMockable(
  workspace: Workspace,
  project: Project,
  { replaced }: Mock,
  method: Method,
): string | undefined {
  const { name, visibility, facts } = method;
  if (visibility === 'private') return 'it is private';
  if (isFinalMethod(method) && !mayRemoveFinal(workspace, project)) return 'it is final';
  if (foldCase(name) === '__construct') return 'it is the constructor';
  if (facts.isAbstract || replaced === null) return undefined;
  if (replaced)
    return replaced.includes(foldCase(name)) ? undefined : "it is not in the partial mock's list of methods";
  return visibility === 'protected' ? 'it is protected, and only a partial mock replaces such a method' : undefined;
}

/** A static method of a mock throws when it is called, and the original class's method is not replaced. */
function staticFault({ file }: Context, { call }: MethodNameCall, written: WrittenName, described: string): Finding {
  const code = bareCodeOf(file).text;
  const unit = unitAt(file, call.start);
  const chain = code.slice(Math.max(unit.start, call.start - 100), receiverEndOf(code, call));
  const mustBeCalled =
    /expects\([^;]*\b(?:once|atLeastOnce|(?:exactly|atLeast)(?=\([1-9]))\([^;]*$/.test(chain) ||
    new RegExp(`\\$[\\w>-]+(?:->|::)${written.name}\\(`, 'i').test(code.slice(call.start, unit.end));
  return {
    code: 'mock-method-not-configurable',
    severity: mustBeCalled ? 'error' : 'warning',
    place: file.source.place(written),
    message: `${described} is static, so a mock cannot replace it: calling it on the mock throws.`,
  };
}

function nameFault(
  context: Context,
  naming: MethodNameCall,
  mock: Mock,
  mocked: MockedClass,
  written: WrittenName,
): Finding | undefined {
  const { workspace, project, file } = context;
  const { declared, methods, builtInMethods, isComplete } = mocked;
  const place = file.source.place(written);
  const method = methods.get(foldCase(written.name));
  if (!method) {
    // `addMethods` and `setMethods` can give a mock methods that its class lacks.
    const mayBeAdded =
      naming.role === 'configures' &&
      mock.replaced !== undefined &&
      (mock.replaced?.includes(foldCase(written.name)) ?? true);
    if (!isComplete || mayBeAdded || builtInMethods.some((name) => foldCase(name) === foldCase(written.name)))
      return undefined;
    const usable = { ...mock, replaced: naming.role === 'lists' ? null : mock.replaced };
    const candidates = [...methods.values()].filter((one) => !whyNotMockable(workspace, project, usable, one));
    const meant = didYouMean(written.name, [...candidates.map(({ name }) => name), ...builtInMethods]);
    const onlyWarns =
      naming.call.name === 'createPartialMock' &&
      possibleRulesOf(project).some((rules) => rules.partialMockAddsMethods);
    return {
      code: 'mock-method-not-found',
      severity: onlyWarns ? 'warning' : 'error',
      ...suggesting(place, `The mocked method "${written.name}" does not exist in ${declared.facts.name}.`, meant),
    };
  }
  if (naming.role === 'lists' || declared.facts.conditional) return undefined;
  const described = `${shortName(declared.facts.name)}::${method.name}`;
  // A typo in a partial mock's list of methods is reported on that list.
  const hasTypo = mock.replaced?.some((name) => !methods.has(name));
  const obstacle = whyNotMockable(workspace, project, hasTypo ? { ...mock, replaced: null } : mock, method);
  if (!obstacle) return method.facts.isStatic ? staticFault(context, naming, written, described) : undefined;
  const message = `${described} cannot be mocked, because ${obstacle}.`;
  return { code: 'mock-method-not-configurable', severity: 'error', place, message };
}

function classFault({ workspace, project, file }: Context, mock: Mock, declared: DeclaredClass): Finding | undefined {
  const { kind, name, conditional } = declared.facts;
  const isFinal = isFinalClass(declared) && !mayRemoveFinal(workspace, project);
  if (conditional || (kind !== 'enum' && !isFinal)) return undefined;
  const message = `${name} is ${kind === 'enum' ? 'an enum' : 'final'}, so it cannot be mocked.`;
  return { code: 'mock-final-class', severity: 'error', place: file.source.place(mock.type), message };
}

/** `mayLookUp` says whether a class may be looked for now. A search is too slow until the workspace is indexed. */
export function mockFindings(
  workspace: Workspace,
  { facts: file, project }: TestFile,
  mayLookUp: (name: string, from: FileFacts) => boolean,
): Finding[] {
  if (!file || file.source.text.search(mockCall) < 0) return [];
  const context = { workspace, project, file };
  const origins = new MockOrigins(workspace, project);
  const classesOf = memoize((from: FileFacts) =>
    memoize((name: string) => (mayLookUp(name, from) ? mockedClassNamed(workspace, project, name, from) : undefined)),
  );
  const classOf = (mock: Mock | undefined): MockedClass | undefined =>
    mock?.isCertain ? classesOf(mock.file)(mock.type.name) : undefined;
  // Whether a class is final shows without its parents and interfaces.
  const { finder } = workspace.classesOf(project);
  const declarationOf = memoize((name: string) => (mayLookUp(name, file) ? finder.find(name, file) : undefined));
  const findings: (Finding | undefined)[] = [];
  for (const call of callsIn(file, mockCall, { start: 0, end: file.source.text.length })) {
    if (call.name !== 'method' && call.name !== 'onlyMethods') {
      const made = origins.madeBy(file, call, call.open);
      const declared = made?.isCertain && made.file === file && declarationOf(made.type.name);
      if (declared) findings.push(classFault(context, made, declared));
    }
    if (makers.includes(call.name)) continue;
    const naming = methodNameCallAt(origins, file, call);
    const mock = naming.names.length > 0 ? naming.mock() : undefined;
    const mocked = classOf(mock);
    // If the mocked class has its own method named `method`, it replaces PHPUnit's.
    if (!mock || !mocked || (call.name === 'method' && mocked.methods.has('method'))) continue;
    for (const written of naming.names) findings.push(nameFault(context, naming, mock, mocked, written));
  }
  return findings.filter(
    (finding): finding is Finding => finding !== undefined && !mayBeIntentional(origins, file, finding.place.start),
  );
}
