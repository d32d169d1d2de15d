// The edits that are offered without a diagnostic.

import type { Workspace } from '../../../index/workspace';
import type { Fix } from '../../../model/finding';
import type { LineEdits } from '../../../model/framework';
import type { TestFile } from '../../../model/test';
import { checkContextOf, onEveryVersion } from '../checks/context';
import { providerFixesAt } from '../checks/provider-uses';
import { conversionsAt, convertFile } from './to-attributes';

export function phpunitEditsAt(workspace: Workspace, file: TestFile, line: number): LineEdits | undefined {
  const context = checkContextOf(workspace, file, workspace.isIndexed);
  return context && { fixes: providerFixesAt(context, line), rewrites: conversionsAt(context, line) };
}

/**
 * Where annotations are deprecated, this converts all of them. That includes `@testWith`, which the runner does not
 * warn about.
 */
export function annotationsToAttributes(workspace: Workspace, file: TestFile): Fix | undefined {
  const isWanted = file.path.endsWith('.php') && file.project.settings.checks?.['annotation-deprecated'] !== 'off';
  const context = isWanted ? checkContextOf(workspace, file, true) : undefined;
  const areDeprecated =
    context && onEveryVersion(context, (rules) => rules.deprecatesAnnotations && rules.readsAnnotations);
  return areDeprecated ? convertFile(context)[0] : undefined;
}
