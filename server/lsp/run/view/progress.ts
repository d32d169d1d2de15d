import type { WorkDoneProgressServerReporter } from 'vscode-languageserver/node';
import type { Session } from '../../session';

/** A run's progress indicator. Nothing waits for the client to accept it, since a client may never answer. */
export class Progress {
  #shown: WorkDoneProgressServerReporter | undefined;
  #hasEnded = false;

  constructor(session: Session, title: string) {
    session.send(
      session.connection.window.createWorkDoneProgress().then((reporter) => {
        // Helix clears its status line when a progress ends. So do not start one after the closing message.
        if (this.#hasEnded) return;
        this.#shown = reporter;
        reporter.begin(title);
      }),
    );
  }

  report(message: string): void {
    this.#shown?.report(message);
  }

  end(): void {
    this.#hasEnded = true;
    this.#shown?.done();
  }
}
