/** Makes a core of a `*.core.json` file, and refuses one whose settings do not go together. */

import { INSTRUCTION_CLASSES } from '../isa/instruction';
import { standardInstructionSet } from '../isa/instruction-set';
import { completeIsa } from '../isa/standard';
import { markedChecked } from '../support/checked-objects';
import { energyOf } from '../support/energy-prices';
import { InputError } from '../support/errors';
import { type Extending, isFileName, merged, readExtending } from '../support/extending';
import type { Input } from '../support/validation';
import { CORES, type Core, cachesOf, TIMING_KINDS } from '.';
import { checkEnergy } from './core-energy';
import { coreFileSchema } from './core-schema';

type File = Pick<Input, 'error'>;

const USUAL_MODEL = 'pipeline';
const USE_A_PIPELINE = 'Extend five-stage or fe310, or set "model" to "pipeline"';

/** By its name, or by the path of its file. One that has been found is itself. */
export function findCore(name: string | Core, depth = 0): Core {
  if (typeof name !== 'string') return name;
  if (isFileName(name)) return readCore(readExtending(name, coreFileSchema(), depth, findCore));
  const core = CORES.find((candidate) => candidate.name === name);
  if (core) return core;
  const names = CORES.map((each) => each.name).join(', ');
  throw new InputError(`there is no core "${name}". The cores are ${names}, or give a .core.json file.`);
}

/** @internal */
export function readCore(file: Extending<Core>): Core {
  const { own, base, name } = file;
  const model = own.timing?.model ?? base?.timing.model ?? USUAL_MODEL;
  const inherited = base?.timing.model === model ? base.timing : { ...TIMING_KINDS[model].defaults, model };
  checkSettingsOf(model, own.timing ?? {}, file);
  const isa = own.isa ?? base?.isa;
  if (isa === undefined)
    throw file.error([], 'a core needs an "isa", such as "rv32imc", or another core that it "extends"');
  const core = merged<Core>({ description: '', misalignedAccess: false, ...base, timing: inherited }, { ...own, name });
  const complete = file.at(['isa'], () => completeIsa(isa));
  checkCore({ ...core, isa: complete }, file);
  checkEnergy(cachesOf(core), file);
  // A file that names its own ISA means its XLEN too.
  const eitherXlen = own.eitherXlen ?? (own.isa === undefined ? base?.eitherXlen : undefined);
  return markedChecked({ ...core, isa: complete, eitherXlen, energy: energyOf(file) });
}

/** @internal For a core that is complete, and whose members have their types. */
export function checkCore(core: Core, file: File): void {
  const { check } = TIMING_KINDS[core.timing.model];
  if (check) check(core.timing, file);
  else checkOverrides(core.timing, core.isa, file);
  checkTlbs(core, file);
}

function checkSettingsOf(model: string, timing: object, file: File): void {
  const has = (name: string, key: string): boolean => key in TIMING_KINDS[name].settings;
  const stray = Object.keys(timing).find((key) => key !== 'model' && key !== 'instructions' && !has(model, key));
  if (!stray) return;
  const other = Object.keys(TIMING_KINDS).find((name) => has(name, stray));
  const advice = other === USUAL_MODEL ? USE_A_PIPELINE : `It is for the model ${other}`;
  throw file.error(['timing', stray], `the model ${model} has no setting "${stray}". ${advice}`);
}

function checkTlbs({ tlb = {} }: Core, file: File): void {
  for (const key of ['instructions', 'data', 'second'] as const) {
    const shape = tlb[key];
    if (!shape) continue;
    const { entries, ways = entries } = shape;
    if (entries === undefined) throw file.error(['tlb', key], '"entries" is missing here');
    if (ways > entries || !Number.isInteger(Math.log2(entries / ways)))
      throw file.error(['tlb', key, 'entries'], 'the entries must be the ways times 1, 2, 4 and so on');
  }
}

/** A model with no check of its own is of one design, so only the cost of a custom instruction is open. */
function checkOverrides({ model, instructions }: Core['timing'], isa: string, file: File): void {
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
