// The command line and the language server are separate bundles, so that Node loads only the one that is needed.

import { tmpdir } from 'node:os';
import { exitOnSignals } from './base/at-exit';
import { loadBundle } from './base/compiled-bundle';
import { removeLeftoversIn } from './base/files/leftovers';
import { removeLeftoversAmongUserFiles } from './base/files/temporary-files';
import { exitWithError, handleOutputErrors } from './cli/ending';
import { tuneForShortRun } from './cli/short-run';

function runCommandLine(args: string[]): Promise<number> {
  const shortCommand = ['list', 'check', 'run'].find((name) => name === args[0] && !args.includes('--watch'));
  if (shortCommand) tuneForShortRun();
  return loadBundle<typeof import('./cli/program')>('program.cjs', shortCommand ?? 'other').runCommandLine(args);
}

async function main(args: string[]): Promise<void> {
  const serves = args.every(
    (arg, index) => arg === '--stdio' || arg.startsWith('--clientProcessId') || args[index - 1] === '--clientProcessId',
  );
  // The first process of a container ignores a signal that it has no listener for.
  if (serves || process.pid === 1) exitOnSignals();
  removeLeftoversAmongUserFiles();
  if (serves || args[0] === 'run' || args[0] === 'doctor') removeLeftoversIn(tmpdir());
  if (serves) return loadBundle<typeof import('./lsp/server')>('server.cjs', 'serve').serve();
  handleOutputErrors(args.includes('--watch'));
  // Node also exits when nothing is left to wait for. If that happens before the command has finished, it must not
  // count as success.
  process.exitCode = 2;
  process.exitCode = await runCommandLine(args);
}

process.on('uncaughtException', exitWithError);
main(process.argv.slice(2)).catch(exitWithError);
