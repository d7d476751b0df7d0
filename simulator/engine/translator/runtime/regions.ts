/** The translated regions that exist: where they can be entered, what they were made from, and who calls whom. */

import { Slots } from '../../../support/slots';
import type { TimingState } from '../../../timing/model';
import type { Predecoded } from '../../predecoded';
import type { Callback } from '../emit/calls';
import type { RegionModule } from './module';
import { HANDED_OVER, type Site } from './site';
import type { Counter, Workspace } from './workspace';

export interface Entry {
  readonly region: Region;
  readonly instruction: Predecoded;
  readonly label: number;
  readonly state: TimingState;
  /** It may be entered only with more cycles than this before the horizon. */
  readonly reach: number;
}

export interface Region {
  readonly start: number;
  readonly module: RegionModule;
  /** All that it was made from, and the part of that which is its own function. */
  readonly instructions: ReadonlySet<Predecoded>;
  readonly ownInstructions: ReadonlySet<Predecoded>;
  readonly entries: Entry[];
  readonly checksLines: boolean;
  readonly callees: readonly number[];
  readonly outcomes: readonly number[];
  readonly callbacks: readonly number[];
  readonly counters: readonly Counter[];
  /** The length of its WebAssembly. */
  readonly bytes: number;
  /** It ends at the limit of size, and not where its function does. */
  readonly isCut: boolean;
  /** The misses that it may still have before it is translated again. */
  patience: number;
}

const FIRST_OUTCOME = HANDED_OVER + 2;

export class Regions {
  /** Changes whenever a region is removed. */
  generation = 0;
  /** The memory that all regions take, by `footprintOf`. */
  footprint = 0;
  /** How many take it that their lines are in the instruction cache. */
  trustingLines = 0;
  readonly callbacks = new Slots<Callback>();
  private readonly byStart = new Map<number, Region>();
  private readonly byInstruction = new Map<Predecoded, Region[]>();
  private readonly callers = new Map<number, Set<Region>>();
  /** An instruction can have one for each region and timing state. */
  private readonly entries = new Map<Predecoded, Entry[]>();
  private readonly sites = new Slots<Site>();

  constructor(private readonly workspace: Workspace) {}

  all(): Region[] {
    return [...this.byStart.values()];
  }

  startingAt(address: number): Region | undefined {
    return this.byStart.get(address);
  }

  containing(instruction: Predecoded): readonly Region[] {
    return this.byInstruction.get(instruction) ?? [];
  }

  /** One for that state if there is one, or else any. */
  entryAt(instruction: Predecoded, state?: TimingState): Entry | undefined {
    const entries = this.entries.get(instruction);
    if (!entries) return undefined;
    for (const entry of entries) if (entry.state === state) return entry;
    return entries[0];
  }

  /** Returns the odd outcome that stands for the site. */
  addSite(site: Site): number {
    return 2 * this.sites.add(site) + FIRST_OUTCOME;
  }

  siteOf(outcome: number): Site {
    return this.sites.get((outcome - FIRST_OUTCOME) >> 1);
  }

  add(region: Region): void {
    this.byStart.set(region.start, region);
    this.footprint += footprintOf(region);
    if (!region.checksLines) this.trustingLines++;
    for (const instruction of region.instructions) addTo(this.byInstruction, instruction, region);
    for (const entry of region.entries) addTo(this.entries, entry.instruction, entry);
    region.callees.forEach((callee, slot) => {
      this.callers.set(callee, (this.callers.get(callee) ?? new Set()).add(region));
      region.module.link(slot, this.byStart.get(callee)?.module);
    });
    this.linkCallers(region.start);
  }

  remove(region: Region): void {
    this.generation++;
    this.byStart.delete(region.start);
    this.footprint -= footprintOf(region);
    if (!region.checksLines) this.trustingLines--;
    for (const instruction of region.instructions) removeFrom(this.byInstruction, instruction, region);
    for (const entry of region.entries) removeFrom(this.entries, entry.instruction, entry);
    for (const callee of region.callees) this.callers.get(callee)?.delete(region);
    this.linkCallers(region.start);
    for (const outcome of region.outcomes) this.sites.release((outcome - FIRST_OUTCOME) >> 1);
    for (const callback of region.callbacks) this.callbacks.release(callback);
    for (const counter of region.counters) this.workspace.release(counter);
  }

  private linkCallers(start: number): void {
    for (const caller of this.callers.get(start) ?? []) {
      caller.module.link(caller.callees.indexOf(start), this.byStart.get(start)?.module);
    }
  }
}

/** The newest comes first. */
function addTo<Member>(lists: Map<Predecoded, Member[]>, instruction: Predecoded, member: Member): void {
  if (!lists.get(instruction)?.unshift(member)) lists.set(instruction, [member]);
}

function removeFrom<Member>(lists: Map<Predecoded, Member[]>, instruction: Predecoded, member: Member): void {
  const others = (lists.get(instruction) ?? []).filter((other) => other !== member);
  if (others.length > 0) lists.set(instruction, others);
  else lists.delete(instruction);
}

/** In bytes, fitted to resident memory on x86-64: a module's fixed part, its code in both of V8's tiers, and our records of it. */
function footprintOf({ bytes, instructions, outcomes, callbacks, counters }: Region): number {
  return 65_536 + 8 * bytes + 640 * (instructions.size + outcomes.length + callbacks.length + counters.length);
}
