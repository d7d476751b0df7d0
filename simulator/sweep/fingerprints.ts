/** Tells whether two sweeps, or a sweep and a later run, have read the same files. */

import { createHash } from 'node:crypto';
import { dirname, relative, resolve, sep } from 'node:path';
import { unlessRefused } from '../support/errors';
import { decodeText, noting, readInputFile } from '../support/files';
import { ascending } from '../support/order';
import type { Sweep, SweepPlan } from './model';

const LARGEST_FILE = 256 * 2 ** 20;
/** Two checkouts of these may differ in their line ends. */
const TEXT_FILE = /\.(jsonc?|s|sx|asm|inc|[ch]|hh|cc|[ch]pp|cxx|core_desc|svd|hex|ihex)$/i;

/** The files of a plan whose paths are from `folder`. */
export class Fingerprints {
  /** The absolute paths of what the console gets. */
  private readonly inputs: ReadonlySet<string>;
  private readonly home: string;

  constructor({ programs, axes }: SweepPlan, folder: string) {
    this.home = dirname(resolve(folder, programs[0]));
    const inputs = axes.find(({ kind }) => kind === 'input')?.values ?? [];
    this.inputs = new Set(inputs.map((file) => resolve(folder, String(file))));
  }

  of(files: Iterable<string>): Sweep['files'] {
    const entries = Array.from(files, (file) => [this.keyOf(file), this.hashOf(file)]);
    return Object.fromEntries(entries.sort(([a], [b]) => ascending(a, b)));
  }

  pathsOf(files: Sweep['files']): string[] {
    return Object.keys(files).map((key) => resolve(this.home, key));
  }

  /** Those of the absolute `paths` that are not as `files` has them. By default, of all that it has. */
  changed(files: Sweep['files'], paths: Iterable<string> = this.pathsOf(files)): string[] {
    return [...paths].filter((path) => {
      const hash = unlessRefused(() => this.hashOf(path));
      return hash === undefined || hash !== files[this.keyOf(path)];
    });
  }

  private keyOf(file: string): string {
    return relative(this.home, file).replaceAll(sep, '/');
  }

  private hashOf(file: string): string {
    const bytes = readInputFile(file, LARGEST_FILE);
    const isText = TEXT_FILE.test(file) && !this.inputs.has(file);
    return createHash('sha256')
      .update(isText ? decodeText(bytes) : bytes)
      .digest('hex');
  }
}

/** The absolute paths of the input files that `action` reads. */
export function filesReadBy(action: () => void): Set<string> {
  const files = new Set<string>();
  noting(files, action);
  return files;
}
