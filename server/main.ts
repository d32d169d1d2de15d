// The build makes a bundle of each front, so that Node reads only the one that is needed.

import { loadBundle } from './base/compiled-bundle';
import { tuneForShortRun } from './cli/short-run';

function runCommandLine(args: string[]): Promise<number> {
  const command = ['list', 'check', 'run'].find((name) => name === args[0]) ?? 'other';
  const { exports, storesCode } = loadBundle<typeof import('./cli/program')>('program.cjs', command);
  if (!storesCode && (command === 'list' || command === 'check')) tuneForShortRun();
  return exports.runCommandLine(args);
}

async function main(args: string[]): Promise<void> {
  // Ending through `exit` lets the handlers run that end PHP's processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(2));
  const serves = args.every(
    (arg, index) => arg === '--stdio' || arg.startsWith('--clientProcessId') || args[index - 1] === '--clientProcessId',
  );
  if (serves) await loadBundle<typeof import('./lsp/server')>('server.cjs', 'serve').exports.serve();
  else process.exitCode = await runCommandLine(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`phptest-ls: ${error instanceof Error ? error.stack : error}`);
  process.exit(2);
});
