/** Decides what to translate and when, and carries the hart's state into and out of translated code. */

import type { Memory } from '../../board/bus';
import { type FloatOperation, floatOperations } from '../../hart/float/operations';
import { addressOfBits, addressOfWords } from '../../support/address';
import type { TimingState } from '../../timing/model';
import { mainMemoryOf, SoftTlbFiller } from '../memory/soft-tlb-filler';
import type { Predecoded } from '../predecoded';
import type { ExtraEntries } from './analysis/explore';
import type { InterpretBlock } from './analysis/graph';
import { treatmentOf } from './analysis/treatment';
import { typeOf } from './emit/expression';
import { Burst } from './runtime/burst';
import { CYCLE, cyclesLeft } from './runtime/fuel';
import { HANDED_OVER, type HandoverSite, type RefillRequest } from './runtime/handover';
import { ModuleFactory, type Word } from './runtime/module';
import { Trace, type TracedInstruction } from './runtime/trace';
import { type Entry, type TranslationUnit, TranslationUnits } from './runtime/translation-units';
import { addToTallies, Workspace } from './runtime/workspace';
import { type TranslatorParts, translate } from './translate';

export interface TranslatorOptions {
  /** How often an instruction is interpreted before its function is translated. By default, what is quickest. */
  readonly threshold: number | undefined;
  readonly usesSimd: boolean;
  /** The host memory for translated code, in bytes. It can only lower `CODE_BUDGET`. */
  readonly codeBudget?: number;
  /** Receives every translated instruction after it has run. */
  readonly onTraced?: (traced: TracedInstruction) => void;
}

/** What the translator needs from threaded code. */
export interface FirstTier {
  /** The instructions that it has completed. */
  readonly instructions: number;
  /** Brings an instruction's counts up to date. */
  collect(instruction: Predecoded): void;
  /** The unit has been added or removed, with its entries. */
  unitChanged(unit: TranslationUnit, isRemoved: boolean): void;
}

/** Translating an instruction costs about as much as running it this many times, in JavaScript or as threaded code. */
export const THRESHOLDS = { interpreted: 1000, threaded: Number(process.env.TH ?? 5000) };

/**
 * When all units together take more host memory than this, they are discarded. The workspace has enough profile
 * counters for this much code.
 */
const CODE_BUDGET = 256 * 2 ** 20;
/**
 * The least wait before a unit is translated again, as a share of the threshold for each instruction in the unit. A
 * unit that is to grow waits for interpreted instructions, and one that misses waits for misses.
 */
const KEPT_FOR = { instructions: 1 / 8, misses: 1 / 64 };
/** How far back the start of a function is looked for, in bytes. */
const LONGEST_FUNCTION = 8192;
const LONGEST_BACKOFF = 2 ** 29;

const addressIn = (word: Word): number => (typeof word === 'number' ? word >>> 0 : addressOfBits(word));

export class Translator {
  /** How often an instruction is interpreted before its function is translated. */
  threshold = 0;
  /** Absent unless there is threaded code, which runs on the same fuel and enters units by itself. */
  firstTier: FirstTier | undefined = undefined;
  readonly burst: Burst;
  private translations = 0;
  private evictions = 0;
  private readonly modules: ModuleFactory;
  private readonly softTlbFiller: SoftTlbFiller;
  /** The instruction for which the software TLB is being filled. */
  private accessing: Predecoded | undefined = undefined;
  private floatOperations: ReadonlyMap<string, FloatOperation> | undefined = undefined;
  private readonly extraEntries: ExtraEntries = new Map();
  /** The interpreter's count of steps from which each unit may be replaced by a larger one. */
  private readonly keptUntil = new WeakMap<TranslationUnit, number>();
  readonly workspace: Workspace;
  private readonly units: TranslationUnits;
  private readonly trace: Trace | undefined;
  /** How often each function's unit has been replaced, or its code has changed. Each time doubles the next back-off. */
  private readonly backoffExponents = new Map<number, number>();
  /** The units that have used up their miss budget. They are translated again once no translated code is running. */
  private readonly dueForRetranslation = new Set<number>();
  /** Breakpoints that were set or cleared since translated code last ran. One that was both discards nothing. */
  private readonly toggled = new Set<Predecoded>();
  /** The functions whose lines have been evicted from the instruction cache. */
  private readonly evicted = new Set<number>();

