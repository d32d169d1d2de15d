// The server loads the schema with `require`, so that most starts never read it. Node cannot do that for a source
// file, so a test that reads settings without the built server imports this.
import { createRequire } from 'node:module';
import * as schema from '../../server/project/settings-schema';

createRequire(import.meta.url).extensions['.ts'] = (module) => {
  if (!module.filename.endsWith('settings-schema.ts')) throw new Error(`${module.filename} cannot be required`);
  module.exports = schema;
};
