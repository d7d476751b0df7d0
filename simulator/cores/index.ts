/** The built-in cores, and those of `*.core.json` files. A core is an instruction set and a timing model. */

import schema from '../../schemas/core.schema.json';
import { INSTRUCTION_CLASSES } from '../isa/instruction';
import { standardInstructionSet } from '../isa/instruction-set';
import { completeIsa, FULL_ISA } from '../isa/standard';
import { energyOf } from '../support/energy-prices';
import { InputError } from '../support/errors';
import { type Extending, isFileName, merged, readExtending } from '../support/extending';
import { nearestName } from '../support/nearest';
import type { Schema } from '../support/schema';
import type { Overrides } from '../timing/custom';
import { idealTiming } from '../timing/ideal';
import type { TimingModel } from '../timing/model';
import { type PipelineParameters, PipelineTiming } from '../timing/pipeline';
import { Storage } from '../timing/routine';
import type { TlbShapes } from '../timing/tlb-shape';
import { type CoreEnergy, checkEnergy } from './core-energy';
import fe310 from './fe310/fe310.core.json';
import application from './generic/application.core.json';
import fiveStage from './generic/five-stage.core.json';
import ideal from './generic/ideal.core.json';
import hazard3 from './hazard3/hazard3.core.json';
import { Hazard3Timing } from './hazard3/timing';
import picorv32 from './picorv32/picorv32.core.json';
import picorv32Small from './picorv32/picorv32-small.core.json';
import { type PicoRV32Parameters, PicoRV32Timing } from './picorv32/timing';
import samara from './samara/samara.core.json';

export interface Core {
  readonly name: string;
  readonly description: string;
  readonly isa: string;
  /** It has the XLEN of the program, whatever `isa` starts with. */
  readonly eitherXlen?: boolean;
  readonly tlb?: Partial<TlbShapes>;
  /** Whether loads and stores may be misaligned. If not, they trap. */
  readonly misalignedAccess: boolean;
  /** `mcountinhibit` is set at reset. */
  readonly countersStopped?: boolean;
  readonly energy?: CoreEnergy;
  readonly timing:
    | { readonly model: 'ideal' | 'hazard3'; readonly instructions?: Overrides }
    | ({ readonly model: 'picorv32' } & PicoRV32Parameters)
    | ({ readonly model: 'pipeline' } & PipelineParameters);
}

export const CORES = [
  ideal,
  fiveStage,
  picorv32,
  picorv32Small,
  samara,
  hazard3,
  fe310,
  application,
] as readonly Core[];

const USE_A_PIPELINE = 'Extend five-stage or fe310, or set "model" to "pipeline"';

const SETTINGS_OF_MODELS: Record<Core['timing']['model'], readonly string[]> = {
  ideal: ['instructions'],
  hazard3: ['instructions'],
  picorv32: ['barrelShifter', 'fastMultiplier', 'fetchWaitStates', 'dataWaitStates', 'instructions'],
  pipeline: ['stages', 'forwarding', 'writeHazards', 'instructions', 'branches', 'instructionCache', 'dataCache'],
};

/** By its name, or by the path of its file. One that has been found is itself. */
export function findCore(name: string | Core, depth = 0): Core {
  if (typeof name !== 'string') return name;
  if (isFileName(name)) return readCore(readExtending(name, schema as Schema, depth, findCore));
  const core = CORES.find((candidate) => candidate.name === name);
  if (core) return core;
  const names = CORES.map((each) => each.name).join(', ');
  throw new InputError(`there is no core "${name}". The cores are ${names}, or give a .core.json file.`);
}

/** A predictor keeps its state in `storage`. */
export function createTimingModel({ timing }: Core, storage = new Storage(0)): TimingModel {
  switch (timing.model) {
    case 'ideal':
      return idealTiming(timing.instructions);
    case 'hazard3':
      return new Hazard3Timing(storage, timing.instructions);
    case 'picorv32':
      return new PicoRV32Timing(timing);
    case 'pipeline':
      return new PipelineTiming(timing, storage);
  }
}

