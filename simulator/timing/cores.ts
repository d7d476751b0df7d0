/** The built-in cores. A core is an instruction set and a timing model. */

import { InputError } from '../support/errors';
import { IDEAL_TIMING } from './ideal';
import ideal from './ideal.core.json';
import type { TimingModel } from './model';
import { type PicoRV32Parameters, PicoRV32Timing } from './picorv32';
import picorv32 from './picorv32.core.json';
import picorv32Small from './picorv32-small.core.json';
import samara from './samara.core.json';

export interface Core {
  readonly name: string;
  readonly description: string;
  readonly isa: string;
  /** Whether loads and stores may be misaligned. If not, they trap. */
  readonly misalignedAccess: boolean;
  readonly timing: { readonly model: 'ideal' } | ({ readonly model: 'picorv32' } & PicoRV32Parameters);
}

export const CORES = [ideal, picorv32, picorv32Small, samara] as readonly Core[];

export function findCore(name: string): Core {
  const core = CORES.find((candidate) => candidate.name === name);
  if (core) return core;
  throw new InputError(`there is no core "${name}". The cores are ${CORES.map((each) => each.name).join(', ')}.`);
}

export function createTimingModel({ timing }: Core): TimingModel {
  return timing.model === 'ideal' ? IDEAL_TIMING : new PicoRV32Timing(timing);
}
