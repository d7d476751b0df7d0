/** Gathers the regions of a profile: those that are asked for, marked in comments, or named by a budget or a span. */

import type { Sources } from '../debug/sources';
import type { Machine } from '../machine/machine';
import { InputError } from '../support/errors';
import { nearestNames } from '../support/nearest';
import { type AnchoredRegion, RegionFollower } from './anchors/follow-region';
import type { BudgetedRegion } from './region-cost';
import { listed } from './regions/names';
import { Placer, type Region } from './regions/placer';
import { MOST_REGIONS } from './regions/where';
import type { ProfileSpan } from './span';

export interface RegionOptions {
  readonly regions?: readonly AnchoredRegion[];
  /** Those that the program does not have are left out. */
  readonly optionalRegions?: readonly AnchoredRegion[];
  /** The most cycles that a pass may take, by the name of a region. The name of a function makes that a region. */
  readonly budgets?: ReadonlyMap<string, number>;
  /** By default, from reset until something else stops the run. At its end the run stops, with the reason `profiled`. */
  readonly span?: ProfileSpan | undefined;
  readonly onWarning?: (message: string) => void;
}

export interface ChosenRegion extends BudgetedRegion, Pick<AnchoredRegion, 'anchors'> {
  /** Its name in the options. One that is named by its lines gets another when they have moved. */
  readonly askedAs: string;
}

/** One that is asked for takes the place of a marked one of the same name. */
export function chooseRegions(machine: Machine, sources: Sources, options: RegionOptions): ChosenRegion[] {
  const { regions = [], optionalRegions = [], budgets, span, onWarning = () => {} } = options;
  checkCount(regions.length + optionalRegions.length);
  const placer = new Placer(machine, sources);
  const follower = new RegionFollower(placer.names, sources);
  const chosen = new Map<string, ChosenRegion>();
  const add = (region: Region, askedAs = region.name, anchors?: ChosenRegion['anchors']): void => {
    if (!chosen.has(region.name))
      chosen.set(region.name, { ...region, askedAs, anchors, budget: budgets?.get(askedAs) });
  };
  const request = (asked: AnchoredRegion): void => {
    const followed = follower.follow(asked);
    if (!chosen.has(followed.name)) add(placer.place(followed), asked.name, followed.anchors);
  };

  const twice = regions.find(({ name }, index) => regions.findIndex((other) => other.name === name) < index);
  if (twice) throw new InputError(`region "${twice.name}" is given twice`);
  for (const asked of regions) request(asked);
  for (const region of placer.marked(onWarning)) add(region);
  for (const asked of optionalRegions) {
    try {
      if (asked.anchors?.length || !chosen.has(asked.name)) request(asked);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      onWarning(error.message);
    }
  }
  const named = Array.from(budgets?.keys() ?? [], (name) => ({ name, use: 'a budget' }));
  if (span?.passes) named.push({ name: span.passes.region, use: 'a number of passes' });
  for (const { name, use } of named) {
    if ([...chosen.values()].some(({ askedAs }) => askedAs === name)) continue;
    if (!placer.names.has(name)) {
      const nearest = nearestNames(name, [...chosen.keys(), ...placer.names.allFunctions]);
      const advice = nearest.length > 0 ? `Nearest: ${listed(nearest)}.` : 'Add one with --region.';
      throw new InputError(`there is ${use} for "${name}", but no such region or function. ${advice}`);
    }
    request({ name, where: name });
  }
  checkCount(chosen.size);
  for (const { name, courses } of chosen.values()) {
    if (courses.some(({ isInferred }) => isInferred))
      onWarning(`region "${name}": its source was not found, so its passes are those of the optimised code`);
  }
  return [...chosen.values()];
}

function checkCount(count: number): void {
  if (count > MOST_REGIONS) throw new InputError(`there are ${count} regions; the limit is ${MOST_REGIONS}`);
}
