// The build makes a bundle of each front, so that Node reads only the one that is needed.

async function main(args: string[]): Promise<void> {
  // Ending through `exit` lets the handlers run that end PHP's processes.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(2));
  const serves = args.every(
    (arg, index) => arg === '--stdio' || arg.startsWith('--clientProcessId') || args[index - 1] === '--clientProcessId',
  );
  if (serves) await (await import('./lsp/server')).serve();
  else process.exitCode = await (await import('./cli/program')).runCommandLine(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`phptest-ls: ${error instanceof Error ? error.stack : error}`);
  process.exit(2);
});
