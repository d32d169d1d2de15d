// Completion and definition in the strings that name a mock's methods.

import { contains, type Place, Source } from '../../../base/source';
import type { Workspace } from '../../../index/workspace';
import type { Completions } from '../../../model/completions';
import type { TestFile } from '../../../model/test';
import { foldCase } from '../../../php/names';
import { bracketsAround } from '../../../php/syntax/call-chains';
import type { FileFacts } from '../../../php/syntax/facts';
import { readFacts } from '../../../php/syntax/read';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Project } from '../../../project/project';
import { unitAt } from './assignments';
import { whyNotMockable } from './checks';
import { callPattern, callsIn, methodNameCallAt, mockeryMethodNameCalls, phpunitMethodNameCalls } from './mentions';
import { mockedClassNamed } from './mocked-class';
import { MockOrigins } from './origins';

const namingCall = callPattern([...phpunitMethodNameCalls, ...mockeryMethodNameCalls]);

function mentionAt(workspace: Workspace, project: Project, file: FileFacts, offset: number) {
  const origins = new MockOrigins(workspace, project);
  for (const call of callsIn(file, namingCall, { start: unitAt(file, offset).start, end: offset }).reverse()) {
    const naming = methodNameCallAt(origins, file, call);
    const written = naming.names.find((name) => contains(name, offset));
    const mock = written && naming.mock();
    const mocked = mock && mockedClassNamed(workspace, project, mock.type.name, mock.file);
    if (written) return mocked && { naming, written, mock, mocked };
  }
  return undefined;
}

/** The quote that opens the name at `offset`, if there is one. */
function quoteBefore({ source }: FileFacts, offset: number): string | undefined {
  return /[(,[:]\s*(['"])[\w\x80-\uffff]*$/.exec(source.text.slice(Math.max(offset - 200, 0), offset))?.[1];
}

export function mockDefinitionAt(
  workspace: Workspace,
  { facts, project }: TestFile,
  offset: number,
): Place | undefined {
  const mention = facts && quoteBefore(facts, offset) ? mentionAt(workspace, project, facts, offset) : undefined;
  const method = mention?.mocked.methods.get(foldCase(mention.written.name));
  return method?.file.source.place(method.facts.nameSpan);
}

/** An unclosed string would include the code after it. So close the string and its statement before parsing. */
function withClosedString(file: FileFacts, offset: number, quote: string): FileFacts {
  const { source } = file;
  const lineEnd = source.lineSpan(source.lineAt(offset)).end;
  const rest = source.text.slice(offset, lineEnd);
  if (rest.replace(/^[\w\x80-\uffff]*/, '').startsWith(quote)) return file;
  const code = bareCodeOf(file).text;
  const open = bracketsAround(code, unitAt(file, offset).start, offset).map((at) => code.charAt(at));
  const closers = open.slice(open.lastIndexOf('{') + 1).map((bracket) => (bracket === '(' ? ')' : ']'));
  const closing = /^\w*\s*$/.test(rest) ? `${closers.reverse().join('')};` : rest.replace(/^\w*/, '');
  return readFacts(
    new Source(source.path, source.text.slice(0, offset) + quote + closing + source.text.slice(lineEnd)),
  );
}

export function mockCompletionsAt(
  workspace: Workspace,
  { facts, project }: TestFile,
  offset: number,
): Completions | undefined {
  const quote = facts && quoteBefore(facts, offset);
  if (!facts || !quote || facts.source.text.search(namingCall) < 0) return undefined;
  const file = withClosedString(facts, offset, quote);
  // Classes are cached by their offset in the file, so those of this temporary text must not be cached.
  const find = () => mentionAt(workspace, project, file, offset);
  const mention = file === facts ? find() : workspace.memo.withoutKeeping(facts.source.path, find);
  if (!mention) return undefined;
  const { naming, written, mock, mocked } = mention;
  const listed = new Set(naming.names.flatMap((other) => (other === written ? [] : foldCase(other.name))));
  const replaceable = {
    ...mock,
    replaced: naming.role === 'lists' || mock.library === 'mockery' ? null : mock.replaced,
  };
  const names = [...mocked.methods.values()]
    .filter((method) => !whyNotMockable(workspace, project, replaceable, method))
    .filter(({ facts: { isStatic } }) => !isStatic || mock.library === 'mockery')
    .map(({ name }) => name);
  return {
    place: facts.source.place(written),
    kind: 'method',
    items: [...new Set([...names, ...mocked.builtInMethods])]
      .filter((name) => !listed.has(foldCase(name)))
      .map((name) => ({ label: name, text: name })),
  };
}
