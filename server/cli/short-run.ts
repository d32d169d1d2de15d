/**
 * For a command that ends within seconds, V8 optimises too eagerly: that costs more than it saves. Only the V8 of
 * Node 20 has this flag.
 */
export function tuneForShortRun(): void {
  if (!process.versions.v8.startsWith('11.3.')) return;
  const { setFlagsFromString }: typeof import('node:v8') = require('node:v8');
  setFlagsFromString('--interrupt-budget=400000');
}
