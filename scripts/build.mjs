/** Bundles the command, the library and the extension into dist/. */

import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { parsedDescriptions } from './core-desc.mjs';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: {
    hartbeat: 'cli/launcher.ts',
    command: 'cli/main.ts',
    index: 'simulator/index.ts',
    extension: 'extension/main.ts',
  },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  plugins: [await parsedDescriptions()],
  external: ['vscode'],
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: 'warning',
});
chmodSync('dist/hartbeat.js', 0o755);

// What this run compiles goes into the code cache; see cli/launcher.ts.
execFileSync(process.execPath, ['dist/hartbeat.js', 'run', 'examples/primes/primes.elf', '--engine', 'interpreter'], {
  env: { ...process.env, HARTBEAT_MAKE_CACHE: '1' },
  stdio: 'pipe',
});
