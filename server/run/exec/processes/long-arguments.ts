// Keeps a runner's command line short however many tests are selected. cmd.exe accepts only 8,191 characters for a
// `php.bat`.

import { phpSource } from '../../../base/php-library';
import type { TempFolder } from '../temp-folder';

const longestLine = 6000;

/** With room for the quotes and carets that cmd.exe needs. */
function widthOf(word: string): number {
  return word.length + 10 + 4 * (word.match(/[^\w/.:-]/g)?.length ?? 0);
}

/** `scriptAt` is the index of the PHP script among the words. The arguments that don't fit go into a file. */
export function withinLineLimit(words: string[], scriptAt: number, tempFolder: TempFolder): string[] {
  let width = 0;
  const firstTooMany = words.findIndex((word) => {
    width += widthOf(word);
    return width > longestLine;
  });
  const hasOwnPrepend = words.slice(0, scriptAt).some((word) => word.includes('auto_prepend_file'));
  if (firstTooMany <= scriptAt || hasOwnPrepend) return words;
  tempFolder.give('arguments.json', JSON.stringify(words.slice(firstTooMany)));
  const prepended = tempFolder.give('more-arguments.php', phpSource('more-arguments.php'));
  return [
    ...words.slice(0, scriptAt),
    ...['-d', `auto_prepend_file=${prepended}`],
    ...words.slice(scriptAt, firstTooMany),
    '--phptest-more-arguments',
  ];
}
