/** Follows a run from reset, for a profile with call stacks, regions and interrupts. It changes nothing in the run. */

import { Sources } from '../debug/sources';
import { type CodeUnit, UNKNOWN_UNIT } from '../engine/calls/code-unit';
import { Meter } from '../engine/calls/passes';
import type { CallTracker } from '../engine/calls/tracker';
import type { Machine } from '../machine';
import { InputError } from '../support/errors';
import { nearestNames } from '../support/nearest';
import { ProgramMap } from './code-map';
import { customCostsOf } from './custom-cost';
import { MemoryRecorder } from './memory/recorder';
import type { CalledFunction, FullProfile, FunctionCost, InterruptCost, Placed, StackCost } from './model';
import { profileOf } from './profile';
import { costOfRegion, type MeteredRegion } from './region-cost';
import { listed, placeOfFunction } from './regions/names';
import { Placer, type Region } from './regions/placer';
import { MOST_REGIONS, type RegionRequest } from './regions/where';
import { stacksOf, sumByFunction } from './stacks';
import { TaskNames } from './task-names';

export interface ProfilerOptions {
  readonly regions?: readonly RegionRequest[];
  /** Those that the program does not have are left out. */
  readonly optionalRegions?: readonly RegionRequest[];
  /** The most cycles that a pass may take, by the name of a region. The name of a function makes that a region. */
  readonly budgets?: ReadonlyMap<string, number>;
  /** Where to look for the comments that mark regions. By default, around the program. */
  readonly sources?: Sources;
  /** Also follow each load and store, which leaves all the work to the interpreter. */
  readonly memory?: boolean;
  readonly onWarning?: (message: string) => void;
}

export class Profiler {
  private readonly tracker: CallTracker;
  private readonly regions: MeteredRegion[];
  private readonly memory: MemoryRecorder | undefined;

  /** The machine must have been made with `profile: true`, and not have run. */
  constructor(
    private readonly machine: Machine,
    options: ProfilerOptions = {},
  ) {
    const { programs, system } = machine;
    const map = new ProgramMap(programs);
    const placer = new Placer(machine, options.sources ?? new Sources({ program: programs[0].file }));
    this.regions = placeRegions(placer, options).map((region) => ({
      ...region,
      meter: new Meter(system.clock),
      budget: options.budgets?.get(region.name),
    }));
    for (const region of this.regions) map.watch(region, region.meter);
    this.tracker = system.engine.followCalls(map);
    this.memory = options.memory ? new MemoryRecorder(machine, new TaskNames(machine, this.tracker)) : undefined;
    if (this.memory) system.engine.observe(this.memory);
  }

  /** The profile so far. `stop` is what the last run returned. */
  report(stop?: { readonly reason: string }): FullProfile {
    const { machine, tracker } = this;
    const isComplete = stop?.reason === 'exit' || stop?.reason === 'ebreak';
    const flat = profileOf(machine);
    const indices = new Map(flat.functions.map(({ address }, index) => [address, index]));
    const keyOf = (unit: CodeUnit): number | string =>
      (unit.address !== undefined || unit === UNKNOWN_UNIT ? indices.get(unit.address) : undefined) ?? unit.name;
    const custom = customCostsOf(machine);
    const stacks = stacksOf(tracker, machine.cycles, keyOf);
    const sums = sumByFunction(stacks);
    const functions = flat.functions.map((cost, index): CalledFunction => {
      const { name, self, ...rest } = cost;
      const { total = self, calls = 0 } = sums.get(index) ?? {};
      return { name, self, total, calls, ...this.placeOf(cost), ...rest };
    });
    return {
      ...{ version: flat.version, program: machine.programs[0].file, isComplete, seconds: machine.seconds },
      ...flat,
      functions,
      regions: this.regions.map((region) => costOfRegion(region, tracker.stack, machine.cycles, isComplete)),
      interrupts: this.interrupts(stacks, functions),
      stacks,
      custom: custom.length > 0 ? custom : undefined,
      memory: this.memory?.report(),
    };
  }

  private placeOf({ address }: FunctionCost): Placed | undefined {
    if (address === undefined) return undefined;
    const program = this.machine.programs.find(({ symbols }) => symbols.functionAt(address));
    return program && placeOfFunction(program, address);
  }

  private interrupts(stacks: readonly StackCost[], functions: readonly CalledFunction[]): InterruptCost[] {
    const taken = [...this.tracker.interrupts.meters.values()].filter(({ latency }) => latency.count > 0);
    const costs = taken.map(({ name, latency, duration, latestAt, slowestAt }): InterruptCost => {
      const root = stacks.findIndex((stack) => stack.parent < 0 && stack.function === name);
      const handler = root < 0 ? undefined : stacks[root + 1]?.function;
      const { file, line }: Placed = typeof handler === 'number' ? functions[handler] : {};
      return { name, file, line, latency: latency.summary(), duration: duration.summary(), latestAt, slowestAt };
    });
    return costs.sort((a, b) => b.duration.total - a.duration.total);
  }
}

/** One that is asked for takes the place of a marked one of the same name. */
function placeRegions(placer: Placer, options: ProfilerOptions): Region[] {
  const { regions = [], optionalRegions = [], budgets, onWarning = () => {} } = options;
  const checkCount = (count: number): void => {
    if (count > MOST_REGIONS) throw new InputError(`there are ${count} regions; the limit is ${MOST_REGIONS}`);
  };
  checkCount(regions.length + optionalRegions.length);
  const placed = new Map<string, Region>();
  for (const request of regions) {
    if (placed.has(request.name)) throw new InputError(`region "${request.name}" is given twice`);
    placed.set(request.name, placer.place(request));
  }
  for (const region of placer.marked(onWarning)) if (!placed.has(region.name)) placed.set(region.name, region);
  for (const request of optionalRegions) {
    try {
      if (!placed.has(request.name)) placed.set(request.name, placer.place(request));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      onWarning(error.message);
    }
  }
  for (const name of budgets?.keys() ?? []) {
    if (placed.has(name)) continue;
    if (!placer.names.has(name)) {
      const nearest = nearestNames(name, [...placed.keys(), ...placer.names.allFunctions]);
      const advice = nearest.length > 0 ? `Nearest: ${listed(nearest)}.` : 'Add one with --region.';
      throw new InputError(`there is a budget for "${name}", but no such region or function. ${advice}`);
    }
    placed.set(name, placer.place({ name, where: name }));
  }
  checkCount(placed.size);
  return [...placed.values()];
}
