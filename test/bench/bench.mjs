// Usage: npm run bench -- [project folder]. With a folder, only reading that project is measured.

import { resolve } from 'node:path';
import { benchGrowth } from './growth.mjs';
import { benchImport } from './import.mjs';
import { benchIndex, generatedProject } from './index.mjs';
import { benchReruns } from './reruns.mjs';
import { benchRuns, benchWorkers } from './runs.mjs';

const [folder] = process.argv.slice(2);
await benchIndex(folder ? resolve(process.env.INIT_CWD ?? '.', folder) : generatedProject());
if (!folder) for (const bench of [benchRuns, benchWorkers, benchReruns, benchGrowth, benchImport]) await bench();
