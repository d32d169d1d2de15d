// Reads the output of a process in which the reporter runs.

import { stripVTControlCharacters } from 'node:util';
import { log } from '../../base/log';
import type { ObservedProcess } from '../../changes/observations';
import type { ObservingEvent, ReportedVerdict, ReporterEvent } from '../../model/events';
import { eventsVersion } from '../../model/events';
import type { Frame } from '../../model/result';
import { worst } from '../../model/result';
import type { Stream } from '../exec/processes/output-queue';
import { withoutBanner } from './cause';
import { FrameReader } from './frames';
import type { OutputSource, ProcessState } from './process-state';
import type { ReportedTestMatcher } from './reported-test-matcher';
import type { TestEnding, TestInRun } from './result-table';

type EventOf<Type extends ReporterEvent['type']> = Extract<ReporterEvent, { type: Type }>;

/** One PHP process that reports. A launcher's workers are one each. */
interface ReportingProcess {
  tests: Map<number, TestInRun>;
  observed: ObservedProcess;
  isRunning: boolean;
  hasFinished: boolean;
  hasShutDown?: boolean;
}

export interface RunListener {
  /** With the tests that the runner is about to run. */
  onPlanned?(testsInRun: TestInRun[]): void;
  onStarted?(testInRun: TestInRun): void;
}

/**
 * Picks the worst of a test's verdicts. A skipped or incomplete test keeps that status, even if it raised a warning
 * first.
 */
function decisive(verdicts: readonly ReportedVerdict[]): ReportedVerdict {
  if (verdicts.length === 1 && verdicts[0]) return verdicts[0];
  const isSkippedOrIncomplete = verdicts.some(({ status }) => status === 'skipped' || status === 'incomplete');
  const weighed = verdicts.filter(({ status }) => !isSkippedOrIncomplete || status !== 'warning');
  const status = worst(weighed.map((verdict) => verdict.status));
  const same = weighed.filter((verdict) => verdict.status === status);
  const [first] = same;
  if (!first) return { status: 'aborted', message: 'The runner ended this test without a verdict.' };
  return { ...first, message: [...new Set(same.map(({ message }) => message))].join('\n') };
}

/** Who prints the text that follows on a stream. `test` is a key among the tests of `source`. */
interface OutputSourceMark {
  who: OutputSource;
  source?: ReportingProcess;
  test?: number;
  place?: Frame;
}

