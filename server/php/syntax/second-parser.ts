/** Whether php-parser accepts a file. It knows syntax that the grammar lacks, and is loaded only when asked. */
export function secondParserAccepts(text: string): boolean {
  const { Engine }: typeof import('php-parser') = require('php-parser');
  try {
    new Engine({ parser: { suppressErrors: false } }).parseCode(text, '');
    return true;
  } catch {
    return false;
  }
}
