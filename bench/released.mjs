/** The command of the last release, as a peer. It is built from git, unless `HARTBEAT_RELEASED` names its `dist`. */

import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { CODE_CACHE, HARTBEAT } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

export const RELEASE = 'e3ccc81';

/** Undefined if there is neither a ready build nor the commit, as in a shallow clone. */
export function releasedCommand() {
  const folder = join(SCRATCH, 'released');
  const dist = join(folder, 'dist');
  if (process.env.HARTBEAT_RELEASED) cpSync(process.env.HARTBEAT_RELEASED, dist, { recursive: true });
  else if (spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`]).status === 0) build(folder);
  else return undefined;
  // Either both commands have a code cache, or neither has.
  if (!existsSync(join(dirname(HARTBEAT), CODE_CACHE))) rmSync(join(dist, CODE_CACHE), { force: true });
  return join(dist, 'hartbeat.js');
}

function build(folder) {
  const archive = join(SCRATCH, 'released.tar');
  mkdirSync(folder);
  execFileSync('git', ['archive', '-o', archive, RELEASE]);
  execFileSync('tar', ['-xf', archive, '-C', folder]);
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder });
}
