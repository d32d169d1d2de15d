import type { Workspace } from '../../../index/workspace';
import type { FileFacts } from '../../../php/syntax/facts';
import type { Project } from '../../../project/project';
import type { PestFile } from '../discovery';
import type { PestRules } from '../versions';

/** The file that is being checked, as each of Pest's checks sees it. */
export interface PestCheckContext extends PestFile {
  workspace: Workspace;
  project: Project;
  rules: PestRules;
  file: FileFacts;
  /** Whether the whole project may be searched. */
  searches: boolean;
}
