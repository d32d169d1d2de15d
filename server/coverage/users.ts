// Which files name which, for changes that coverage can't speak for. It goes by words, so it errs towards too many.
import { basename, join } from 'node:path';
import { declaredNames } from '../index/catalog';
import type { Files } from '../index/files';
import { fold, shortName } from '../php/names';

export class Users {
  /** By path, the folded short names of the classes and functions that each file declares. */
  readonly #declared = new Map<string, string[]>();
  readonly #users = new Map<string, string[]>();

  /** `names` are the project's files, from `root`. */
  constructor(
    root: string,
    names: readonly string[],
    private readonly files: Files,
  ) {
    const paths = names.filter((name) => name.endsWith('.php')).map((name) => join(root, name));
    for (const path of paths) {
      const text = files.peek(path);
      const functions = [...text.matchAll(/^ {0,4}function\s+&?(\w+)/gm)].map(([, name = '']) => fold(name));
      const classes = declaredNames(text.replace(/^\s*(?:\/?\*|\/\/).*/gm, ''));
      this.#declared.set(path, classes.length > 0 ? classes : functions);
      for (const name of [...classes, ...functions]) this.#users.set(name, []);
    }
    for (const path of paths) {
      for (const word of new Set(fold(files.peek(path)).match(/[\w\x80-\uffff]+/g))) this.#users.get(word)?.push(path);
    }
  }

  /** Whether a file is loaded for what it declares, and not for what it does, as a route or configuration file is. */
  declares(path: string): boolean {
    return (this.#declared.get(path)?.length ?? 0) > 0;
  }

  /** The file, those that name it or an interface of its, the test named for it, and so on outwards. */
  reach(path: string): Set<string> {
    const reached = new Set([path]);
    const interfaces = this.files
      .facts(path)
      ?.classes.flatMap((owner) => owner.interfaces.map(({ name }) => fold(shortName(name))));
    for (const file of reached) {
      const own = this.#declared.get(file) ?? [];
      const tested = file === path ? own.map((name) => `${name}test`) : [];
      for (const name of [...own, ...(file === path ? (interfaces ?? []) : [])])
        for (const user of this.#users.get(name) ?? []) reached.add(user);
      for (const other of tested.length > 0 ? this.#declared.keys() : [])
        if (tested.includes(fold(basename(other, '.php')))) reached.add(other);
    }
    return reached;
  }
}
