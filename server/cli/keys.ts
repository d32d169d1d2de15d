// Reads single keys, and sometimes a whole line, from the terminal.

import { createInterface, emitKeypressEvents, type Key } from 'node:readline';

export class Keyboard {
  #isAsking = false;

  /** `onKey` gets a letter, or a name such as `return` or `escape`. */
  constructor(onKey: (name: string) => void) {
    const { stdin } = process;
    emitKeypressEvents(stdin);
    stdin.on('keypress', (text: string | undefined, { name, ctrl }: Key) => {
      if (this.#isAsking) return;
      // In raw mode the terminal sends no signals itself.
      if (ctrl && name === 'c') this.#signal('SIGINT');
      else if (ctrl && name === 'z' && process.platform !== 'win32') this.#signal('SIGTSTP');
      else if (ctrl && name === 'd') onKey('q');
      else if (!ctrl) onKey(name ?? text ?? '');
    });
    process.on('SIGCONT', () => this.#listen());
    this.#listen();
  }

  #listen(): void {
    process.stdin.setRawMode(true).resume();
  }

  #signal(signal: NodeJS.Signals): void {
    this.close();
    process.kill(process.pid, signal);
  }

  /** Reads a line. Returns undefined if the user cancels with Ctrl-C or Ctrl-D. */
  ask(question: string): Promise<string | undefined> {
    this.#isAsking = true;
    const prompt = createInterface({ input: process.stdin, output: process.stderr });
    let answer: string | undefined;
    prompt.question(question, (line) => {
      answer = line.trim();
      prompt.close();
    });
    return new Promise((resolve) =>
      prompt.on('close', () => {
        if (answer === undefined) process.stderr.write('\n');
        this.#listen();
        // The key that ended the line is still on its way to the other listeners.
        setImmediate(() => {
          this.#isAsking = false;
          resolve(answer);
        });
      }),
    );
  }

  close(): void {
    process.stdin.setRawMode(false).pause();
  }
}
