/** Follows a run from reset, for a profile with call stacks, regions and interrupts. It changes nothing in the run. */

import { Sources } from '../debug/sources';
import { type CodeUnit, UNKNOWN_UNIT } from '../engine/calls/code-unit';
import { Meter } from '../engine/calls/passes';
import type { CallTracker } from '../engine/calls/tracker';
import type { Machine } from '../machine';
import { InputError } from '../support/errors';
import { printable } from '../support/format';
import { nearestNames } from '../support/nearest';
import type { Processor } from '../system';
import { ProgramMap } from './code-map';
import { customCostsOf } from './custom-cost';
import { eventCostsOfRegion, strayPrices } from './event-cost';
import { costsOfInterrupts } from './interrupt-cost';
import { MemoryRecorder } from './memory/recorder';
import type { CalledFunction, FullProfile, FunctionCost, Placed, Profile } from './model';
import { countedOn, countFromNow } from './origin';
import { profileOf } from './profile';
import { type BudgetedRegion, closedMeter, costOfRegion, costOnOneOfSeveral } from './region-cost';
import { listed, placeOfFunction } from './regions/names';
import { Placer, type Region } from './regions/placer';
import { MOST_REGIONS, type RegionRequest } from './regions/where';
import { describePasses, type ProfileSpan } from './span';
import { endAfterPasses, endProfile, setAlarmsFor } from './span-control';
import { joinStacks, restartStacks, stacksOf, sumByFunction } from './stacks';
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
  /** By default, from reset until something else stops the run. At its end the run stops, with the reason `profiled`. */
  readonly span?: ProfileSpan | undefined;
  readonly onWarning?: (message: string) => void;
}

/** What follows one hart. It has a meter for each region. */
interface Follower {
  readonly processor: Processor;
  readonly tracker: CallTracker;
  readonly meters: readonly Meter[];
}

export class Profiler {
  private readonly followers: Follower[];
  private readonly regions: BudgetedRegion[];
  private readonly memory: MemoryRecorder | undefined;

  /** The machine must have been made with `profile: true`, and not have run. */
  constructor(
    private readonly machine: Machine,
    options: ProfilerOptions = {},
  ) {
    const { programs, system } = machine;
    const placer = new Placer(machine, options.sources ?? new Sources({ program: programs[0].file }));
    this.regions = placeRegions(placer, options).map((each) => ({ ...each, budget: options.budgets?.get(each.name) }));
    for (const name of strayPrices(machine))
      options.onWarning?.(
        `core "${printable(machine.core.name)}" prices "${printable(name)}", which is no class or instruction of this machine`,
      );
    this.memory = options.memory ? new MemoryRecorder(machine) : undefined;
    this.followers = system.processors.map((processor) => {
      const map = new ProgramMap(programs);
      const meters = this.regions.map(() => new Meter(system.clock));
      for (const [index, region] of this.regions.entries()) map.watch(region, meters[index]);
      const tracker = processor.engine.followCalls(map);
      this.memory?.follow(processor, new TaskNames(machine, processor.hart, tracker));
      return { processor, tracker, meters };
    });
    const { span = {} } = options;
    if (span.after) this.checkRestartable();
    setAlarmsFor(machine, span, () => this.restart());
    if (span.passes) {
      const index = this.regions.findIndex(({ name }) => name === span.passes?.region);
      const meters = this.followers.map((each) => each.meters[index]);
      endAfterPasses(machine, meters, span.passes.count, describePasses(span.passes));
      for (const meter of meters) meter.onDoubt = (doubt) => endInDoubt(machine, this.regions[index].name, doubt);
    }
  }

  /** Forgets all that has been counted. Calls and passes that are under way count as unfinished. */
  restart(): void {
    this.checkRestartable();
    countFromNow(this.machine);
    for (const { processor, tracker, meters } of this.followers) {
      const now = this.machine.system.timeOf(processor.hart.id);
      restartStacks(tracker, processor.hart.linear, now);
      for (const meter of meters) meter.countFrom(now);
      tracker.restartVisits(now);
      for (const meter of tracker.interrupts.meters.values()) meter.clear();
    }
  }