export class ReporterReader {
  /** Whether the reporter was loaded at all. */
  wasLoaded = false;
  warmRunSupport: EventOf<'warmRunSupport'> | undefined;
  readonly #frames: Record<Stream, FrameReader>;
  readonly #sources = new Map<string, ReportingProcess>();
  readonly #outputSources: Record<Stream, OutputSourceMark> = {
    stdout: { who: 'project' },
    stderr: { who: 'project' },
  };
  /** Standard error can be read before standard output has told of the test that printed there. */
  readonly #earlyPrints: [text: string, mark: OutputSourceMark][] = [];
  /** How often each test is planned, over all sources. */
  readonly #planned = new Map<string, number>();

  constructor(
    token: string,
    private readonly processState: ProcessState,
    private readonly testsInRun: ReportedTestMatcher,
    private readonly listener: RunListener,
    private readonly observeProcess: () => ObservedProcess,
  ) {
    this.#frames = { stdout: new FrameReader(token), stderr: new FrameReader(token) };
  }

  /** Returns whether the line was a sign of progress, which restarts the timeout. */
  line(bytes: string, stream: Stream): boolean {
    const { text, framed } = this.#frames[stream].read(bytes);
    if (text !== '') this.#print(text, this.#outputSources[stream]);
    if (!framed) return false;
    const source = this.#sources.get(framed.source) ?? {
      tests: new Map(),
      observed: this.observeProcess(),
      isRunning: false,
      hasFinished: false,
    };
    this.#sources.set(framed.source, source);
    const { event } = framed;
    if (event.type === 'executed' || event.type === 'loaded' || event.type === 'copy') source.observed.handle(event);
    else if (event.type !== 'outputSource') this.#handle(event, source);
    // A launcher or a terminal can join the two streams, and then only standard output's marks are in order.
    else if (event.stream === stream)
      this.#outputSources[stream] = {
        who: event.who,
        source,
        test: event.test,
        place: event.place && this.testsInRun.localFrame(event.place),
      };
    return event.type !== 'outputSource';
  }

  #localText(text: string): string {
    return this.testsInRun.project.mapping.textToLocal(text);
  }

  #print(text: string, mark: OutputSourceMark): void {
    const { who, source, test, place } = mark;
    const by = test ? source?.tests.get(test) : undefined;
    if (test && !by) {
      this.#earlyPrints.push([text, mark]);
      return;
    }
    const plain = this.#localText(stripVTControlCharacters(text));
    // Up to 10, PHPUnit prints its banner between the providers and the first event.
    const isBanner = !by && plain.trim() !== '' && withoutBanner(plain) === '';
    this.processState.print(plain, isBanner ? 'runner' : who, by, place);
  }

  #handle(event: Exclude<ReporterEvent, ObservingEvent | { type: 'outputSource' }>, source: ReportingProcess): void {
    const { processState, testsInRun } = this;
    if (event.type === 'hello') this.wasLoaded = event.version === eventsVersion;
    else if (event.type === 'tests') this.#learn(event, source);
    else if (event.type === 'warmRunSupport') this.warmRunSupport = event;
    else if (event.type === 'planned') this.#plan(event, source);
    else if (event.type === 'started') this.#start(source.tests.get(event.test), source);
    else if (event.type === 'ended') this.#end(event, source.tests.get(event.test), source);
    else if (event.type === 'issue')
      processState.issues.push({ message: this.#localText(event.message), isMinor: event.isMinor });
    else if (event.type === 'fatal')
      processState.fatal ??= { message: this.#localText(event.message), place: testsInRun.localFrame(event.place) };
    else if (event.type === 'declined') processState.declined = event.work;
    else if (event.type === 'extraOff') {
      processState.extrasOff.add(event.extra);
      source.observed.lose(event.extra);
      log('info', () => `The reporter's extra "${event.extra}" is off: ${event.detail}`);
    } else if (event.type === 'shutDown') source.hasShutDown = true;
    else {
      source.hasFinished = true;
      if (event.assertions !== undefined) processState.assertions = (processState.assertions ?? 0) + event.assertions;
      processState.failsOtherwise = processState.failsOtherwise || event.failsOtherwise;
    }
    if (event.type === 'planned' || event.type === 'finished' || event.type === 'shutDown') this.#noteEnd();
  }

  #noteEnd(): void {
    const sources = [...this.#sources.values()];
    this.processState.isFinished =
      sources.some(({ hasFinished }) => hasFinished) &&
      sources.every(({ isRunning, hasFinished }) => hasFinished || !isRunning);
    this.processState.hasExitedAtShutdown = sources.some(({ hasFinished, hasShutDown }) => hasFinished && !hasShutDown);
  }

  #learn({ tests }: EventOf<'tests'>, source: ReportingProcess): void {
    for (const test of tests) source.tests.set(test.key, this.testsInRun.of(test));
    for (const [text, mark] of this.#earlyPrints.splice(0)) this.#print(text, mark);
  }

  #plan({ keys, elsewhere }: EventOf<'planned'>, source: ReportingProcess): void {
    source.isRunning = this.processState.hasPlanned = true;
    this.processState.testsElsewhere += elsewhere;
    const planned = keys.flatMap((key) => source.tests.get(key) ?? []);
    for (const testInRun of planned) {
      const times = (this.#planned.get(testInRun.key) ?? 0) + 1;
      this.#planned.set(testInRun.key, times);
      this.processState.table.plan(testInRun, times);
    }
    this.listener.onPlanned?.(planned);
  }

  #start(testInRun: TestInRun | undefined, { observed }: ReportingProcess): void {
    if (!testInRun) return;
    observed.started(testInRun);
    this.processState.start(testInRun);
    this.listener.onStarted?.(testInRun);
  }

  #local({ status, message, stack = [], comparison, causes }: ReportedVerdict): TestEnding {
    const localStack = (frames: Frame[]): Frame[] => frames.map((frame) => this.testsInRun.localFrame(frame));
    return {
      status,
      message: this.#localText(message),
      stack: localStack(stack),
      ...(comparison && { comparison }),
      ...(causes && {
        causes: causes.map((cause) => ({ message: this.#localText(cause.message), stack: localStack(cause.stack) })),
      }),
    };
  }

  #end(
    { verdicts, durationMs, output, earlierAttempt, hasMoreDataSets }: EventOf<'ended'>,
    testInRun: TestInRun | undefined,
    { observed }: ReportingProcess,
  ): void {
    if (!testInRun) return;
    observed.ended(testInRun, hasMoreDataSets);
    if (output) this.processState.table.addOutput(testInRun, stripVTControlCharacters(output));
    const verdict = decisive(verdicts);
    const isFlaky = earlierAttempt && verdict.status === 'passed';
    this.processState.end(
      testInRun,
      isFlaky ? { ...this.#local(earlierAttempt), status: 'passed', flaky: true } : this.#local(verdict),
      durationMs,
    );
  }
}
