/** The translated regions that exist: where they can be entered, what they were made from, and who calls whom. */

import type { TimingState } from '../../timing/model';
import type { Predecoded } from '../predecoded';
import type { Site } from './emit-region';
import type { RegionModule } from './module';
import type { Counter, Workspace } from './workspace';

export interface Entry {
  readonly region: Region;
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
  /** An instruction can have one for each timing state. */
  readonly entries: Map<Predecoded, readonly Entry[]>;
  readonly checksLines: boolean;
  readonly callees: readonly number[];
  readonly outcomes: readonly number[];
  readonly counters: readonly Counter[];
  misses: number;
}

export class Regions {
  /** Changes whenever a region is removed. */
  generation = 0;
  /** The instructions, sites and counters in all regions. */
  size = 0;
  private readonly byStart = new Map<number, Region>();
  private readonly byInstruction = new Map<Predecoded, Region[]>();
  private readonly callers = new Map<number, Set<Region>>();
  private readonly sites: (Site & { start: number })[] = [];
  private readonly freeOutcomes: number[] = [];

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
    let any: Entry | undefined;
    for (const region of this.containing(instruction)) {
      for (const entry of region.entries.get(instruction) ?? []) {
        if (entry.state === state) return entry;
        any = entry;
      }
    }
    return any;
  }

  /** Returns the odd outcome that stands for the site. The first is kept for `HANDED_OVER`. */
  addSite(site: Site, start: number): number {
    const outcome = this.freeOutcomes.pop() ?? 2 * Math.max(1, this.sites.length) + 1;
    this.sites[outcome >> 1] = { ...site, start };
    return outcome;
  }

  siteOf(outcome: number): Site & { start: number } {
    return this.sites[outcome >> 1];
  }

  add(region: Region): void {
    this.byStart.set(region.start, region);
    this.size += sizeOf(region);
    for (const instruction of region.instructions) {
      this.byInstruction.set(instruction, [region, ...this.containing(instruction)]);
    }
    region.callees.forEach((callee, slot) => {
      this.callers.set(callee, (this.callers.get(callee) ?? new Set()).add(region));
      region.module.link(slot, this.byStart.get(callee)?.module);
    });
    this.linkCallers(region.start);
  }

  remove(region: Region): void {
    this.generation++;
    this.byStart.delete(region.start);
    this.size -= sizeOf(region);
    for (const instruction of region.instructions) {
      const others = this.containing(instruction).filter((other) => other !== region);
      if (others.length > 0) this.byInstruction.set(instruction, others);
      else this.byInstruction.delete(instruction);
    }
    for (const callee of region.callees) this.callers.get(callee)?.delete(region);
    this.linkCallers(region.start);
    for (const outcome of region.outcomes) this.freeOutcomes.push(outcome);
    for (const counter of region.counters) this.workspace.release(counter);
  }

  private linkCallers(start: number): void {
    for (const caller of this.callers.get(start) ?? []) {
      caller.module.link(caller.callees.indexOf(start), this.byStart.get(start)?.module);
    }
  }
}

function sizeOf({ instructions, outcomes, counters }: Region): number {
  return instructions.size + outcomes.length + counters.length;
}
