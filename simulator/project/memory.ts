/** Keeps what was found out about a project in the user's cache folder, until a file that it follows from changes. */

import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { version } from '../../package.json';
import { namesIn, statusOf } from '../support/folders';

/** To be raised when what is kept changes its form or its meaning. */
const FORM = 1;
const MOST_KEPT = 200;

interface Entry {
  readonly value: unknown;
  readonly stamps: Readonly<Record<string, string>>;
}

export function recall<Value>(key: readonly string[]): Value | undefined {
  try {
    const { value, stamps }: Entry = JSON.parse(readFileSync(fileOf(key), 'utf8'));
    return Object.entries(stamps).every(([file, stamp]) => stampOf(file) === stamp) ? (value as Value) : undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: readonly string[], value: unknown, files: readonly string[]): void {
  // Make's list cannot tell a space in a path from the gap between two, so a file that is not there would go unwatched.
  if (files.length === 0 || !files.every(statusOf)) return;
  const entry: Entry = { value, stamps: Object.fromEntries(files.map((file) => [file, stampOf(file)])) };
  try {
    const folder = cacheFolder();
    if (namesIn(folder).length >= MOST_KEPT) rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const temporary = join(folder, `${process.pid}.tmp`);
    writeFileSync(temporary, JSON.stringify(entry));
    renameSync(temporary, fileOf(key));
  } catch {
    // With no cache, each build only takes longer to start.
  }
}

function stampOf(file: string): string {
  const { size, mtimeMs, ctimeMs } = statusOf(file) ?? {};
  return `${size} ${mtimeMs} ${ctimeMs}`;
}

/** A Makefile may look at any variable, and for its compiler on the PATH. */
function fileOf(key: readonly string[]): string {
  const variables = Object.entries(process.env).filter(([name]) => !/^(VSCODE_|_$|SHLVL$|(OLD)?PWD$)/.test(name));
  const hash = createHash('sha256').update(JSON.stringify([version, FORM, key, variables.sort()]));
  return join(cacheFolder(), `${hash.digest('hex').slice(0, 32)}.json`);
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? join(homedir(), 'Library', 'Caches') : join(homedir(), '.cache');
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'hartbeat', 'projects');
}
