// The syntax of a whole file to its facts.

import type { Span } from '../../base/source';
import { type Import, type NameScope, qualify, shortName, withoutLeadingSlash } from '../names';
import { Comments, classKinds, classOf, constantsOf, elementsOf } from './classes';
import { parametersOf } from './expressions';
import { emptyFacts, type FileFacts } from './facts';
import { statementOf } from './statements';
import type { Syntax } from './tree';

const blockTypes = new Set(['if_statement', 'else_clause', 'else_if_clause', 'compound_statement', 'colon_block']);

function importKind(text: string): Import['kind'] | undefined {
  const keyword = /^(?:use\s+)?(function|const)\s/i.exec(text)?.[1]?.toLowerCase();
  return keyword === 'function' || keyword === 'const' ? keyword : undefined;
}

/** Read from the text, which is much quicker than walking the nodes of each name. */
function importsOf(node: Syntax): Import[] {
  const text = node.text.replace(/\/\*[\s\S]*?\*\/|(?:\/\/|#).*/g, ' ');
  const kind = importKind(text) ?? 'class';
  const list = text.replace(/^use\s*(?:(?:function|const)\s)?/i, '').replace(/[;}]|\?>[\s\S]*/g, '');
  const brace = list.indexOf('{');
  const prefix = list.slice(0, Math.max(brace, 0)).replace(/\s/g, '');
  const statement = node.span;
  return list
    .slice(brace + 1)
    .split(',')
    .flatMap((clause) => {
      const own = importKind(clause.trim());
      const [written, , alias] = clause
        .trim()
        .split(/\s+/)
        .slice(own ? 1 : 0);
      if (!written) return [];
      const name = withoutLeadingSlash(prefix + written);
      return [{ kind: own ?? kind, name, alias: alias ?? shortName(name), statement }];
    });
}

export function declarationsOf(root: Syntax, allComments: readonly Span[]): FileFacts {
  const file = emptyFacts(root.source);
  const comments = new Comments(allComments);
  let scope: NameScope = file.scopes[0] ?? { start: 0, namespace: '', imports: [] };

  const visit = (node: Syntax, conditional: boolean): void => {
    if (node.type in classKinds) {
      const facts = classOf(node, scope, comments, conditional);
      if (facts) file.classes.push(facts);
    } else if (node.type === 'namespace_definition') {
      scope = { start: node.start, namespace: node.child('namespace_name')?.text ?? '', imports: [] };
      file.scopes.push(scope);
      comments.takeBefore(node.start);
      for (const child of node.child('compound_statement')?.children ?? []) visit(child, false);
    } else if (node.type === 'namespace_use_declaration') {
      scope.imports.push(...importsOf(node));
      // PHP keeps a doc comment across imports for the next class.
      return;
    } else if (node.type === 'function_definition') {
      const name = node.child('name');
      if (name) {
        file.functions.push({
          name: qualify(scope.namespace, name.text),
          nameSpan: name.span,
          span: node.span,
          parameters: parametersOf(node.child('formal_parameters'), scope),
          body: node.child('compound_statement')?.span,
        });
      }
    } else if (node.type === 'const_declaration') {
      for (const constant of constantsOf(elementsOf(node), 'constant')) {
        file.constants.push({ ...constant, name: qualify(scope.namespace, constant.name) });
      }
    } else if (node.type === 'declare_statement') {
      file.strictTypes ||= /strict_types\s*=\s*1/i.test(node.text);
    } else if (node.type === 'ERROR') {
      for (const child of node.children) visit(child, conditional);
    } else if (node.type !== 'php_tag' && node.type !== 'empty_statement') {
      if (!conditional) file.statements.push(statementOf(node, scope));
      if (blockTypes.has(node.type)) for (const child of node.children) visit(child, true);
    }
    comments.takeBefore(node.end);
  };

  for (const node of root.children) visit(node, false);
  return file;
}
