/** Runs the benchmark on another Node with no code cache, as desktop VS Code runs the command. */

import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { condaPackage } from '../scripts/conda.mjs';
import { CODE_CACHE, HARTBEAT } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

/** Returns the benchmark's exit status. */
export async function benchmarkOnNode(version, parts) {
  const node = join(await condaPackage('nodejs', version), 'bin/node');
  const dist = join(SCRATCH, 'dist');
  cpSync(dirname(HARTBEAT), dist, { recursive: true });
  rmSync(join(dist, CODE_CACHE), { force: true });
  const env = { ...process.env, HARTBEAT_COMMAND: join(dist, 'hartbeat.js') };
  return spawnSync(node, [process.argv[1], ...parts], { env, stdio: 'inherit' }).status ?? 1;
}
