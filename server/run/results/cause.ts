/** The lines that every run of PHPUnit opens with. */
const banner = /^(?:PHPUnit \d.* by .*|Runtime: .*|Configuration: .*|Random [Ss]eed: .*|Time: .*)\n?/gm;

export function withoutBanner(text: string): string {
  return text.replace(banner, '');
}

/** The most informative part of a process's output, for when it ended without giving a reason. It affects no result. */
export function causeIn(text: string): string {
  const lines = withoutBanner(text.slice(-20_000))
    .split('\n')
    .flatMap((line) => line.trim() || []);
  // From 10 on, PHPUnit prints a long trace of its own after an error that loading a file throws.
  return lines
    .filter((line) => !/^#\d+ /.test(line))
    .slice(-12)
    .join('\n')
    .slice(-2000);
}