  /** The profile so far. `stop` is what the last run returned. */
  report(stop?: { readonly reason: string }): FullProfile {
    const { machine, followers, regions } = this;
    const { system } = machine;
    const isComplete = stop?.reason === 'exit' || stop?.reason === 'ebreak';
    const closed = followers.map(({ processor, tracker: { stack }, meters }) => {
      const hasExited = isComplete && processor === system.running;
      const standing = { stack, now: system.timeOf(processor.hart.id), isComplete, hasExited };
      return regions.map((region, index) => closedMeter(region, meters[index], standing));
    });
    const { harts, ...flat } = profileOf(machine);
    const metersOf = (index: number): Meter[] => closed.map((meters) => meters[index]);
    const whole = {
      ...this.withCalls(flat, followers, isComplete),
      regions: regions.map((region, index) => ({
        ...costOfRegion(region, metersOf(index)),
        ...eventCostsOfRegion(machine, metersOf(index).entries()),
      })),
      memory: this.memory?.report(),
    };
    if (!harts) return whole;
    return {
      ...whole,
      harts: harts.map((own, id) => ({
        ...this.withCalls(own, [followers[id]], isComplete),
        regions: regions.map((region, index) => ({
          ...costOnOneOfSeveral(region, closed[id][index]),
          ...eventCostsOfRegion(machine, [[id, closed[id][index]]]),
        })),
      })),
    };
  }

  private checkRestartable(): void {
    if (this.memory)
      throw new InputError('a profile of memory starts at reset, and cannot start in the middle of a run');
  }

  private withCalls(flat: Omit<Profile, 'harts'>, followers: readonly Follower[], isComplete: boolean): FullProfile {
    const { programs, system } = this.machine;
    const indices = new Map(flat.functions.map(({ address }, index) => [address, index]));
    const keyOf = (unit: CodeUnit): number | string =>
      (unit.address !== undefined || unit === UNKNOWN_UNIT ? indices.get(unit.address) : undefined) ?? unit.name;
    const processors = followers.map(({ processor }) => processor);
    const trackers = followers.map(({ tracker }) => tracker);
    const times = processors.map(({ hart }) => system.timeOf(hart.id));
    const custom = customCostsOf(this.machine, processors);
    const stacks = joinStacks(trackers.map((tracker, index) => stacksOf(tracker, times[index], keyOf)));
    const sums = sumByFunction(stacks);
    const functions = flat.functions.map((cost, index): CalledFunction => {
      const { name, self, ...rest } = cost;
      const { total = self, calls = 0 } = sums.get(index) ?? {};
      return { name, self, total, calls, ...this.placeOf(cost), ...rest };
    });
    const seconds = Math.max(...processors.map((each) => countedOn(this.machine, [each], 'seconds')));
    return {
      ...{ version: flat.version, program: programs[0].file, isComplete, seconds },
      ...flat,
      functions,
      interrupts: costsOfInterrupts(trackers, stacks, functions),
      stacks,
      custom: custom.length > 0 ? custom : undefined,
    };
  }

  private placeOf({ address }: FunctionCost): Placed | undefined {
    if (address === undefined) return undefined;
    const program = this.machine.programs.find(({ symbols }) => symbols.functionAt(address));
    return program && placeOfFunction(program, address);
  }
}

/** A run that waits for a number of passes might otherwise never end. */
function endInDoubt(machine: Machine, region: string, doubt: string): void {
  machine.system.running.engine.interpreter.brake?.apply();
  endProfile(machine, `as long as the passes of ${region} could be counted (${doubt})`);
}

/** One that is asked for takes the place of a marked one of the same name. */
function placeRegions(placer: Placer, options: ProfilerOptions): Region[] {
  const { regions = [], optionalRegions = [], budgets, span, onWarning = () => {} } = options;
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
  const named = Array.from(budgets?.keys() ?? [], (name) => ({ name, use: 'there is a budget for' }));
  if (span?.passes) named.push({ name: span.passes.region, use: 'there is a number of passes for' });
  for (const { name, use } of named) {
    if (placed.has(name)) continue;
    if (!placer.names.has(name)) {
      const nearest = nearestNames(name, [...placed.keys(), ...placer.names.allFunctions]);
      const advice = nearest.length > 0 ? `Nearest: ${listed(nearest)}.` : 'Add one with --region.';
      throw new InputError(`${use} "${name}", but no such region or function. ${advice}`);
    }
    placed.set(name, placer.place({ name, where: name }));
  }
  checkCount(placed.size);
  for (const { name } of [...placed.values()].filter(({ courses }) => courses.some(({ isInferred }) => isInferred)))
    onWarning(`region "${name}": its source was not found, so its passes are those of the optimised code`);
  return [...placed.values()];
}