/** @internal */
export function readCore(file: Extending<Core>): Core {
  const { own, base, name } = file;
  const model = own.timing?.model ?? base?.timing.model ?? 'pipeline';
  const inherited = base?.timing.model === model ? base.timing : model === 'picorv32' ? picorv32.timing : { model };
  const stray = Object.keys(own.timing ?? {}).find(
    (key) => key !== 'model' && !SETTINGS_OF_MODELS[model].includes(key),
  );
  if (stray) {
    const advice = SETTINGS_OF_MODELS.pipeline.includes(stray) ? USE_A_PIPELINE : 'It is for the model picorv32';
    throw file.error(['timing', stray], `the model ${model} has no setting "${stray}". ${advice}`);
  }
  const isa = own.isa ?? base?.isa;
  if (isa === undefined)
    throw file.error([], 'a core needs an "isa", such as "rv32imc", or another core that it "extends"');
  const core = merged<Core>({ description: '', misalignedAccess: false, ...base, timing: inherited }, { ...own, name });
  const complete = file.at(['isa'], () => completeIsa(isa));
  if (core.timing.model === 'pipeline') checkPipeline(core.timing, file);
  else checkOverrides(core.timing, complete, file);
  checkTlbs(core, file);
  checkEnergy(core, file);
  // A file that names its own ISA means its XLEN too.
  const eitherXlen = own.eitherXlen ?? (own.isa === undefined ? base?.eitherXlen : undefined);
  return { ...core, isa: complete, eitherXlen, energy: energyOf(file) };
}

function checkTlbs({ tlb = {} }: Core, file: Extending<Core>): void {
  for (const key of ['instructions', 'data', 'second'] as const) {
    const shape = tlb[key];
    if (!shape) continue;
    const { entries, ways = entries } = shape;
    if (entries === undefined) throw file.error(['tlb', key], '"entries" is missing here');
    if (ways > entries || !Number.isInteger(Math.log2(entries / ways)))
      throw file.error(['tlb', key, 'entries'], 'the entries must be the ways times 1, 2, 4 and so on');
  }
}

/** These models are of one design each, so only the cost of a custom instruction is open. */
function checkOverrides({ model, instructions }: Core['timing'], isa: string, file: Extending<Core>): void {
  if (!instructions) return;
  const mnemonics = standardInstructionSet(isa).instructions.map(({ mnemonic }) => mnemonic);
  const fixed = Object.keys(instructions).find((key) =>
    [...INSTRUCTION_CLASSES, 'csr_write', ...mnemonics].includes(key),
  );
  if (fixed === undefined) return;
  throw file.error(
    ['timing', 'instructions', fixed],
    `the model ${model} takes only custom instructions here, and "${fixed}" is standard. ${USE_A_PIPELINE}`,
  );
}

function checkPipeline({ instructions = {}, branches, ...caches }: PipelineParameters, file: Extending<Core>): void {
  const isPowerOfTwo = (value: number): boolean => Number.isInteger(Math.log2(value));
  if (!isPowerOfTwo(branches?.counters ?? 1))
    throw file.error(['timing', 'branches', 'counters'], '"counters" must be a power of two');
  for (const key of ['instructionCache', 'dataCache'] as const) {
    const cache = caches[key];
    const missing = cache && (['size', 'ways', 'lineSize'] as const).find((member) => cache[member] === undefined);
    if (missing) throw file.error(['timing', key], `"${missing}" is missing here`);
    const sets = cache ? cache.size / cache.ways / cache.lineSize : 2;
    if (sets < 2 || !isPowerOfTwo(sets)) {
      throw file.error(
        ['timing', key, 'size'],
        `the size must be the ways times the line size times 2, 4, 8 and so on, and not times ${sets}`,
      );
    }
  }
  // Any other name may be that of a custom instruction, so only what is close to a known one is taken for a slip.
  const classes: readonly string[] = [...INSTRUCTION_CLASSES, 'csr_write'];
  for (const key of Object.keys(instructions).filter((each) => !classes.includes(each))) {
    const meant = nearestName(key, classes);
    const isKnown = standardInstructionSet(FULL_ISA).instructions.some(({ mnemonic }) => mnemonic === key);
    if (meant && !isKnown)
      throw file.error(['timing', 'instructions', key], `there is no class "${key}"; did you mean "${meant}"?`);
  }
}
