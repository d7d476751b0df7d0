/** What a profile holds. As JSON this is the format of a saved one, and the views read nothing else. */

import type { Phase } from '../board/phases';
import type { StallReason } from '../timing/stalls';
import type { Anchor } from './anchors/fingerprint';
import type { Summary } from './calls/distribution';

export type { Histogram, Summary } from './calls/distribution';

/** The function and the file of code that has no symbol or no line. Its line is 0. */
export const UNKNOWN = '(unknown)';

/** Every cycle beyond one for each instruction, by its reason. */
export type StallCycles = Readonly<Record<StallReason, number>>;

/** A line of source, where there is one. */
export interface Placed {
  readonly file?: string;
  readonly line?: number;
}

/** The misses of the first-level TLBs, and those that also missed the second. Their cycles are `stalls.tlbMiss`. */
export interface TlbMisses {
  readonly fetch: number;
  readonly data: number;
  readonly walks: number;
}

/** An estimate: the sum of each count times its price. */
export interface EnergyUse {
  readonly picojoules: number;
  /** By the name of each priced event that happened. */
  readonly counts: Readonly<Record<string, number>>;
}

export interface Energy extends EnergyUse {
  readonly isEstimate: true;
  /** Where the prices come from, in the words of the core file and the board file. */
  readonly sources: readonly string[];
  /** In picojoules, by the name of each event. */
  readonly prices: Readonly<Record<string, number>>;
}

/** A hart's cycles on one device. `transferring` are the device's own, which pass beside the hart's. */
export interface DeviceTime extends Readonly<Record<Phase, number>> {
  readonly name: string;
}

/** What is made of counted events. */
export interface EventCosts {
  /** Absent unless the core or the board has prices. */
  readonly energy?: EnergyUse;
  /** Absent unless a device that splits its time was used. */
  readonly devices?: readonly DeviceTime[];
}

export interface FunctionCost extends EventCosts {
  readonly name: string;
  /** Absent for code that has no symbol. On RV64 it is the low 48 bits, as are all addresses here. */
  readonly address?: number;
  /** The cycles spent in its own instructions, with what was inlined into it. */
  readonly self: number;
  readonly instructions: number;
  readonly stalls: StallCycles;
  /** Absent if there were none, as on a line. */
  readonly tlbMisses?: number;
}

export interface LineCost {
  readonly file: string;
  readonly line: number;
  readonly cycles: number;
  readonly instructions: number;
  readonly stalls: StallCycles;
  readonly tlbMisses?: number;
}

/** Both lists have the costliest first, and each adds up to `cycles`. With several harts, all figures are their sums. */
export interface Profile extends EventCosts {
  readonly version: 1;
  readonly core: string;
  readonly board: string;
  readonly cycles: number;
  readonly instructions: number;
  readonly stalls: StallCycles;
  readonly functions: readonly FunctionCost[];
  readonly lines: readonly LineCost[];
  readonly regions: readonly RegionCost[];
  /** Absent if there were none. */
  readonly tlb?: TlbMisses;
  readonly energy?: Energy;
  /** The profile of each hart, if there are several. */
  readonly harts?: readonly Profile[];
  /** In one of those, its number. */
  readonly hart?: number;
}

export interface CalledFunction extends FunctionCost, Placed {
  /** With all that it calls. A recursive call is counted once, and an interrupt not at all. */
  readonly total: number;
  readonly calls: number;
  /** The part of `total` that was spent in `wfi`. Absent if there was none. */
  readonly asleep?: number;
  /** The calls that were under way when the profile began or was cut off, so that `total` has only part of them. */
  readonly cutCalls?: number;
}

/** All the copies of a function that the compiler inlined, with what is inlined into them but not what they call. */
export interface InlinedCost extends Placed {
  readonly name: string;
  readonly cycles: number;
  readonly asleep?: number;
}

/** Why a run ended, unless the program exited with status 0. */
export interface Ending {
  /** `span` is the end of what was to be profiled, `early` an exit before its start, and `stuck` a wait that nothing can end. */
  readonly kind: 'exit' | 'early' | 'span' | 'limit' | 'cancel' | 'stuck' | 'crash';
  readonly text: string;
}

/** One call stack. Parents come before their children. */
export interface StackCost {
  /** The index of the stack without its innermost function, or -1. */
  readonly parent: number;
  /** An index into `functions`, or the name of the hart or the interrupt from which a stack starts. */
  readonly function: number | string;
  readonly self: number;
  readonly calls: number;
  /** The part of `self` that was spent in `wfi`. */
  readonly asleep?: number;
}

