import type { Job } from '../../model/job';
import { versionOf } from '../phpunit/detection';
import type { UserArguments } from '../phpunit/running/user-arguments';
import { pestOf } from './project';

/** The first PHPUnit whose Pest, which is Pest 5, can replay old results in place of running tests. */
const firstWithReplay = 1300;

/** The options that Pest needs beside PHPUnit's. */
export function pestArguments({ project, selectors, targets }: Job, user: UserArguments): string[] {
  const mayReplay = (versionOf(project).possible[0] ?? 0) >= firstWithReplay && !user.has('--no-tia');
  // Pest 1 builds no other test of a file that has one marked `only`. There, `--ci` does nothing but switch that off.
  const hidesOthers = selectors && pestOf(project)?.rules.generatesMethods === false && !user.has('--ci');
  return [
    ...(mayReplay ? ['--no-tia'] : []),
    ...(hidesOthers && !targets().some(({ test }) => test.isOnly) ? ['--ci'] : []),
  ];
}
