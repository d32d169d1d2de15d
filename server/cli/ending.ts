// Ends the process properly when its output cannot be written, or an exception is not caught.

import { isSystemError } from '../base/system-error';

function describe(error: unknown): string {
  if (!isSystemError(error)) return `internal error: ${error instanceof Error ? error.stack : error}`;
  return error.syscall === 'uv_cwd' && error.code === 'ENOENT'
    ? 'The working directory no longer exists.'
    : error.message;
}

export function exitWithError(error: unknown): never {
  console.error(`phptest-ls: ${describe(error)}`);
  process.exit(2);
}

/**
 * Keeps a command running when its output cannot be written, so that its exit code still reflects the tests. A reader
 * such as `head` closes the pipe on purpose. Any other error, such as a full disk, is reported, and the exit code is
 * then not 0. An endless command exits at once.
 */
export function handleOutputErrors(isEndless: boolean): void {
  let hasFailed = false;
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (!hasFailed && !['EPIPE', 'EOF', 'ECONNRESET', 'ERR_STREAM_DESTROYED'].includes(error.code ?? '')) {
      hasFailed = true;
      console.error(`phptest-ls: The output could not be written: ${error.message}`);
    }
    if (isEndless) process.exit(2);
  });
  process.on('exit', (code) => {
    if (hasFailed && code === 0) process.exitCode = 2;
  });
}