  constructor(
    private readonly parts: TranslatorParts,
    private readonly options: TranslatorOptions,
  ) {
    const { hart, interpreter, shadow } = parts;
    this.workspace = new Workspace(hart.linear, interpreter.ledger);
    this.units = new TranslationUnits(this.workspace);
    this.modules = new ModuleFactory(hart.linear, this.workspace.fuelOffset, typeOf(hart.isa.xlen), {
      interpret: (outcome) => this.interpret(outcome),
      callback: (number, left, sp, target) =>
        this.units.callbacks.get(number)(this.burst.end - left, addressIn(sp), addressIn(target)),
    });
    this.trace = options.onTraced && new Trace(hart.linear, options.onTraced);
    this.burst = new Burst(parts.clock, hart, parts.timing, this.workspace, this.trace);
    this.softTlbFiller = new SoftTlbFiller(parts, interpreter.port, (cycles) =>
      interpreter.missTlb(this.accessing as Predecoded, cycles),
    );
    // Code that uses the software TLB always checks the shadow bytes, so it stays valid.
    shadow.onGrowth.push(() => parts.mmu.isOn || this.discardAll());
    const cache = parts.caches.instructions;
    if (cache) cache.onEvict = (address) => this.loseLine(address, cache.shape.lineSize);
    interpreter.code.onForget.push((instruction) => this.discardContaining(instruction, true));
    interpreter.code.onBreakpointToggled.push((instruction) => {
      if (!this.toggled.delete(instruction)) this.toggled.add(instruction);
      if (this.units.entryAt(instruction)) instruction.countdown = 0;
    });
    this.useThreshold(THRESHOLDS.interpreted);
  }

  /** For tests and tuning. `instructions` are those that translation units have completed. */
  get statistics(): { translations: number; instructions: number; evictions: number } {
    const { translations, evictions } = this;
    return { translations, instructions: this.burst.instructions - (this.firstTier?.instructions ?? 0), evictions };
  }

  /** A threshold in the options comes first. */
  useThreshold(threshold: number): void {
    this.threshold = this.options.threshold ?? threshold;
    this.parts.interpreter.code.firstCountdown = this.threshold;
  }

  entryAt(instruction: Predecoded, state: TimingState): Entry | undefined {
    const entry = this.units.entryAt(instruction, state);
    return entry?.state === state ? entry : undefined;
  }

  /** Called by threaded code for an instruction whose countdown has run out. */
  noteHot(instruction: Predecoded): void {
    if (!this.units.entryAt(instruction)) this.translateHot(instruction);
  }

  /** Called for an issued instruction whose countdown has run out. Returns whether the hart has moved on. */
  run(instruction: Predecoded): boolean {
    const { clock, hart, interpreter } = this.parts;
    this.applyToggles();
    const entry = this.units.entryAt(instruction, interpreter.timingState) ?? this.translateHot(instruction);
    if (!entry || entry.state !== interpreter.timingState || clock.horizon - clock.now <= entry.cyclesToCheck)
      return false;
    if (!instruction.isOpen) return false;
    const started = clock.now + hart.retired;
    this.burst.refuel();
    const outcome = addressIn(entry.unit.module.enter(entry.label));
    this.finish(outcome);
    return outcome === HANDED_OVER || clock.now + hart.retired > started;
  }

  /** Puts the hart where a unit's outcome says. */
  finish(outcome: number): void {
    const { hart, interpreter, timing } = this.parts;
    if (outcome === HANDED_OVER) return;
    if (outcome & 1) {
      const site = this.units.siteOf(outcome);
      this.arriveAt(site);
      if (site.isMiss) this.miss(site.unit);
    } else {
      this.burst.settle(0);
      hart.pc = outcome;
      interpreter.timingState = timing.afterJump;
    }
    this.retranslateDue();
  }

