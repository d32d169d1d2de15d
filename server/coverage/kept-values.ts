// A value that one test works out and keeps in a static or a global is seen by later tests, which never run the code
// that made it. This finds those tests. It only ever adds to the affected ones.

import { fold, shortName } from '../php/names';
import type { FileFacts } from '../php/syntax/facts';
import { bodiesOf } from './code-shape';
import type { Evidence, RecordedTest } from './evidence';
import { reachByTest, testKey } from './evidence';

interface BodyFacts {
  /** The names of the statics and globals that it uses. */
  state: string[];
  /** Its words, among which are the names of what it calls. */
  words: Set<string>;
  callsByValue: boolean;
}

type BodyName = [file: string, body: string];

const keyOf = ([file, body]: BodyName): string => `${file}\n${body}`;

/** What a call to a function says. A constructor or another magic method is reached through its class. */
function calledAs([, body]: BodyName): string {
  const [owner = '', method] = body.split('::');
  return fold(method === undefined || method.startsWith('__') ? shortName(owner) : method);
}

export class KeptValues {
  readonly #bodies = new Map<string, BodyFacts>();
  readonly #read = new Set<string>();

  constructor(
    private readonly evidence: Evidence,
    private readonly factsOf: (file: string) => FileFacts | undefined,
  ) {}

  #bodyFacts(name: BodyName): BodyFacts | undefined {
    const [file] = name;
    const facts = this.#read.has(file) ? undefined : this.factsOf(file);
    this.#read.add(file);
    for (const { name: body, code } of facts ? bodiesOf(facts) : []) {
      const state = [
        ...(code.match(/::\$\w+/g) ?? []),
        ...(/\bstatic \$/.test(code) ? [keyOf([file, body])] : []),
        ...(/\$GLOBALS\b|\bglobal \$|\bdefined?\(/.test(code) ? ['globals'] : []),
      ];
      const callsByValue = /\$\w+\(|->[${]|\bnew[ (]\$|call_user_func/.test(code);
      this.#bodies.set(keyOf([file, body]), { state, words: new Set(fold(code).match(/\w+/g)), callsByValue });
    }
    return this.#bodies.get(keyOf(name));
  }

  #stateOf(bodies: readonly BodyName[]): Set<string> {
    return new Set(bodies.flatMap((body) => this.#bodyFacts(body)?.state ?? []));
  }

  /** Of the bodies that one test ran, those that may have called `changed`, directly or through others of them. */
  #callersOf(changed: BodyName, bodies: readonly BodyName[]): BodyName[] {
    const callers = new Set(
      bodies.filter((body) => this.#bodyFacts(body)?.callsByValue && this.#bodyFacts(body)?.state.length),
    );
    const called = new Set([changed, ...callers].map(calledAs));
    // A set's iteration takes in what is added to it.
    for (const name of called) {
      for (const body of bodies.filter((other) => !callers.has(other) && this.#bodyFacts(other)?.words.has(name))) {
        callers.add(body);
        called.add(calledAs(body));
      }
    }
    return [...callers];
  }

  /** The tests that run a caller of `changed` and use a static or global that a test which ran `changed` uses too. */
  testsAffectedBy(changed: BodyName): RecordedTest[] {
    const { tests, files } = this.evidence;
    const runnersOf = ([file, body]: BodyName): RecordedTest[] =>
      files[file]?.reach[body]?.flatMap((index) => tests[index] ?? []) ?? [];
    const bodiesRunBy = (test: RecordedTest): BodyName[] => reachByTest(this.evidence).get(testKey(test)) ?? [];
    const direct = runnersOf(changed).map(bodiesRunBy);
    const state = this.#stateOf(direct.flat());
    if (state.size === 0) return [];
    const callers = new Map(
      direct.flatMap((bodies) => this.#callersOf(changed, bodies)).map((body) => [keyOf(body), body]),
    );
    const candidates = new Set([...callers.values()].flatMap(runnersOf));
    return [...candidates].filter((test) => [...this.#stateOf(bodiesRunBy(test))].some((name) => state.has(name)));
  }
}
