/** Decides what to translate and when, and carries the hart's state into and out of translated code. */

import type { Predecoded } from '../predecoded';
import type { Callback } from './emit-calls';
import { HANDED_OVER, type Site } from './emit-region';
import { cyclesLeft, fuelFor, instructionsUsed, LONGEST_STINT } from './fuel';
import type { InterpretBlock } from './graph';
import type { HostFunctions } from './module';
import { type Region, Regions } from './regions';
import { LONGEST_TRACED_STINT, Trace, type TracedInstruction } from './trace';
import { type TranslatorParts, translate } from './translate';
import { treatmentOf } from './treatment';
import { addToTallies, Workspace } from './workspace';

export interface TranslatorOptions {
  /** How often an instruction is interpreted before its function is translated. */
  readonly threshold: number;
  readonly usesSimd: boolean;
  /** Receives every translated instruction after it has run. */
  readonly onTraced?: (traced: TracedInstruction) => void;
}

/** When all regions together are larger than this, they are discarded. It is less than the number of counters. */
const CAPACITY = 400_000;
/** How far back the start of a function is looked for, in bytes. */
const LONGEST_FUNCTION = 8192;
const LONGEST_WAIT = 2 ** 29;

export class Translator {
  /** For tests and tuning. */
  readonly statistics = { translations: 0, instructions: 0 };
  private readonly workspace: Workspace;
  private readonly regions: Regions;
  private readonly trace: Trace | undefined;
  /** How often each function has been translated and found wanting. Each time lengthens the wait for the next. */
  private readonly setbacks = new Map<number, number>();
  /** Regions that have missed too often. They are translated again once no translated code is running. */
  private readonly worn = new Set<number>();
  /** Breakpoints that have come or gone since translated code last ran. One that did both costs nothing. */
  private readonly toggled = new Set<Predecoded>();
  /** The functions whose lines have been evicted from the instruction cache. */
  private readonly evicted = new Set<number>();
  /** The cycle at which the fuel runs out, and the instructions completed when it was filled. */
  private stintEnd = 0;
  private retiredBefore = 0;

  constructor(
    private readonly parts: TranslatorParts,
    private readonly options: TranslatorOptions,
  ) {
    const { hart, interpreter, guards } = parts;
    this.workspace = new Workspace(hart.linear);
    this.regions = new Regions(this.workspace);
    this.trace = options.onTraced && new Trace(hart.linear, options.onTraced);
    guards.onGrowth = () => this.discardAll();
    const cache = parts.caches.instructions;
    if (cache) cache.onEvict = (address) => this.loseLine(address, cache.shape.lineSize);
    interpreter.code.onForget = (instruction) => this.discardContaining(instruction, true);
    interpreter.code.onBreakpointToggled = (instruction) => {
      if (!this.toggled.delete(instruction)) this.toggled.add(instruction);
      if (this.regions.entryAt(instruction)) instruction.countdown = 0;
    };
  }

  /** Called for an issued instruction whose countdown has run out. Returns whether the hart has moved on. */
  run(instruction: Predecoded): boolean {
    const { clock, hart, interpreter, timing } = this.parts;
    if (this.toggled.size > 0) this.applyToggles();
    const entry = this.regions.entryAt(instruction, interpreter.timingState) ?? this.heat(instruction);
    if (!entry || entry.state !== interpreter.timingState || clock.horizon - clock.now <= entry.reach) return false;
    const started = clock.now;
    this.refuel();
    const outcome = entry.region.module.enter(entry.label);
    if (outcome === HANDED_OVER) return true;
    if (outcome & 1) {
      const site = this.regions.siteOf(outcome);
      this.arriveAt(site);
      if (site.isMiss) this.miss(site.start);
    } else {
      this.settle(0);
      hart.pc = outcome >>> 0;
      interpreter.timingState = timing.afterJump;
    }
    this.reviseWorn();
    return clock.now > started;
  }

  discardAll(): void {
    for (const region of this.regions.all()) this.discard(region, false);
  }

  collectCounters(): void {
    for (const counter of this.regions.all().flatMap(({ counters }) => counters)) this.workspace.collect(counter);
  }

  /** Translates the function of a hot instruction, unless the interpreter is about to reach an entry anyway. */
  private heat(instruction: Predecoded): ReturnType<Regions['entryAt']> {
    const { regions } = this;
    const isCovered = (): boolean =>
      regions.containing(instruction).some((each) => each.ownInstructions.has(instruction));
    instruction.countdown = this.options.threshold;
    if (instruction.executions === 0 || treatmentOf(instruction) === 'leave') return undefined;
    if (isCovered() && !instruction.startsFunction) return undefined;
    const start = this.functionStart(instruction);
    if (start.address !== instruction.address) this.translate(start.address);
    if (!isCovered() || instruction.startsFunction) {
      instruction.startsFunction = true;
      this.translate(instruction.address);
    }
    return regions.entryAt(instruction, this.parts.interpreter.timingState);
  }

