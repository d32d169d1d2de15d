// The side effects of loading a suite's file that tests in other files may rely on.

import { dirname, resolve } from 'node:path';
import { canonical } from '../../../base/disk';
import { memoizePerObject } from '../../../base/memoize';
import type { Source, Span } from '../../../base/source';
import { includedPath } from '../../../index/class-finder';
import type { Workspace } from '../../../index/workspace';
import type { SharedSetUp } from '../../../model/framework';
import type { Import } from '../../../php/names';
import { foldCase, resolveName, withoutLeadingSlash } from '../../../php/names';
import type { Statement } from '../../../php/syntax/code';
import { type FileFacts, scopeAt } from '../../../php/syntax/facts';
import { bareCodeOf } from '../../../php/syntax/scanning/bare-code';
import type { Project } from '../../../project/project';

export interface DeclaredName {
  kind: Import['kind'];
  /** With its namespace. */
  name: string;
}

/** Of one file, without the files that it includes. */
export interface LoadEffects extends SharedSetUp {
  path: string;
  names: DeclaredName[];
  includes: string[];
  /** Whether it runs code outside its declarations. That code may declare more names. */
  runsCode: boolean;
  /** Whether that code visibly changes the process: its environment, settings, globals or static properties. */
  changesState: boolean;
}

const stateChange =
  /\b(?:putenv|ini_set|setlocale|error_reporting|chdir|umask|set_\w+|\w+_set|mb_\w+|stream_\w+_register)\s*\(|\$(?:GLOBALS|_[A-Z]+)\b|::\s*(?:\$|\w+\s*\()/i;

/** `define('A', …)` and `class_alias(…, 'A')`. */
const declaringCall =
  /\bdefine\s*\(\s*(['"])(?<constant>[\w\\]+)\1\s*,|\bclass_alias\s*\([^,;]+,\s*(?:(['"])(?<quoted>[\w\\]+)\3|(?<written>[\w\\]+)::class)/gi;

function includesIn(statement: Statement, from: string): string[] {
  if (statement.kind === 'block') return statement.body.flatMap((inner) => includesIn(inner, from));
  if (statement.kind === 'if') return statement.branches.flatMap(({ body }) => includesIn(body, from));
  if (statement.kind !== 'expression' || statement.expression.kind !== 'include') return [];
  const written = includedPath(statement.expression.path, from);
  return written && !written.includes('\0') ? [canonical(resolve(dirname(from), written))] : [];
}

/** The part of a statement that runs when the file is loaded, without strings and conditional declarations. */
function runningCodeOf(facts: FileFacts, { start, end }: Span): string {
  let code = bareCodeOf(facts).text.slice(start, end);
  for (const { span } of [...facts.classes, ...facts.functions]) {
    if (span.start >= start && span.end <= end)
      code = code.slice(0, span.start - start).padEnd(span.end - start) + code.slice(span.end - start);
  }
  return code;
}

function namesDeclaredBy(facts: FileFacts, statement: Statement, code: string): DeclaredName[] {
  const unescaped = (quoted: string): string => withoutLeadingSlash(quoted.replaceAll('\\\\', '\\'));
  return [...facts.source.slice(statement).matchAll(declaringCall)].flatMap(
    ({ index, groups = {} }): DeclaredName[] => {
      if (code.charAt(index) === ' ') return [];
      const { constant, quoted, written = '' } = groups;
      if (constant) return [{ kind: 'const', name: unescaped(constant) }];
      return [
        { kind: 'class', name: quoted ? unescaped(quoted) : resolveName(scopeAt(facts, statement.start), written) },
      ];
    },
  );
}

function effectsOf(workspace: Workspace, project: Project, facts: FileFacts): LoadEffects {
  const { path } = facts.source;
  const effects: LoadEffects = {
    path,
    names: [
      ...facts.classes.map(({ name }): DeclaredName => ({ kind: 'class', name })),
      ...facts.functions.map(({ name }): DeclaredName => ({ kind: 'function', name })),
      ...facts.constants.map(({ name }): DeclaredName => ({ kind: 'const', name })),
    ],
    includes: [],
    words: [],
    paths: [],
    runsCode: false,
    changesState: false,
  };
  const frameworks = workspace.frameworksOf(project);
  for (const statement of facts.statements) {
    const setUp = frameworks.map(({ sharing }) => sharing?.setUpBy(workspace, project, facts, statement)).find(Boolean);
    if (setUp) {
      effects.words.push(...setUp.words);
      effects.paths.push(...setUp.paths);
      continue;
    }
    const code = runningCodeOf(facts, statement);
    const includes = includesIn(statement, path);
    effects.includes.push(...includes);
    effects.names.push(...namesDeclaredBy(facts, statement, code));
    effects.runsCode ||= statement.kind !== 'expression' || includes.length === 0;
    effects.changesState ||= stateChange.test(code);
  }
  return effects;
}

/**
 * The effects of a file, followed by those of each file it includes. Composer's autoloader is left out, since it is
 * always loaded.
 */
export function loadEffectsOf(workspace: Workspace, project: Project, start: string): LoadEffects[] {
  const paths = new Set([start]);
  const all: LoadEffects[] = [];
  // The loop also visits the entries that are added while it runs.
  for (const path of paths) {
    const effects = workspace.memo.get(`load effects ${project.root} ${path}`, () => {
      const facts = /\.phpt$|vendor[\\/]autoload\.php$/.test(path) ? undefined : workspace.files.facts(path);
      return facts && effectsOf(workspace, project, facts);
    });
    if (effects) all.push(effects);
    for (const included of effects?.includes ?? []) paths.add(included);
  }
  return all;
}

const seemingDeclaration =
  /\b(?:class|trait|interface|enum|(?<!(?:public|protected|private|static) )(?:function|const))\s+&?([\w\x80-\uffff]+)/g;
const seemingEffect =
  /(?:^|[;{}):]|<\?php)[ \t]*@?(?:require|include)(?:_once)?\b|\b(?:define|class_alias|eval|spl_autoload_register) ?\(/m;

/** A quick scan of the text that decides which files are worth parsing. It may give false positives. */
export const quickScan = memoizePerObject(({ text }: Source) => ({
  /** In lower case, without their namespace. */
  names: [...new Set([...text.matchAll(seemingDeclaration)].map(([, name = '']) => foldCase(name)))],
  mayHaveEffects: seemingEffect.test(text),
}));
