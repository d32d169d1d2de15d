// The notices for optional features of the reporter (extras) that do not work with the user's runner.

import type { Extra } from '../../model/events';

const withoutChoosing = 'tests are chosen by its --filter and --group options, and run in one process';

const consequences: Record<Extra, string> = {
  reporting: 'some results may be missing or lack their details',
  choosing: withoutChoosing,
  groups: withoutChoosing,
  unusedData: 'the destructor of an object in a data set that is not run can fail the run',
  loadErrors: 'a broken data provider of a test that was not chosen fails the run',
  warnings: 'a test shows only its first warning, even one that the configuration ignores',
  exitCode: 'a retry forgives a failure only if every other test passed',
  outputSources: "some of the runner's text may be shown as a test's, or the other way round",
  dumps: "what dump() prints is shown on the test's line",
  places: 'some tests are reported without their line',
  laravel: 'the exception behind a failed request is not shown',
  loadedFiles: 'any change makes these results outdated',
  recording: 'the code that each test executed was not recorded',
  warmRunSupport: 'runs stay cold',
};

export function noticeOf(extra: Extra): string {
  return `phptest-ls does not fully support this version of the runner or of a package, so ${consequences[extra]}.`;
}
