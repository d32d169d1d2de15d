// Everything that differs between Pest versions.
import { pestToPhpunit } from '../phpunit/detection';
import type { Version } from '../phpunit/versions';

export interface PestRules {
  /** Tests are generated methods with data providers. In 1, each data set is a test object named `title with (1)`. */
  generatesMethods: boolean;
  /** Tests are called under `strict_types`. In 1, `'1'` passes for an `int`. */
  strictArguments: boolean;
  /** A shared dataset is seen only below its folder, or in its own file. */
  scopesDatasets: boolean;
  /** A file anywhere below a `Datasets` folder is loaded, not only one straight in it. */
  nestedDatasetFolders: boolean;
  /** A class's name keeps the letters of its path that are not ASCII. */
  unicodeClassNames: boolean;
  /** `--filter` sees a test's title with its data set. */
  filtersDataSets: boolean;
  /** An inner `describe` adds to the outer one; in 2 it replaces it. */
  nestsBlocks: boolean;
  /** How a closure is written in a data set's name. */
  closureLabel: string;
}

export function pestRulesFor(phpunit: Version): PestRules {
  const major = Math.floor(phpunit / 100) - pestToPhpunit;
  return {
    generatesMethods: major >= 2,
    strictArguments: major >= 2,
    scopesDatasets: major >= 2,
    nestedDatasetFolders: major >= 4,
    unicodeClassNames: major >= 4,
    filtersDataSets: major === 1 || major >= 4,
    nestsBlocks: major >= 3,
    closureLabel: major >= 3 ? 'Closure Object ()' : major === 2 ? 'Closure' : 'Closure Object (...)',
  };
}
