import type { Workspace } from '../index/workspace';
import type { Finding } from './finding';

export function diagnose(_workspace: Workspace, _path: string): Finding[] {
  return [];
}
