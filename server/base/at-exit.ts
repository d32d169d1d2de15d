// Work that must be done when this process exits, also on Ctrl-C.
//
// Node calls a signal's listener only between tasks, so a listener would make Ctrl-C wait for any long computation.
// There is none until there is something to clean up, and until then a signal ends the process at once.

import { setImmediate } from 'node:timers/promises';

const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
const cleanups = new Set<() => void>();
let isListening = false;

function exit(): void {
  process.exit(2);
}

/** Runs the most recently added cleanup first, so that a process is killed before its folder is removed. */
function cleanUp(): void {
  for (const cleanup of [...cleanups].reverse()) {
    try {
      cleanup();
    } catch {
      // The others must still run, and the next start removes what is left.
    }
  }
}

export function exitOnSignals(): void {
  if (isListening) return;
  isListening = true;
  process.on('exit', cleanUp);
  for (const signal of signals) process.on(signal, exit);
}

/** Registers a cleanup, and returns a function that cancels it. */
export function atExit(cleanup: () => void): () => void {
  exitOnSignals();
  cleanups.add(cleanup);
  return () => void cleanups.delete(cleanup);
}

/** Exits if a signal is waiting. It takes two turns of the event loop to be sure that signals were polled for. */
export async function handlePendingSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

/** Call before a long computation, so that a signal ends it at once. */
export async function removeSignalHandlers(): Promise<void> {
  await handlePendingSignals();
  if (cleanups.size > 0) return;
  isListening = false;
  process.off('exit', cleanUp);
  for (const signal of signals) process.off(signal, exit);
}
