/** The translation units that exist: where they can be entered, what they were made from, and which calls which. */

import { Slots } from '../../../support/slots';
import type { TimingState } from '../../../timing/model';
import type { Predecoded } from '../../predecoded';
import type { Callback } from '../emit/calls';
import { type HandoverSite, NOT_TRANSLATED } from './handover';
import type { UnitModule } from './module';
import type { Counter, Workspace } from './workspace';

export interface Entry {
  readonly unit: TranslationUnit;
  readonly instruction: Predecoded;
  readonly label: number;
  readonly state: TimingState;
  /** The entry may be used only with more cycles than this before the horizon. */
  readonly cyclesToCheck: number;
}

export interface TranslationUnit {
  readonly start: number;
  readonly module: UnitModule;
  /** All instructions that the unit was made from, and those of them that are not inlined. */
  readonly instructions: ReadonlySet<Predecoded>;
  readonly ownInstructions: ReadonlySet<Predecoded>;
  readonly entries: Entry[];
  readonly checksLines: boolean;
  readonly callees: readonly number[];
  readonly outcomes: readonly number[];
  readonly callbacks: readonly number[];
  readonly counters: readonly Counter[];
  /** The size of the unit's WebAssembly. */
  readonly bytes: number;
  /** The unit ends at the size limit, and not where its function does. */
  readonly isCut: boolean;
  /** The misses that the unit may still have before it is translated again. */
  missBudget: number;
}

const FIRST_OUTCOME = NOT_TRANSLATED + 2;

export class TranslationUnits {
  /** Changes whenever a unit is removed. */
  generation = 0;
  /** The host memory that all units take, by `footprintOf`. */
  footprint = 0;
  /** The number of units that assume all their lines to be in the instruction cache. */
  assumingCached = 0;
  readonly callbacks = new Slots<Callback>();
  private readonly byStart = new Map<number, TranslationUnit>();
  private readonly byInstruction = new Map<Predecoded, TranslationUnit[]>();
  private readonly callers = new Map<number, Set<TranslationUnit>>();
  /** An instruction can have an entry for each unit and timing state. */
  private readonly entries = new Map<Predecoded, Entry[]>();
  private readonly sites = new Slots<HandoverSite>();

  constructor(private readonly workspace: Workspace) {}

  all(): TranslationUnit[] {
    return [...this.byStart.values()];
  }

  startingAt(address: number): TranslationUnit | undefined {
    return this.byStart.get(address);
  }

  containing(instruction: Predecoded): readonly TranslationUnit[] {
    return this.byInstruction.get(instruction) ?? [];
  }

  /** The entry for that timing state if there is one, or else any entry at the instruction. */
  entryAt(instruction: Predecoded, state?: TimingState): Entry | undefined {
    const entries = this.entries.get(instruction);
    if (!entries) return undefined;
    for (const entry of entries) if (entry.state === state) return entry;
    return entries[0];
  }

  /** Returns the odd outcome that stands for the site. */
  addSite(site: HandoverSite): number {
    return 2 * this.sites.add(site) + FIRST_OUTCOME;
  }

  siteOf(outcome: number): HandoverSite {
    return this.sites.get((outcome - FIRST_OUTCOME) >> 1);
  }

  add(unit: TranslationUnit): void {
    this.byStart.set(unit.start, unit);
    this.footprint += footprintOf(unit);
    if (!unit.checksLines) this.assumingCached++;
    for (const instruction of unit.instructions) addTo(this.byInstruction, instruction, unit);
    for (const entry of unit.entries) addTo(this.entries, entry.instruction, entry);
    unit.callees.forEach((callee, slot) => {
      this.callers.set(callee, (this.callers.get(callee) ?? new Set()).add(unit));
      unit.module.link(slot, this.byStart.get(callee)?.module);
    });
    this.linkCallers(unit.start);
  }

  remove(unit: TranslationUnit): void {
    this.generation++;
    this.byStart.delete(unit.start);
    this.footprint -= footprintOf(unit);
    if (!unit.checksLines) this.assumingCached--;
    for (const instruction of unit.instructions) removeFrom(this.byInstruction, instruction, unit);
    for (const entry of unit.entries) removeFrom(this.entries, entry.instruction, entry);
    for (const callee of unit.callees) this.callers.get(callee)?.delete(unit);
    this.linkCallers(unit.start);
    for (const outcome of unit.outcomes) this.sites.release((outcome - FIRST_OUTCOME) >> 1);
    for (const callback of unit.callbacks) this.callbacks.release(callback);
    for (const counter of unit.counters) this.workspace.release(counter);
  }

  private linkCallers(start: number): void {
    for (const caller of this.callers.get(start) ?? []) {
      caller.module.link(caller.callees.indexOf(start), this.byStart.get(start)?.module);
    }
  }
}

/** Adds at the front, so the newest member comes first. */
function addTo<Member>(lists: Map<Predecoded, Member[]>, instruction: Predecoded, member: Member): void {
  if (!lists.get(instruction)?.unshift(member)) lists.set(instruction, [member]);
}

function removeFrom<Member>(lists: Map<Predecoded, Member[]>, instruction: Predecoded, member: Member): void {
  const others = (lists.get(instruction) ?? []).filter((other) => other !== member);
  if (others.length > 0) lists.set(instruction, others);
  else lists.delete(instruction);
}

/** In bytes, fitted to resident memory on x86-64: a module's fixed part, its code in both of V8's tiers, and our records of it. */
function footprintOf({ bytes, instructions, outcomes, callbacks, counters }: TranslationUnit): number {
  return 65_536 + 8 * bytes + 640 * (instructions.size + outcomes.length + callbacks.length + counters.length);
}
