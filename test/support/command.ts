/** Runs the built `hartbeat` command, and gives tests a scratch folder. */

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { ROOT } from './run';

export const HARTBEAT = `${ROOT}dist/hartbeat.js`;

export function hartbeat(words, options = {}) {
  return spawnSync(process.execPath, [HARTBEAT, ...words], { encoding: 'utf8', timeout: 50_000, ...options });
}

/** A folder whose name has a space and an accent. `scratch(name, contents)` makes a file in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat tést-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return (name = '', contents = undefined) => {
    if (contents !== undefined) writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
}

/** The number of the line that has `@tag` in a comment. */
export function lineOf(file, tag) {
  const index = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(`@${tag} `));
  if (index < 0) throw new Error(`${file} has no tag @${tag}`);
  return index + 1;
}