  /** To be called before any unit runs. */
  applyToggles(): void {
    if (this.toggled.size === 0) return;
    for (const instruction of this.toggled) this.discardContaining(instruction, false);
    this.toggled.clear();
  }

  discardAll(): void {
    for (const unit of this.units.all()) this.discard(unit, false);
  }

  collectCounters(): void {
    for (const counter of this.units.all().flatMap(({ counters }) => counters)) this.workspace.collect(counter);
  }

  private get interpreted(): number {
    return this.parts.interpreter.steps + (this.firstTier?.instructions ?? 0);
  }

  private get softTlbMemory(): Memory | undefined {
    return this.parts.mmu.isOn ? mainMemoryOf(this.parts.bus) : undefined;
  }

  /** Translates the function of a hot instruction, unless the interpreter is about to reach an entry anyway. */
  private translateHot(instruction: Predecoded): ReturnType<TranslationUnits['entryAt']> {
    const { units } = this;
    const owner = (): TranslationUnit | undefined =>
      units.containing(instruction).find((each) => each.ownInstructions.has(instruction));
    instruction.countdown = this.threshold;
    if (instruction.executions === 0 || treatmentOf(instruction, this.softTlbMemory) === 'leave') return undefined;
    const covering = instruction.startsFunction ? undefined : owner();
    if (covering) {
      // Translating again helps only if the address has become an extra entry since its unit was made.
      if (!this.extraEntries.has(instruction.address) || !this.mayReplace(covering)) return undefined;
      this.translate(covering.start);
    } else {
      const { address } = this.functionStart(instruction);
      const old = units.startingAt(address);
      const mayReach = address !== instruction.address && !old?.isCut;
      if (mayReach && old && !this.mayReplace(old)) return undefined;
      if (mayReach) this.translate(address);
      if (!owner() || instruction.startsFunction) {
        instruction.startsFunction = true;
        this.translate(instruction.address);
      }
    }
    return units.entryAt(instruction, this.parts.interpreter.timingState);
  }

  /** The code of a large function first runs bit by bit. Waiting a little saves translating it again for each bit. */
  private mayReplace(unit: TranslationUnit): boolean {
    return this.interpreted >= (this.keptUntil.get(unit) as number);
  }

  /** The decoded instruction at an address, with its counts up to date. */
  private known(address: number): Predecoded | undefined {
    const instruction = this.parts.interpreter.code.known(address);
    if (instruction) this.firstTier?.collect(instruction);
    return instruction;
  }

  private functionStart(instruction: Predecoded): Predecoded {
    for (let distance = 0; distance < LONGEST_FUNCTION; distance += 2) {
      const earlier = this.parts.interpreter.code.known(instruction.address - distance);
      if (earlier?.startsFunction) return earlier;
    }
    return instruction;
  }

  private translate(start: number): void {
    const { units, workspace, trace } = this;
    const old = units.startingAt(start);
    if (old) this.discard(old, true);
    if (units.footprint > Math.min(CODE_BUDGET, this.options.codeBudget ?? CODE_BUDGET)) {
      this.discardAll();
      this.extraEntries.clear();
      this.evictions++;
    }
    this.floatOperations ??= floatOperations(this.parts.hart);
    const unit = translate(start, {
      ...this.parts,
      known: (address) => this.known(address),
      workspace,
      units,
      trace,
      usesSimd: this.options.usesSimd,
      softTlbMemory: this.softTlbMemory,
      floatOperations: this.floatOperations,
      tracker: this.parts.interpreter.tracker,
      stopFlag: this.parts.interpreter.stopFlag,
      modules: this.modules,
      extraEntries: this.extraEntries,
      onMiss: (missed) => this.miss(missed),
      hasLostLine: this.evicted.has(start),
    });
    units.add(unit);
    this.translations++;
    const effort = this.threshold * unit.instructions.size;
    unit.missBudget = Math.max(this.backoffOf(start), effort * KEPT_FOR.misses);
    this.keptUntil.set(unit, this.interpreted + effort * KEPT_FOR.instructions);
    for (const { instruction } of unit.entries) instruction.countdown = 0;
    this.firstTier?.unitChanged(unit, false);
  }

