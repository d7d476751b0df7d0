/** Bundles the command, the library and the extension into dist/. */

import { chmodSync } from 'node:fs';
import { build } from 'esbuild';

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  loader: { '.core_desc': 'text' },
  logLevel: 'warning',
};

await Promise.all([
  build({
    ...common,
    entryPoints: ['cli/main.ts'],
    outfile: 'dist/hartbeat.js',
    banner: { js: '#!/usr/bin/env node' },
  }),
  build({ ...common, entryPoints: ['simulator/index.ts'], outfile: 'dist/index.js' }),
]);
chmodSync('dist/hartbeat.js', 0o755);
