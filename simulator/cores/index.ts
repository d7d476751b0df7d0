/** The list of the built-in cores, and what follows from it. A core is an instruction set and a timing model. */

import { addVendorExtension } from '../isa/standard';
import type { TimingModel } from '../timing/model';
import { Storage } from '../timing/routine';
import type { PipelineParameters } from '../timing/settings';
import type { TlbShapes } from '../timing/tlb-shape';
import application from './application/application.core.json';
import type { CoreEnergy } from './core-energy';
import type { CoreFamily, InterruptScheme, TimingKind } from './family';
import fe310 from './fe310/fe310.core.json';
import { GENERIC } from './generic';
import { HAZARD3 } from './hazard3';
import { PICORV32 } from './picorv32';
import samara from './samara/samara.core.json';

/** For a core that is a file and nothing more. */
const fileOnly = (core: object): CoreFamily => ({ cores: [core] });

const FAMILIES = [GENERIC, PICORV32, fileOnly(samara), HAZARD3, fileOnly(fe310), fileOnly(application)] as const;

type TimingsOf<Family> =
  Family extends CoreFamily<infer Timings, infer _Schemes>
    ? { [Name in keyof Timings]: { readonly model: Name } & Timings[Name] }[keyof Timings]
    : never;

type SchemesOf<Families> = Families extends readonly [CoreFamily<infer _Timings, infer Schemes>, ...infer Others]
  ? Readonly<Partial<Schemes>> & SchemesOf<Others>
  : unknown;

/** The members of a board that choose an interrupt controller in place of the standard one. */
export type InterruptSettings = SchemesOf<typeof FAMILIES>;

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
  readonly timing: TimingsOf<(typeof FAMILIES)[number]>;
}

export const CORES = FAMILIES.flatMap(({ cores }) => cores) as readonly Core[];

/** @internal By their names in `timing.model`. */
export const TIMING_KINDS: Readonly<Record<string, TimingKind<object>>> = Object.assign(
  {},
  ...FAMILIES.map(({ timings }) => timings),
);

/** @internal By the member of a board file that chooses each. */
export const INTERRUPT_SCHEMES: Readonly<Record<string, InterruptScheme<unknown>>> = Object.assign(
  {},
  ...FAMILIES.map(({ interruptSchemes }) => interruptSchemes),
);

for (const [member, { extension }] of Object.entries(INTERRUPT_SCHEMES))
  if (extension)
    addVendorExtension(extension.name, extension.source, `these instructions come with "${member}" in a board file`);

/** @internal A predictor keeps its state in `storage`. */
export function createTimingModel({ timing }: Core, storage = new Storage(0)): TimingModel {
  return TIMING_KINDS[timing.model].create(timing, storage);
}

/** @internal A model that has caches names them as the pipeline does. */
export function cachesOf({ timing }: Core): Pick<PipelineParameters, 'instructionCache' | 'dataCache'> {
  const { instructionCache, dataCache } = timing as PipelineParameters;
  return { instructionCache, dataCache };
}

/** @internal The interrupt controller that a board chooses, if it is not the standard one. */
export function interruptSchemeOf(
  board: InterruptSettings,
): { readonly scheme: InterruptScheme<unknown>; readonly settings: unknown } | undefined {
  const [chosen] = Object.entries(board).filter(([key, value]) => value && Object.hasOwn(INTERRUPT_SCHEMES, key));
  return chosen && { scheme: INTERRUPT_SCHEMES[chosen[0]], settings: chosen[1] };
}
