// What the server detected, ran and spent its time on, for bug reports. The `log` setting switches it on.

export type LogLevel = 'off' | 'info' | 'debug';

let level: LogLevel = 'off';
let write: (line: string) => void = () => {};

export function logTo(wanted: LogLevel, writeLine: (line: string) => void): void {
  [level, write] = [wanted, writeLine];
}

/** `line` is called only if the message will be logged. */
export function log(importance: Exclude<LogLevel, 'off'>, line: () => string): void {
  if (level === 'debug' || level === importance) write(line());
}
