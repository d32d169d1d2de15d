/** Limits on what is read and evaluated. They are higher than real projects need. docs/limits.md lists them. */
export const limits = {
  fileBytes: 8 * 1024 * 1024,
  nesting: 200,
  /** Processor time for a file or body, and as much again for each 250 kB of it. */
  parsingMs: 1000,
  evaluationSteps: 500_000,
  callDepth: 24,
  stringLength: 1_000_000,
  dataSets: 20_000,
} as const;
