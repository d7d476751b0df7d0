/** Installs programs from conda-forge into a cache folder outside the project. */

import { execFile, spawnSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'hartbeat');

export function hasMicromamba() {
  return spawnSync('micromamba', ['--version']).status === 0;
}

/** The folder of that name in the cache. `install` fills it, unless an earlier call has done so to the end. */
export async function cachedFolder(name, install) {
  const folder = join(CACHE, name);
  const marker = join(folder, 'installed');
  if (existsSync(marker)) return folder;
  console.error(`Installing ${name} into ${folder}`);
  rmSync(folder, { recursive: true, force: true });
  await install(folder);
  writeFileSync(marker, '');
  return folder;
}

/** Returns the package's prefix. A `platform` such as `win-64` fetches the build for another system. */
export function condaPackage(name, version, platform) {
  return cachedFolder([name, version, platform ?? 'conda'].join('-'), (folder) => {
    if (!hasMicromamba()) throw new Error(`${name} ${version} comes from conda-forge, which needs micromamba.`);
    const words = ['create', '--quiet', '--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    const system = platform ? ['--platform', platform] : [];
    return promisify(execFile)('micromamba', [...words, ...system, `${name}=${version}`]);
  });
}
