// Which files may name a class. Their text is searched and not parsed, so the answer errs on the side of too many.

import { dirname } from 'node:path';
import { canonical, isInside, isVendorOrHiddenFolder } from '../base/disk';
import { foldCase, shortName } from '../php/names';
import { isWordCharacter } from '../php/syntax/scanning/lexical';
import type { Project } from '../project/project';
import { suitesOf } from '../project/suites';
import { layout, type Workspace } from './workspace';

/** The PHP files below some folders, without installed packages. */
function phpFilesBelow({ folders, memo }: Workspace, { packages }: Project, roots: string[]): ReadonlySet<string> {
  memo.read(layout);
  const vendors = packages.map(({ vendor }) => canonical(vendor));
  const walked = new Set<string>();
  const enters = (name: string, path: string): boolean =>
    !isVendorOrHiddenFolder(name) && !vendors.includes(path) && !walked.has(path);
  const paths = new Set<string>();
  for (const root of roots) {
    for (const [folder, { files }] of walked.has(root) ? [] : folders.walk(root, enters)) {
      walked.add(folder);
      for (const { name, path } of files) if (name.endsWith('.php') || name.endsWith('.inc')) paths.add(path);
    }
  }
  return paths;
}

function suiteFolders({ folders }: Workspace, project: Project): string[] {
  return suitesOf(project)
    .flatMap(({ entries }) => entries)
    .flatMap(({ kind, path }) => folders.expand(kind === 'file' ? dirname(path) : path));
}

/** All the project's own PHP files on disk. */
export function ownFilesOf(workspace: Workspace, project: Project): ReadonlySet<string> {
  return workspace.memo.getLasting(`own files ${project.root}`, () => {
    const root = project.packages[0]?.root ?? project.root;
    return phpFilesBelow(workspace, project, [root, ...suiteFolders(workspace, project)]);
  });
}

function testFilesOf(workspace: Workspace, project: Project): ReadonlySet<string> {
  return phpFilesBelow(workspace, project, suiteFolders(workspace, project));
}

/** The project's files that are open in an editor and were never saved. */
export function newBuffersOf({ files, folders }: Workspace, { root }: Project): string[] {
  return files.buffers.filter((path) => isInside(root, path) && !folders.hasFile(path));
}

/** One kind of search: the files that it reads, and the words that it takes from each. */
interface Search {
  name: string;
  filesOf(workspace: Workspace, project: Project): ReadonlySet<string>;
  wordsIn(text: string): string[];
}

function filesWithWord(workspace: Workspace, project: Project, search: Search, className: string): string[] {
  const { memo, files } = workspace;
  const wordsOf = (path: string): string[] =>
    memo
      .get(`${search.name} ${path}`, () => {
        memo.read(path);
        // Joined, since a slice would keep the whole text of its file alive.
        return foldCase(['', ...new Set(search.wordsIn(files.peek(path)))].join(' '));
      })
      .split(' ');
  const index = memo.getLasting(`${search.name} below ${project.root}`, () => {
    const pathsByWord = new Map<string, string[]>();
    for (const path of search.filesOf(workspace, project)) {
      for (const word of wordsOf(path)) {
        const paths = pathsByWord.get(word) ?? [];
        pathsByWord.set(word, paths);
        if (word !== '' && paths.at(-1) !== path) paths.push(path);
      }
    }
    return pathsByWord;
  });
  const word = foldCase(shortName(className));
  const unsaved = newBuffersOf(workspace, project).filter((path) => wordsOf(path).includes(word));
  return [...(index.get(word) ?? []), ...unsaved];
}

const anyWord = /[\w\x80-\uffff]+/g;

const inheritance: Search = {
  name: 'inherited names',
  filesOf: ownFilesOf,
  // A class that is imported under an alias still has its real name in the `use` statement.
  wordsIn: (text) => (text.match(/\b(?:extends|implements|use)\b[^;]*/gi) ?? []).join(' ').match(anyWord) ?? [],
};

/** Much quicker than `anyName`, and nearly every test class has this in its name. */
const namesWithTest: Search = {
  name: 'names of tests',
  filesOf: testFilesOf,
  wordsIn(text) {
    const words: string[] = [];
    for (let start = text.indexOf('Test'), end = start; start >= 0; start = text.indexOf('Test', end)) {
      for (end = start; isWordCharacter(text.charCodeAt(end)); ) end++;
      while (isWordCharacter(text.charCodeAt(start - 1))) start--;
      if (!text.endsWith('class ', start)) words.push(text.slice(start, end));
    }
    return words;
  },
};

const anyName: Search = { name: 'names', filesOf: testFilesOf, wordsIn: (text) => text.match(anyWord) ?? [] };

/** The project's files in which a class may extend, implement or use this one. */
export function filesInheriting(workspace: Workspace, project: Project, className: string): string[] {
  return filesWithWord(workspace, project, inheritance, className);
}

/** The files in the suites' folders that have the class's short name in them. */
export function testFilesNaming(workspace: Workspace, project: Project, className: string): string[] {
  return filesWithWord(workspace, project, shortName(className).includes('Test') ? namesWithTest : anyName, className);
}
