/** Decides which code becomes a translation unit, how much a unit takes in, and when it is made again. */

import type { TimingState } from '../../timing/model';
import type { CodeCache } from '../code-cache';
import type { Predecoded } from '../predecoded';
import { type Exploration, type ExtraEntries, explore, type Scope, type Target } from './analysis/explore';
import type { TranslationUnit, TranslationUnits } from './runtime/translation-units';

/** The numbers depend on what runs the code that no unit holds. */
export interface Policy {
  /** Translating an instruction costs about as much as running it this many times. */
  readonly threshold: number;
  /** A unit takes in the instructions that have run at least this share of the threshold. */
  readonly warmShare: number;
  /** Compile time grows faster than size, and the passes over the graph recurse. */
  readonly mostBlocks: number;
  /** The misses before a unit is made again, as a share of the threshold for each of its instructions. */
  readonly missShare: number;
  /** Whether going from unit to unit is cheap, so that a large function is better made of many. */
  readonly splits: boolean;
}

export const POLICIES = {
  interpreted: { threshold: 1000, warmShare: 0, mostBlocks: 1500, missShare: 1 / 64, splits: false },
  threaded: { threshold: 4000, warmShare: 1 / 32, mostBlocks: 800, missShare: 1 / 64, splits: true },
} as const satisfies Record<string, Policy>;

/** A unit that is to grow first waits for this share of the threshold in interpreted instructions, for each of its own. */
const GROWTH_SHARE = 1 / 8;
/** A unit that starts in mid-function repeats other units' code until it has this many blocks. */
const MOST_REPEATED = 500;
/** In bytes. */
const NEAR = 128;
/** How far back the start of a function is looked for, in bytes. */
const LONGEST_FUNCTION = 8192;
const LONGEST_BACKOFF = 2 ** 29;

export interface SelectionParts {
  readonly code: CodeCache;
  readonly units: TranslationUnits;
  /** In place of the policy's. */
  readonly threshold: number | undefined;
  /** Makes the unit that starts at an address, in place of any earlier one. */
  translate(start: number): void;
  /** Brings an instruction's counts up to date. */
  collect(instruction: Predecoded): void;
  /** The instructions that the JavaScript interpreter has run. */
  interpreted(): number;
}

export class Selection {
  threshold = 0;
  private policy: Policy = POLICIES.interpreted;
  private readonly extraEntries: ExtraEntries = new Map();
  /** The indirect jumps that lead to more code than a unit can hold, such as that of a large `switch`. No unit follows them. */
  private readonly wideJumps = new WeakSet<Predecoded>();
  /** The count of interpreted instructions from which each unit may be replaced by a larger one. */
  private readonly keptUntil = new WeakMap<TranslationUnit, number>();
  /** How often each function's unit has been replaced, or its code has changed. Each time doubles the next back-off. */
  private readonly backoffExponents = new Map<number, number>();

  constructor(private readonly parts: SelectionParts) {
    this.use(POLICIES.interpreted);
  }

  use(policy: Policy): void {
    this.policy = policy;
    this.threshold = this.parts.threshold ?? policy.threshold;
    this.parts.code.firstCountdown = this.threshold;
  }

  /** To be called for an instruction whose countdown has run out, and that no unit can be entered at. */
  translateHot(instruction: Predecoded, state: TimingState): void {
    if (this.policy.splits) this.translateAround(instruction, state);
    else this.translateFunction(instruction);
  }

  explore(start: number, target: Target): Exploration {
    const { wideJumps } = this;
    const run = (): Exploration => explore(start, this.scopeOf(start), target);
    let exploration = run();
    if (exploration.cuts.length > 0 && this.policy.splits) {
      const isNew = (jump: Predecoded): boolean =>
        jump.targets !== undefined && jump.flow.linksIn === undefined && !wideJumps.has(jump);
      const jumps = [...exploration.instructions].filter(isNew);
      for (const jump of jumps) wideJumps.add(jump);
      if (jumps.length > 0) exploration = run();
    }
    for (const { address, state } of exploration.cuts) this.addExtraEntry(address, state);
    return exploration;
  }

  noteAdded(unit: TranslationUnit): void {
    const { threshold, policy } = this;
    const effort = threshold * unit.instructions.size;
    unit.missBudget = Math.max(this.backoffOf(unit.start), effort * policy.missShare);
    this.keptUntil.set(unit, this.parts.interpreted() + effort * GROWTH_SHARE);
    if (policy.splits) this.countDownFrom(threshold, unit.instructions);
    for (const { instruction } of unit.entries) instruction.countdown = 0;
  }

