// Runs a short program of ours with the project's PHP, for one line of JSON.

import { codeOf } from '../../base/php-library';
import type { Project } from '../../project/project';
import { commandFor, phpOf } from './command';
import type { Exit } from './processes/process';
import { outputOf } from './processes/process';

const marker = 'phptest-answer ';

function base64(text: string): string {
  return Buffer.from(text).toString('base64');
}

/** Runs the PHP files in `names` in the project's root, with `question` as the second argument. */
export async function askPhp<Answer>(
  project: Project,
  names: string[],
  question: object,
  signal: AbortSignal,
  timeoutSeconds: number | undefined,
): Promise<Exit & { lines: string[]; answer: Answer | undefined }> {
  // The arguments of a `php.bat` cannot contain a line break.
  const program = ['-r', 'eval(base64_decode($argv[1]));', base64(codeOf(...names)), base64(JSON.stringify(question))];
  const command = commandFor({ ...project, cwd: project.root }, { words: [...phpOf(project), ...program] });
  const output = await outputOf(command, signal, timeoutSeconds);
  const line = output.lines.findLast((text) => text.startsWith(marker));
  return { ...output, answer: line === undefined ? undefined : JSON.parse(line.slice(marker.length)) };
}
