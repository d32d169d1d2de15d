/**
 * For a command that ends within seconds, eager optimising costs more than it saves. Later versions of V8 lack some of
 * these flags, and say so.
 */
export function tuneForShortRun(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  const { setFlagsFromString }: typeof import('node:v8') = require('node:v8');
  for (const flag of [
    '--no-turbo-inlining',
    '--interrupt-budget=400000',
    '--wasm-tiering-budget=200000000',
    '--semi-space-growth-factor=16',
  ])
    setFlagsFromString(flag);
}
