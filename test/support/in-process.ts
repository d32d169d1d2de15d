// The server's core on a scratch folder, for tests that start no process.
import { join, relative } from 'node:path';
import { diagnose } from '../../server/checks/diagnose';
import { frameworks } from '../../server/frameworks/all';
import { Workspace } from '../../server/index/workspace';
import { phpunitXml, scratchFolder, writeFiles } from './project';

/** No PHPUnit is installed there: the version is a setting. */
export function inProcess(phpunitVersion, files, root = scratchFolder()) {
  writeFiles(root, { 'phpunit.xml': phpunitXml, ...files });
  const workspace = new Workspace(frameworks, [root], { phpunitVersion });
  return {
    root,
    workspace,
    pathOf: (file) => join(root, file),
    testsIn: (file) => workspace.testsIn(join(root, file)).tests,
    findingsIn: (file) => diagnose(workspace, join(root, file), undefined, true),
    /** The new text of each file that the edits change. */
    edited(edits) {
      const texts = {};
      for (const { source, start, end, text } of edits
        .toReversed()
        .sort((a, b) => b.start - a.start || b.end - a.end)) {
        const file = relative(root, source.path);
        const before = texts[file] ?? source.text;
        texts[file] = before.slice(0, start) + text + before.slice(end);
      }
      return texts;
    },
  };
}