  private discard(unit: TranslationUnit, backsOff: boolean): void {
    const { start } = unit;
    this.units.remove(unit);
    if (backsOff) this.backoffExponents.set(start, (this.backoffExponents.get(start) ?? 0) + 1);
    const wait = this.backoffOf(start);
    for (const instruction of unit.ownInstructions) {
      if (!instruction.isBreakpoint && !this.units.entryAt(instruction)) instruction.countdown = wait;
    }
    this.firstTier?.unitChanged(unit, true);
  }

  private discardContaining(instruction: Predecoded, backsOff: boolean): void {
    for (const unit of this.units.containing(instruction)) this.discard(unit, backsOff);
  }

  private loseLine(start: number, size: number): void {
    if (this.units.assumingCached === 0) return;
    for (let address = start - 2; address < start + size; address += 2) {
      const instruction = this.parts.interpreter.code.known(address);
      for (const unit of instruction ? this.units.containing(instruction) : []) {
        if (unit.checksLines) continue;
        this.evicted.add(unit.start);
        this.discard(unit, false);
      }
    }
  }

  private backoffOf(start: number): number {
    return Math.min(LONGEST_BACKOFF, this.threshold * 2 ** (this.backoffExponents.get(start) ?? 0));
  }

  private miss(start: number): void {
    const unit = this.units.startingAt(start);
    if (unit && --unit.missBudget <= 0) this.dueForRetranslation.add(start);
  }

  retranslateDue(): void {
    if (this.dueForRetranslation.size === 0) return;
    for (const start of this.dueForRetranslation) if (this.units.startingAt(start)) this.translate(start);
    this.dueForRetranslation.clear();
  }

  private interpret(outcome: number): number {
    const { interpreter } = this.parts;
    const site = this.units.siteOf(outcome);
    const { generation } = this.units;
    if (site.refill) return Number(this.serveRefill(site.refill, site.owed) && generation === this.units.generation);
    const { position, next } = site.interpreted as InterpretBlock;
    this.arriveAt(site);
    const following = interpreter.step(position.instruction);
    const isAsPresumed = following === next.instruction && following.isOpen && interpreter.timingState === next.state;
    if (!isAsPresumed || generation !== this.units.generation) return 0;
    this.burst.refuel();
    return 1;
  }

  /**
   * Fills the software TLB, or opens an instruction's pages and fills its cache lines. Returns whether that succeeded
   * and left enough fuel to reach the next check.
   */
  private serveRefill({ instruction, cyclesToCheck, access }: RefillRequest, owed: number): boolean {
    const { interpreter, clock, hart } = this.parts;
    const { workspace } = this;
    const spare = cyclesLeft(workspace.fuel - owed) - cyclesToCheck;
    const before = clock.now;
    if (access) {
      const index = workspace.scratchOffset / 4;
      this.accessing = instruction;
      const address = addressOfWords(hart.linear.words[index], hart.linear.words[index + 1]);
      if (!this.softTlbFiller.fill(address, access, spare)) return false;
    } else {
      if (!instruction.isOpen && !interpreter.fetching.isCurrent(instruction)) return false;
      if (!instruction.isOpen) interpreter.openPages(instruction);
      interpreter.fillLines(instruction);
    }
    // The interpreter charged the refill to the clock, but in a burst the fuel keeps the time, so the cycles move
    // there.
    const cycles = clock.now - before;
    clock.now = before;
    workspace.fuel -= CYCLE * cycles;
    return cycles < spare && instruction.isOpen;
  }

  private arriveAt({ address, state, owed, uncounted }: HandoverSite): void {
    const { hart, interpreter, isProfiled } = this.parts;
    this.burst.settle(owed);
    hart.pc = address;
    interpreter.timingState = state;
    if (isProfiled) addToTallies(uncounted, 1);
    interpreter.ledger?.addCharges(uncounted, 1, false);
  }
}