/** The figures are those of its passes, without the interrupts and other tasks that came between. */
export interface RegionCost extends Summary, Placed, EventCosts {
  readonly name: string;
  readonly where: string;
  readonly seconds: Readonly<Record<'total' | 'min' | 'mean' | 'max', number>>;
  /** The cycles of those interrupts and tasks, in all passes and in the one that had most. */
  readonly interrupted: { readonly total: number; readonly max: number };
  /** The cycle at which the slowest pass began. */
  readonly slowestAt: number;
  /** Its hart, in the sum of several. */
  readonly slowestHart?: number;
  /** The passes that had not ended when the run did, and the cycles so far of the longest. */
  readonly unfinished: { readonly count: number; readonly max: number };
  readonly budget?: number;
  /** Why its passes cannot be told apart, if so. The totals hold, and `count` and the figures of a pass are 0. */
  readonly passesUnknown?: string;
  /** The part of `total` that is in no counted pass: code that the compiler moved out, and unfinished passes of lines. */
  readonly outside?: number;
  /** For a region of lines whose source was found. With them, a later profile can find its code again. */
  readonly anchors?: readonly Anchor[];
}

/** Its place is that of its handler. */
export interface InterruptCost extends Placed {
  readonly name: string;
  /** From the request to the handler's first instruction. */
  readonly latency: Summary;
  /** From the trap to the return, without the interrupts that came between. */
  readonly duration: Summary;
  /** The cycles at which the longest wait and the longest run began. */
  readonly latestAt: number;
  readonly slowestAt: number;
  /** Their harts, in the sum of several. */
  readonly latestHart?: number;
  readonly slowestHart?: number;
}

/** Its place is in its description. Its cycles include its waits for operands and for memory. */
export interface CustomInstructionCost extends Placed {
  readonly name: string;
  readonly count: number;
  readonly cycles: number;
}

export interface Span {
  readonly address: number;
  readonly size: number;
}

/** Its place is that of the instruction that took it deepest. */
export interface StackUse extends Span, Placed {
  /** Absent if there is only one. */
  readonly hart?: number;
  readonly task: string;
  readonly function: string;
  readonly cycle: number;
  /** The variable that holds it. */
  readonly within?: Span & { readonly name: string };
}

/** Its addresses are physical. */
export interface MemoryUse extends Span {
  readonly name: string;
  readonly touched: number;
  /** The largest ranges that were never touched, by address, with the variables that lie wholly in them. */
  readonly untouched: readonly (Span & { readonly symbols: readonly string[] })[];
}

/** The accesses to one stretch of virtual addresses, over time. */
export interface AccessBand extends Span {
  /** The memory or the device. */
  readonly name: string;
  readonly rowSize: number;
  /** For each row, the variable that it starts in or first meets. */
  readonly labels: readonly string[];
  /** A text for each row, with a character for each column: `.`, `r` for loads, `w` for stores, `b` for both. */
  readonly rows: readonly string[];
}

export interface MemoryProfile {
  readonly loads: number;
  readonly stores: number;
  readonly stacks: readonly StackUse[];
  readonly memories: readonly MemoryUse[];
  /** The time that the bands span. */
  readonly cycles: number;
  readonly columnCycles: number;
  readonly bands: readonly AccessBand[];
}

/** A profile with call stacks. */
export interface FullProfile extends Profile {
  readonly program: string;
  /** With several harts, the time of the one that is furthest. */
  readonly seconds: number;
  /** False if the run was cut off. */
  readonly isComplete: boolean;
  readonly ending?: Ending;
  /** Where counting began, if not at reset. With several harts, the cycles are their sum. */
  readonly start?: { readonly cycle: number; readonly seconds: number };
  /** As `-O2`, if the debug information says. With several levels, that of most cycles comes first. */
  readonly optimization?: string;
  readonly functions: readonly CalledFunction[];
  /** The costliest comes first. Absent if there are none. */
  readonly inlined?: readonly InlinedCost[];
  readonly stacks: readonly StackCost[];
  readonly interrupts: readonly InterruptCost[];
  /** Absent if none ran. */
  readonly custom?: readonly CustomInstructionCost[];
  /** Memory is shared, so the profiles in `harts` have none. */
  readonly memory?: MemoryProfile;
  readonly harts?: readonly FullProfile[];
}

/** One hart's profile, with its own stacks and the accesses of all. Without a hart, or with no other, the whole. */
export function profileOfHart(profile: FullProfile, hart: number | undefined): FullProfile {
  const own = hart === undefined ? undefined : profile.harts?.[hart];
  if (!own) return profile;
  const { memory } = profile;
  return { ...own, memory: memory && { ...memory, stacks: memory.stacks.filter((stack) => stack.hart === hart) } };
}

export function nameOfStack({ functions }: FullProfile, stack: StackCost): string {
  return typeof stack.function === 'string' ? stack.function : functions[stack.function].name;
}

/** For each stack, its cycles with those of all the stacks above it. */
export function totalsOf(stacks: readonly StackCost[]): number[] {
  const totals = stacks.map(({ self }) => self);
  for (let index = stacks.length - 1; index >= 0; index--) {
    if (stacks[index].parent >= 0) totals[stacks[index].parent] += totals[index];
  }
  return totals;
}
