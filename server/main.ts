import { join } from 'node:path';
import { loadGrammar } from './php/syntax';

async function main(args: string[]): Promise<void> {
  // Ending through `exit` lets the handlers run that end PHP's processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(2));
  await loadGrammar({
    runtime: join(__dirname, 'web-tree-sitter.wasm'),
    grammar: join(__dirname, 'tree-sitter-php_only.wasm'),
  });
  if (args.every((arg) => arg === '--stdio' || arg.startsWith('--clientProcessId')))
    (await import('./lsp/server')).serve();
  else process.exitCode = await (await import('./cli/program')).runCommandLine(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`phptest-ls: ${error instanceof Error ? error.stack : error}`);
  process.exit(2);
});
