// Ends a run by naming the tests that were left out for a missing tool, and why that is missing.
import { basename } from 'node:path';
import { readMissingTools } from '../../../scripts/missing-tools.mjs';

function leftOutReport(missing, testModules) {
  const tests = testModules.flatMap((module) => [...module.children.allTests()]);
  const lines = Object.entries(missing).flatMap(([tool, reason]) => {
    if (tool === 'php') return ['  Every test outside test/fast/', `    ${reason}`];
    const skipped = tests.filter((test) => test.meta().missingTools?.includes(tool));
    const files = [...new Set(skipped.map(({ module }) => basename(module.moduleId)))].sort();
    const count = `${skipped.length} ${skipped.length === 1 ? 'test' : 'tests'}`;
    return skipped.length > 0 ? [`  ${count} in ${files.join(', ')}`, `    ${reason}`] : [];
  });
  return lines.length > 0 ? ['Left out on this machine:', ...lines, ''].join('\n') : '';
}

export const leftOutReporter = {
  onTestRunEnd(testModules) {
    process.stdout.write(leftOutReport(readMissingTools(), testModules));
  },
};
