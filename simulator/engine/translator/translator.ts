/** Decides what to translate and when, and carries the hart's state into and out of translated code. */

import type { Memory } from '../../board/bus';
import { type FloatOperation, floatOperations } from '../../hart/float/operations';
import { addressOfBits, addressOfWords } from '../../support/address';
import { Filling, mainMemoryOf } from '../memory/filling';
import type { Predecoded } from '../predecoded';
import type { Landings } from './analysis/explore';
import type { InterpretBlock } from './analysis/graph';
import { treatmentOf } from './analysis/treatment';
import { typeOf } from './emit/expression';
import { CYCLE, cyclesLeft, fuelFor, instructionsUsed, LONGEST_STINT } from './runtime/fuel';
import { ModuleFactory, type Word } from './runtime/module';
import { type Region, Regions } from './runtime/regions';
import { HANDED_OVER, type Site, type Want } from './runtime/site';
import { LONGEST_TRACED_STINT, Trace, type TracedInstruction } from './runtime/trace';
import { addToTallies, Workspace } from './runtime/workspace';
import { type TranslatorParts, translate } from './translate';

export interface TranslatorOptions {
  /** How often an instruction is interpreted before its function is translated. */
  readonly threshold: number;
  readonly usesSimd: boolean;
  /** In bytes. It can only lower the limit. */
  readonly codeBudget?: number;
  /** Receives every translated instruction after it has run. */
  readonly onTraced?: (traced: TracedInstruction) => void;
}

/** When all regions together take more memory than this, they are discarded. There are counters enough for it. */
const CODE_BUDGET = 256 * 2 ** 20;
/** For each of its instructions, a region is kept for this share of the threshold: in interpreted ones, or in misses. */
const KEPT_FOR = { instructions: 1 / 8, misses: 1 / 64 };
/** How far back the start of a function is looked for, in bytes. */
const LONGEST_FUNCTION = 8192;
const LONGEST_WAIT = 2 ** 29;

const addressIn = (word: Word): number => (typeof word === 'number' ? word >>> 0 : addressOfBits(word));