  private functionStart(instruction: Predecoded): Predecoded {
    for (let distance = 0; distance < LONGEST_FUNCTION; distance += 2) {
      const earlier = this.parts.interpreter.code.known(instruction.address - distance);
      if (earlier?.startsFunction) return earlier;
    }
    return instruction;
  }

  private translate(start: number): void {
    const { regions, workspace, trace } = this;
    const old = regions.startingAt(start);
    if (old) this.discard(old, true);
    if (regions.size > CAPACITY) this.discardAll();
    const callbacks: Callback[] = [];
    const host: HostFunctions = {
      interpret: this.interpret,
      miss: () => this.miss(start),
      callback: (number, left, sp, target) => callbacks[number](this.stintEnd - left, sp >>> 0, target >>> 0),
    };
    const region = translate(start, {
      ...this.parts,
      workspace,
      regions,
      trace,
      usesSimd: this.options.usesSimd,
      tracker: this.parts.interpreter.tracker,
      host,
      callbacks,
      hasLostLine: this.evicted.has(start),
    });
    regions.add(region);
    this.statistics.translations++;
    for (const instruction of region.entries.keys()) instruction.countdown = 0;
  }

  private discard(region: Region, isSetback: boolean): void {
    const { start } = region;
    this.regions.remove(region);
    if (isSetback) this.setbacks.set(start, (this.setbacks.get(start) ?? 0) + 1);
    const wait = this.patienceWith(start);
    for (const instruction of region.ownInstructions) {
      if (!instruction.isBreakpoint && !this.regions.entryAt(instruction)) instruction.countdown = wait;
    }
  }

  private discardContaining(instruction: Predecoded, isSetback: boolean): void {
    for (const region of this.regions.containing(instruction)) this.discard(region, isSetback);
  }

  private applyToggles(): void {
    for (const instruction of this.toggled) this.discardContaining(instruction, false);
    this.toggled.clear();
  }

  private loseLine(start: number, size: number): void {
    for (let address = start - 2; address < start + size; address += 2) {
      const instruction = this.parts.interpreter.code.known(address);
      for (const region of instruction ? this.regions.containing(instruction) : []) {
        if (region.checksLines) continue;
        this.evicted.add(region.start);
        this.discard(region, false);
      }
    }
  }

  private patienceWith(start: number): number {
    return Math.min(LONGEST_WAIT, this.options.threshold * 2 ** (this.setbacks.get(start) ?? 0));
  }

  private miss(start: number): void {
    const region = this.regions.startingAt(start);
    if (region && ++region.misses >= this.patienceWith(start)) this.worn.add(start);
  }

  private reviseWorn(): void {
    if (this.worn.size === 0) return;
    for (const start of this.worn) if (this.regions.startingAt(start)) this.translate(start);
    this.worn.clear();
  }

  private readonly interpret = (outcome: number): number => {
    const { interpreter } = this.parts;
    const site = this.regions.siteOf(outcome);
    const { position, next } = site.interpreted as InterpretBlock;
    const { generation } = this.regions;
    this.arriveAt(site);
    const following = interpreter.step(position.instruction);
    const isAsPresumed = following === next.instruction && interpreter.timingState === next.state;
    if (!isAsPresumed || generation !== this.regions.generation) return 0;
    this.refuel();
    return 1;
  };

  private refuel(): void {
    const { clock, hart } = this.parts;
    const cycles = Math.max(0, Math.min(clock.horizon - clock.now, this.trace ? LONGEST_TRACED_STINT : LONGEST_STINT));
    this.stintEnd = clock.now + cycles;
    this.retiredBefore = hart.retired;
    this.workspace.refuel(fuelFor(cycles), this.stintEnd);
  }

  private arriveAt({ address, state, owed, uncounted }: Site): void {
    const { hart, interpreter, isProfiled } = this.parts;
    this.settle(owed);
    hart.pc = address;
    interpreter.timingState = state;
    if (isProfiled) addToTallies(uncounted, 1);
  }

  /** Brings the clock and the instruction count up to the fuel. */
  private settle(owed: number): void {
    const { clock, hart } = this.parts;
    this.trace?.drain((traced) => ({
      cycle: this.stintEnd - cyclesLeft(traced),
      retired: this.retiredBefore + instructionsUsed(traced),
    }));
    const fuel = this.workspace.fuel - owed;
    const instructions = instructionsUsed(fuel);
    clock.now = this.stintEnd - cyclesLeft(fuel);
    hart.retired = this.retiredBefore + instructions;
    this.statistics.instructions += instructions;
  }
}
