import { fileURLToPath } from 'node:url';
import { loadGrammar } from '../../server/php/syntax/tree';

const installed = (path) => fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));

await loadGrammar({
  runtime: installed('web-tree-sitter/web-tree-sitter.wasm'),
  grammar: installed('tree-sitter-php/tree-sitter-php_only.wasm'),
});
