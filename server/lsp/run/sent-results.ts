// Converts tests and results to the form in which a plugin gets them.

import { coversLine, type Span } from '../../base/source';
import type { Frame, Result } from '../../model/result';
import { shortName } from '../../php/names';
import { comparedValues } from '../../report/failure/compared-values';
import { diagnosticMessageOf } from '../../report/failure/explanation';
import { statusLabelOf } from '../../report/text';
import { referenceTo, type SentFrame, type SentResult, type TestReference } from '../protocol';
import type { Session } from '../session';
import { keysOf } from '../tree/keys';

/** Naming a frame means reading its file, and a framework's stack is long. */
const mostFramesNamed = 40;

export function sentReference(session: Session, test: Omit<TestReference, 'nodeId'>): TestReference {
  const reference = referenceTo(test);
  if (!session.plugin?.keys) return reference;
  return Object.assign(reference, { keys: keysOf(session.workspace, reference), uri: session.uriOf(test.testFile) });
}

/** The runner's stack has only files and lines, so the name is read from the code. */
function functionAt({ workspace }: Session, { file, line }: Frame, testFile: string): string | undefined {
  const facts = workspace.files.facts(file);
  if (!facts) return undefined;
  const isHere = ({ span }: { span: Span }): boolean => coversLine(facts.source.place(span), line - 1);
  for (const owner of facts.classes) {
    const method = owner.methods.find(isHere);
    if (method) return `${shortName(owner.name)}::${method.name}`;
  }
  const calls = file === testFile ? workspace.testsIn(file).tests : [];
  return (facts.functions.find(isHere) ?? calls.find(({ extent }) => coversLine(extent, line - 1)))?.name;
}

export function sentFrame(session: Session, frame: Frame): SentFrame {
  return session.plugin?.results ? { ...frame, uri: session.uriOf(frame.file) } : frame;
}

/** What a client needs to draw a result by itself. */
function partsToDraw(session: Session, result: Result): Partial<SentResult> {
  const { location, stack, causes, testFile } = result;
  const named = (frames: Frame[]): SentFrame[] =>
    frames.map((frame, index) => ({
      ...sentFrame(session, frame),
      function: index < mostFramesNamed || frame.file === testFile ? functionAt(session, frame, testFile) : undefined,
    }));
  return {
    comparison: comparedValues(result),
    location: location && sentFrame(session, location),
    stack: named(stack),
    causes: causes?.map(({ message, stack }) => ({ message, stack: named(stack) })),
  };
}

export function sentResult(
  session: Session,
  { anchor: _, isNotAtFault: _blameless, abortedBy, ...result }: Result,
): SentResult {
  const reference = sentReference(session, result);
  if (statusLabelOf(result) === 'passed') return Object.assign(result, reference);
  const explanation = diagnosticMessageOf(session.workspace.projects.of(result.testFile), result);
  return {
    ...result,
    ...reference,
    ...(session.plugin?.results && partsToDraw(session, result)),
    headline: explanation.split('\n', 1)[0],
    explanation,
    isStopped: abortedBy === 'stopped' || undefined,
  };
}
