// Usage: npm run bench -- [project folder] [--only <workload>]... [--scale <times>]

import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchBusyEditor } from './busy-editor.mjs';
import { benchGrowth } from './growth.mjs';
import { benchImport } from './import.mjs';
import { benchIndex, generatedProject } from './index.mjs';
import { benchProject, benchRecording } from './project.mjs';
import { benchReruns } from './reruns.mjs';
import { benchRuns, benchWorkers } from './runs.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', multiple: true }, scale: { type: 'string', default: '1' } },
});
const root = positionals[0] && resolve(process.env.INIT_CWD ?? '.', positionals[0]);
const workloads = root
  ? {
      reading: (scale) => benchIndex(root, scale),
      runs: () => benchProject(root),
      recording: () => benchRecording(root),
    }
  : {
      reading: (scale) => benchIndex(generatedProject(scale), scale),
      runs: benchRuns,
      'long-day': benchBusyEditor,
      workers: benchWorkers,
      reruns: benchReruns,
      growth: benchGrowth,
      import: benchImport,
    };

const scale = Number(values.scale);
if (!Number.isInteger(scale) || scale < 1)
  throw new Error(`--scale takes a whole number from 1, not "${values.scale}".`);
const names = values.only ?? Object.keys(workloads);
const unknown = names.find((name) => !Object.hasOwn(workloads, name));
if (unknown) throw new Error(`There is no workload "${unknown}". There are: ${Object.keys(workloads).join(', ')}.`);
for (const name of names) await workloads[name](scale);