export class Translator {
  /** For tests and tuning. */
  readonly statistics = { translations: 0, instructions: 0, evictions: 0 };
  private readonly modules: ModuleFactory;
  private readonly filling: Filling;
  /** The instruction for which the filter is being filled. */
  private accessing: Predecoded | undefined = undefined;
  private floatOperations: ReadonlyMap<string, FloatOperation> | undefined = undefined;
  private readonly landings: Landings = new Map();
  /** How many instructions must have been interpreted before a region is replaced by a larger one. */
  private readonly keptUntil = new WeakMap<Region, number>();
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
    this.workspace = new Workspace(hart.linear, interpreter.ledger);
    this.regions = new Regions(this.workspace);
    this.modules = new ModuleFactory(hart.linear, this.workspace.fuelOffset, typeOf(hart.isa.xlen), {
      interpret: (outcome) => this.interpret(outcome),
      callback: (number, left, sp, target) =>
        this.regions.callbacks.get(number)(this.stintEnd - left, addressIn(sp), addressIn(target)),
    });
    this.trace = options.onTraced && new Trace(hart.linear, options.onTraced);
    this.filling = new Filling(parts, interpreter.port, (cycles) =>
      interpreter.missTlb(this.accessing as Predecoded, cycles),
    );
    // Code that goes through the filter always looks at the marks.
    guards.onGrowth.push(() => parts.mmu.isOn || this.discardAll());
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
    if (!instruction.isOpen) return false;
    const started = clock.now + hart.retired;
    this.refuel();
    const outcome = addressIn(entry.region.module.enter(entry.label));
    if (outcome === HANDED_OVER) return true;
    if (outcome & 1) {
      const site = this.regions.siteOf(outcome);
      this.arriveAt(site);
      if (site.isMiss) this.miss(site.region);
    } else {
      this.settle(0);
      hart.pc = outcome;
      interpreter.timingState = timing.afterJump;
    }
    this.reviseWorn();
    return clock.now + hart.retired > started;
  }

  discardAll(): void {
    for (const region of this.regions.all()) this.discard(region, false);
  }

  collectCounters(): void {
    for (const counter of this.regions.all().flatMap(({ counters }) => counters)) this.workspace.collect(counter);
  }

  private get filtered(): Memory | undefined {
    return this.parts.mmu.isOn ? mainMemoryOf(this.parts.bus) : undefined;
  }

  /** Translates the function of a hot instruction, unless the interpreter is about to reach an entry anyway. */
  private heat(instruction: Predecoded): ReturnType<Regions['entryAt']> {
    const { regions } = this;
    const owner = (): Region | undefined =>
      regions.containing(instruction).find((each) => each.ownInstructions.has(instruction));
    instruction.countdown = this.options.threshold;
    if (instruction.executions === 0 || treatmentOf(instruction, this.filtered) === 'leave') return undefined;
    const covering = instruction.startsFunction ? undefined : owner();
    if (covering) {
      // The place has become a landing since its region was made.
      if (!this.landings.has(instruction.address) || !this.isRipe(covering)) return undefined;
      this.translate(covering.start);
    } else {
      const { address } = this.functionStart(instruction);
      const old = regions.startingAt(address);
      const mayReach = address !== instruction.address && !old?.isCut;
      if (mayReach && old && !this.isRipe(old)) return undefined;
      if (mayReach) this.translate(address);
      if (!owner() || instruction.startsFunction) {
        instruction.startsFunction = true;
        this.translate(instruction.address);
      }
    }
    return regions.entryAt(instruction, this.parts.interpreter.timingState);
  }

  /** A large function is found bit by bit. Waiting a little saves translating it again for each bit. */
  private isRipe(region: Region): boolean {
    return this.parts.interpreter.steps >= (this.keptUntil.get(region) as number);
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
    if (regions.footprint > Math.min(CODE_BUDGET, this.options.codeBudget ?? CODE_BUDGET)) {
      this.discardAll();
      this.landings.clear();
      this.statistics.evictions++;
    }
    this.floatOperations ??= floatOperations(this.parts.hart);
    const region = translate(start, {
      ...this.parts,
      workspace,
      regions,
      trace,
      usesSimd: this.options.usesSimd,
      filtered: this.filtered,
      floatOperations: this.floatOperations,
      tracker: this.parts.interpreter.tracker,
      brake: this.parts.interpreter.brake,
      modules: this.modules,
      landings: this.landings,
      onMiss: (missed) => this.miss(missed),
      hasLostLine: this.evicted.has(start),
    });
    regions.add(region);
    this.statistics.translations++;
    const effort = this.options.threshold * region.instructions.size;
    region.patience = Math.max(this.patienceWith(start), effort * KEPT_FOR.misses);
    this.keptUntil.set(region, this.parts.interpreter.steps + effort * KEPT_FOR.instructions);
    for (const { instruction } of region.entries) instruction.countdown = 0;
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
    if (this.regions.trustingLines === 0) return;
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
    if (region && --region.patience <= 0) this.worn.add(start);
  }

  private reviseWorn(): void {
    if (this.worn.size === 0) return;
    for (const start of this.worn) if (this.regions.startingAt(start)) this.translate(start);
    this.worn.clear();
  }

  private interpret(outcome: number): number {
    const { interpreter } = this.parts;
    const site = this.regions.siteOf(outcome);
    const { generation } = this.regions;
    if (site.want) return Number(this.grant(site.want, site.owed) && generation === this.regions.generation);
    const { position, next } = site.interpreted as InterpretBlock;
    this.arriveAt(site);
    const following = interpreter.step(position.instruction);
    const isAsPresumed = following === next.instruction && following.isOpen && interpreter.timingState === next.state;
    if (!isAsPresumed || generation !== this.regions.generation) return 0;
    this.refuel();
    return 1;
  }

  /** Returns whether translated code has what it wants, and time enough to go on. */
  private grant({ instruction, reach, access }: Want, owed: number): boolean {
    const { interpreter, clock, hart } = this.parts;
    const { workspace } = this;
    const spare = cyclesLeft(workspace.fuel - owed) - reach;
    const before = clock.now;
    if (access) {
      const index = workspace.scratchOffset / 4;
      this.accessing = instruction;
      const address = addressOfWords(hart.linear.words[index], hart.linear.words[index + 1]);
      if (!this.filling.fill(address, access, spare)) return false;
    } else {
      if (!instruction.isOpen && !interpreter.fetching.isCurrent(instruction)) return false;
      if (!instruction.isOpen) interpreter.openPages(instruction);
      interpreter.fillLines(instruction);
    }
    // The interpreter has moved the clock, which counts for nothing until the fuel is settled.
    const cycles = clock.now - before;
    clock.now = before;
    workspace.fuel -= CYCLE * cycles;
    return cycles < spare && instruction.isOpen;
  }

  private refuel(): void {
    const { clock, hart, timing } = this.parts;
    const longest = Math.floor((this.trace ? LONGEST_TRACED_STINT : LONGEST_STINT) / (timing.mostPerCycle ?? 1));
    const cycles = Math.max(0, Math.min(clock.horizon - clock.now, longest));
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
    interpreter.ledger?.addCharges(uncounted, 1, false);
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