  noteRemoved({ start, ownInstructions }: TranslationUnit, backsOff: boolean): void {
    if (backsOff) this.backoffExponents.set(start, (this.backoffExponents.get(start) ?? 0) + 1);
    this.countDownFrom(this.backoffOf(start), ownInstructions);
  }

  /** To be called when all units have been discarded for their size. */
  forgetEntries(): void {
    this.extraEntries.clear();
  }

  /** Translates the function if that reaches the instruction, and otherwise starts a unit at the instruction. */
  private translateAround(instruction: Predecoded, state: TimingState): void {
    const { units, translate } = this.parts;
    const { address } = this.functionStart(instruction);
    const isNew = address !== instruction.address && !units.startingAt(address) && !this.ownerOf(instruction);
    if (isNew && this.warmAt(address)) {
      translate(address);
      if (this.ownerOf(instruction)) return;
    }
    this.addExtraEntry(instruction.address, state);
    translate(instruction.address);
    this.countDownFrom(this.backoffOf(instruction.address), [instruction]);
  }

  /** Translates the function, unless the interpreter is about to reach an entry anyway. */
  private translateFunction(instruction: Predecoded): void {
    const { units, translate } = this.parts;
    const covering = instruction.startsFunction ? undefined : this.ownerOf(instruction);
    if (covering) {
      // Translating again helps only if the address has become an extra entry since its unit was made.
      if (this.extraEntries.has(instruction.address) && this.mayReplace(covering)) translate(covering.start);
      return;
    }
    const { address } = this.functionStart(instruction);
    const old = units.startingAt(address);
    const mayReach = address !== instruction.address && !old?.isCut;
    if (mayReach && old && !this.mayReplace(old)) return;
    if (mayReach) translate(address);
    if (!this.ownerOf(instruction) || instruction.startsFunction) {
      instruction.startsFunction = true;
      translate(instruction.address);
    }
  }

  private scopeOf(start: number): Scope {
    const { code, units } = this.parts;
    const { splits, mostBlocks } = this.policy;
    const leaves = splits && !code.known(start)?.startsFunction;
    return {
      otherRoots: leaves ? this.cutsNear(start) : [],
      mostBlocks,
      extraEntries: this.extraEntries,
      known: (address) => code.known(address),
      warmAt: (address) => this.warmAt(address),
      targetsOf: (jump) =>
        this.wideJumps.has(jump) ? undefined : [...(jump.targets ?? [])].filter(([, times]) => times >= this.warmth),
      leavesFor: ({ instruction, state }, blocks) =>
        leaves && blocks > MOST_REPEATED && units.entryAt(instruction, state)?.state === state,
    };
  }

  /** A unit is cut off on several paths at once. One unit goes on from all of them, or each would repeat the others' code. */
  private cutsNear(start: number): number[] {
    const near: number[] = [];
    for (let address = start - NEAR; address <= start + NEAR; address += 2) {
      const instruction = this.extraEntries.has(address) ? this.warmAt(address) : undefined;
      if (instruction && !this.parts.units.entryAt(instruction)) near.push(address);
    }
    return near;
  }

  private get warmth(): number {
    return Math.max(1, Math.floor(this.threshold * this.policy.warmShare));
  }

  private warmAt(address: number): Predecoded | undefined {
    const instruction = this.parts.code.known(address);
    if (instruction) this.parts.collect(instruction);
    return instruction && instruction.executions >= this.warmth ? instruction : undefined;
  }

  private ownerOf(instruction: Predecoded): TranslationUnit | undefined {
    return this.parts.units.containing(instruction).find((unit) => unit.ownInstructions.has(instruction));
  }

  private addExtraEntry(address: number, state: TimingState): void {
    this.extraEntries.set(address, (this.extraEntries.get(address) ?? new Set()).add(state));
  }

  private countDownFrom(count: number, instructions: Iterable<Predecoded>): void {
    for (const instruction of instructions)
      if (!instruction.isBreakpoint && !this.parts.units.entryAt(instruction)) instruction.countdown = count;
  }

  /** The code of a large function first runs bit by bit. Waiting a little saves translating it again for each bit. */
  private mayReplace(unit: TranslationUnit): boolean {
    return this.parts.interpreted() >= (this.keptUntil.get(unit) as number);
  }

  private functionStart(instruction: Predecoded): Predecoded {
    for (let distance = 0; distance < LONGEST_FUNCTION; distance += 2) {
      const earlier = this.parts.code.known(instruction.address - distance);
      if (earlier?.startsFunction) return earlier;
    }
    return instruction;
  }

  private backoffOf(start: number): number {
    return Math.min(LONGEST_BACKOFF, this.threshold * 2 ** (this.backoffExponents.get(start) ?? 0));
  }
}
