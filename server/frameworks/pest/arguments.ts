import type { Job } from '../../model/job';
import { versionOf } from '../phpunit/detection';
import type { UserArguments } from '../phpunit/running/user-arguments';
import { pestOf } from './project';

/** The PHPUnit version that Pest 5 uses. From Pest 5 on, Pest can replay old results without running the tests. */
const firstWithReplay = 1300;

/** The options that Pest needs beside PHPUnit's. */
export function pestArguments({ project, selectors, targets }: Job, user: UserArguments): string[] {
  const mayReplay = (versionOf(project).possible[0] ?? 0) >= firstWithReplay && !user.has('--no-tia');
  // If a test is marked `only`, Pest 1 skips the others in its file. In that version, `--ci` only switches this off.
  const hidesOthers = selectors && pestOf(project)?.rules.generatesMethods === false && !user.has('--ci');
  return [
    ...(mayReplay ? ['--no-tia'] : []),
    ...(hidesOthers && !targets().some(({ test }) => test.isOnly) ? ['--ci'] : []),
  ];
}
