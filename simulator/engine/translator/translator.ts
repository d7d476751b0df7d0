/** Decides what to translate and when, and carries the hart's state into and out of translated code. */

import type { Memory } from '../../board/bus';
import { type FloatOperation, floatOperations } from '../../hart/float/operations';
import { addressOfBits, addressOfWords } from '../../support/address';
import { mainMemoryOf, SoftTlbFiller } from '../memory/soft-tlb-filler';
import type { Predecoded } from '../predecoded';
import type { ExtraEntries } from './analysis/explore';
import type { InterpretBlock } from './analysis/graph';
import { treatmentOf } from './analysis/treatment';
import { typeOf } from './emit/expression';
import { CYCLE, cyclesLeft, fuelFor, instructionsUsed, LONGEST_BURST } from './runtime/fuel';
import { HANDED_OVER, type HandoverSite, type RefillRequest } from './runtime/handover';
import { ModuleFactory, type Word } from './runtime/module';
import { LONGEST_TRACED_BURST, Trace, type TracedInstruction } from './runtime/trace';
import { type TranslationUnit, TranslationUnits } from './runtime/translation-units';
import { addToTallies, Workspace } from './runtime/workspace';
import { type TranslatorParts, translate } from './translate';

export interface TranslatorOptions {
  /** How often an instruction is interpreted before its function is translated. */
  readonly threshold: number;
  readonly usesSimd: boolean;
  /** The host memory for translated code, in bytes. It can only lower `CODE_BUDGET`. */
  readonly codeBudget?: number;
  /** Receives every translated instruction after it has run. */
  readonly onTraced?: (traced: TracedInstruction) => void;
}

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
  /** For tests and tuning. */
  readonly statistics = { translations: 0, instructions: 0, evictions: 0 };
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
  /** For the present burst: the cycle at which the fuel runs out, and the instructions completed before it. */
  private burstEnd = 0;
  private retiredBefore = 0;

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
        this.units.callbacks.get(number)(this.burstEnd - left, addressIn(sp), addressIn(target)),
    });
    this.trace = options.onTraced && new Trace(hart.linear, options.onTraced);
    this.softTlbFiller = new SoftTlbFiller(parts, interpreter.port, (cycles) =>
      interpreter.missTlb(this.accessing as Predecoded, cycles),
    );
    // Code that uses the software TLB always checks the shadow bytes, so it stays valid.
    shadow.onGrowth.push(() => parts.mmu.isOn || this.discardAll());
    const cache = parts.caches.instructions;
    if (cache) cache.onEvict = (address) => this.loseLine(address, cache.shape.lineSize);
    interpreter.code.onForget = (instruction) => this.discardContaining(instruction, true);
    interpreter.code.onBreakpointToggled = (instruction) => {
      if (!this.toggled.delete(instruction)) this.toggled.add(instruction);
      if (this.units.entryAt(instruction)) instruction.countdown = 0;
    };
  }

  /** Called for an issued instruction whose countdown has run out. Returns whether the hart has moved on. */
  run(instruction: Predecoded): boolean {
    const { clock, hart, interpreter, timing } = this.parts;
    if (this.toggled.size > 0) this.applyToggles();
    const entry = this.units.entryAt(instruction, interpreter.timingState) ?? this.translateHot(instruction);
    if (!entry || entry.state !== interpreter.timingState || clock.horizon - clock.now <= entry.cyclesToCheck)
      return false;
    if (!instruction.isOpen) return false;
    const started = clock.now + hart.retired;
    this.refuel();
    const outcome = addressIn(entry.unit.module.enter(entry.label));
    if (outcome === HANDED_OVER) return true;
    if (outcome & 1) {
      const site = this.units.siteOf(outcome);
      this.arriveAt(site);
      if (site.isMiss) this.miss(site.unit);
    } else {
      this.settle(0);
      hart.pc = outcome;
      interpreter.timingState = timing.afterJump;
    }
    this.retranslateDue();
    return clock.now + hart.retired > started;
  }

  discardAll(): void {
    for (const unit of this.units.all()) this.discard(unit, false);
  }

  collectCounters(): void {
    for (const counter of this.units.all().flatMap(({ counters }) => counters)) this.workspace.collect(counter);
  }

  private get softTlbMemory(): Memory | undefined {
    return this.parts.mmu.isOn ? mainMemoryOf(this.parts.bus) : undefined;
  }

  /** Translates the function of a hot instruction, unless the interpreter is about to reach an entry anyway. */
  private translateHot(instruction: Predecoded): ReturnType<TranslationUnits['entryAt']> {
    const { units } = this;
    const owner = (): TranslationUnit | undefined =>
      units.containing(instruction).find((each) => each.ownInstructions.has(instruction));
    instruction.countdown = this.options.threshold;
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
    return this.parts.interpreter.steps >= (this.keptUntil.get(unit) as number);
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
      this.statistics.evictions++;
    }
    this.floatOperations ??= floatOperations(this.parts.hart);
    const unit = translate(start, {
      ...this.parts,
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
    this.statistics.translations++;
    const effort = this.options.threshold * unit.instructions.size;
    unit.missBudget = Math.max(this.backoffOf(start), effort * KEPT_FOR.misses);
    this.keptUntil.set(unit, this.parts.interpreter.steps + effort * KEPT_FOR.instructions);
    for (const { instruction } of unit.entries) instruction.countdown = 0;
  }

  private discard(unit: TranslationUnit, backsOff: boolean): void {
    const { start } = unit;
    this.units.remove(unit);
    if (backsOff) this.backoffExponents.set(start, (this.backoffExponents.get(start) ?? 0) + 1);
    const wait = this.backoffOf(start);
    for (const instruction of unit.ownInstructions) {
      if (!instruction.isBreakpoint && !this.units.entryAt(instruction)) instruction.countdown = wait;
    }
  }

  private discardContaining(instruction: Predecoded, backsOff: boolean): void {
    for (const unit of this.units.containing(instruction)) this.discard(unit, backsOff);
  }

  private applyToggles(): void {
    for (const instruction of this.toggled) this.discardContaining(instruction, false);
    this.toggled.clear();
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
    return Math.min(LONGEST_BACKOFF, this.options.threshold * 2 ** (this.backoffExponents.get(start) ?? 0));
  }

  private miss(start: number): void {
    const unit = this.units.startingAt(start);
    if (unit && --unit.missBudget <= 0) this.dueForRetranslation.add(start);
  }

  private retranslateDue(): void {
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
    this.refuel();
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

  private refuel(): void {
    const { clock, hart, timing } = this.parts;
    const longest = Math.floor((this.trace ? LONGEST_TRACED_BURST : LONGEST_BURST) / (timing.mostPerCycle ?? 1));
    const cycles = Math.max(0, Math.min(clock.horizon - clock.now, longest));
    this.burstEnd = clock.now + cycles;
    this.retiredBefore = hart.retired;
    this.workspace.refuel(fuelFor(cycles), this.burstEnd);
  }

  private arriveAt({ address, state, owed, uncounted }: HandoverSite): void {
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
      cycle: this.burstEnd - cyclesLeft(traced),
      retired: this.retiredBefore + instructionsUsed(traced),
    }));
    const fuel = this.workspace.fuel - owed;
    const instructions = instructionsUsed(fuel);
    clock.now = this.burstEnd - cyclesLeft(fuel);
    hart.retired = this.retiredBefore + instructions;
    this.statistics.instructions += instructions;
  }
}
