/** Ties a run to the build and the machine that it is of. */

import { createHash } from 'node:crypto';
import { InputError, type Machine, type Settings } from '../simulator';
import { keysOfKind, settingNamed } from '../simulator/machine/settings';
import { unlessRefused } from '../simulator/support/errors';
import { LARGEST_SOURCE, readInputFile } from '../simulator/support/files';
import { statusOf } from '../simulator/support/folders';
import type { RunIdentity, Stamps } from './build-protocol';

/** The settings that shape the machine and name no file. One that does counts by the contents of that. */
const SHAPING_KEYS = keysOfKind('machine').filter((key) => !settingNamed(key).path);

/** `files` are those that the machine was made from. A program is its code and data, so a new comment does not make another. */
export function identityOf(machine: Machine, settings: Settings, files: readonly string[]): RunIdentity {
  const program = createHash('sha256');
  for (const { entry, segments } of machine.programs.map((each) => each.imageAt(0))) {
    program.update(`${entry}`);
    for (const { address, size, bytes } of segments) program.update(` ${address} ${size} `).update(bytes);
  }
  const { core, board, harts } = machine;
  const effective: Settings = { ...settings, harts };
  const values = [core.name, board.name, ...SHAPING_KEYS.map((key) => effective[key])];
  const hardware = createHash('sha256').update(JSON.stringify(values));
  for (const file of files.toSorted())
    hardware.update(unlessRefused(() => readInputFile(file, 4 * LARGEST_SOURCE)) ?? '');
  return { program: program.digest('hex'), machine: hardware.digest('hex') };
}

/** A cycle of one run names no place in another. */
export function checkSameRun(identity: RunIdentity, expected: RunIdentity | undefined): void {
  if (expected === undefined) return;
  const { program, machine } = expected;
  if (program === identity.program && machine === identity.machine) return;
  const what = machine === identity.machine ? 'program' : 'core, the board or a description of instructions';
  throw new InputError(
    `the ${what} has changed since that run, so its cycles cannot be found again. Run it again first.`,
  );
}

export function stampsOf(files: Iterable<string>): Stamps {
  return Object.fromEntries(Array.from(files, (file) => [file, statusOf(file)?.mtimeMs ?? 0]));
}
