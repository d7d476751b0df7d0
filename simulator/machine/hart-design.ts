/** What all harts of a machine have in common, worked out from its core, its board and its options. */

import type { Board } from '../chips/board';
import { type Core, createTimingModel, interruptSchemeOf, TIMING_KINDS } from '../cores';
import type { InterruptContext, InterruptController } from '../hart/interrupt-controller';
import { StandardInterrupts } from '../hart/standard-interrupts';
import type { InstructionSet } from '../isa/instruction-set';
import { Catalogue } from '../profile/events/catalogue';
import { paddingTo } from '../support/byte-writer';
import type { TimingModel } from '../timing/model';
import { type Prices, RepricedTiming } from '../timing/repriced';
import { Storage } from '../timing/routine';
import { DEFAULT_TLBS, type TlbShapes } from '../timing/tlb-shape';

export interface HartDesign {
  readonly core: Core;
  /** A model holds no state of a hart, so all share one. */
  readonly timing: TimingModel;
  readonly hasWaitStates: boolean;
  readonly tlbs: TlbShapes;
  /** The bytes of a hart's registers, and after them of its branch predictor. */
  readonly stateSize: number;
  /** The addresses of the functions that a what-if has given a price. */
  readonly pricedFunctions: readonly number[];
  /** Absent unless the run is profiled and has events to count. */
  readonly catalogue: Catalogue | undefined;
  createInterrupts(context: InterruptContext): InterruptController;
}

export function hartDesignOf(
  board: Board,
  core: Core,
  isa: InstructionSet,
  { prices, isProfiled }: { readonly prices?: Prices | undefined; readonly isProfiled: boolean },
): HartDesign {
  const registerBytes = isa.stateSize + paddingTo(8, isa.stateSize);
  const storage = new Storage(registerBytes);
  const ofCore = createTimingModel(core, storage);
  // What a what-if puts in place of an instruction or a function has no price in energy.
  const catalogue = isProfiled && !prices ? new Catalogue(core, board) : undefined;
  const chosen = interruptSchemeOf(board);
  return {
    core,
    timing: prices ? new RepricedTiming(ofCore, prices) : ofCore,
    hasWaitStates: !TIMING_KINDS[core.timing.model].ignoresWaitStates,
    tlbs: { ...DEFAULT_TLBS, ...core.tlb },
    stateSize: registerBytes + storage.size,
    pricedFunctions: [...(prices?.functions.keys() ?? [])],
    catalogue: catalogue?.events.length ? catalogue : undefined,
    createInterrupts: (context) => chosen?.scheme.create(context, chosen.settings) ?? new StandardInterrupts(context),
  };
}
