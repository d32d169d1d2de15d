import { join } from 'node:path';
import { tuneForShortRun } from './cli/short-run';
import { loadGrammar } from './php/syntax/tree';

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
