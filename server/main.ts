import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { loadGrammar } from './php/syntax/tree';

/** Eager optimising costs such a run more than it saves. Later versions of V8 lack some of these flags, and say so. */
function tuneForShortRun(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  for (const flag of [
    '--no-turbo-inlining',
    '--interrupt-budget=400000',
    '--wasm-tiering-budget=200000000',
    '--semi-space-growth-factor=16',
  ])
    setFlagsFromString(flag);
}

async function main(args: string[]): Promise<void> {
  // Ending through `exit` lets the handlers run that end PHP's processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(2));
  const serves = args.every(
    (arg, index) => arg === '--stdio' || arg.startsWith('--clientProcessId') || args[index - 1] === '--clientProcessId',
  );
  const front = serves ? await import('./lsp/server') : await import('./cli/program');
  if (args[0] === 'list') tuneForShortRun();
  await loadGrammar({
    runtime: join(__dirname, 'web-tree-sitter.wasm'),
    grammar: join(__dirname, 'tree-sitter-php_only.wasm'),
  });
  if ('serve' in front) front.serve();
  else process.exitCode = await front.runCommandLine(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`phptest-ls: ${error instanceof Error ? error.stack : error}`);
  process.exit(2);
});
