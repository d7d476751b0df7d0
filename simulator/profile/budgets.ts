/** Judges regions against their budgets. */

import { counted, grouped } from '../support/format';
import type { RegionCost } from './model';
import { onHart } from './words';

/** What is wrong, if the region has a budget and has not kept it. One that was never measured has not. */
export function breachOf(region: RegionCost): string | undefined {
  const { name, budget, count, max, slowestAt, slowestHart, unfinished } = region;
  if (budget === undefined) return undefined;
  const allowed = `its budget of ${counted(budget, 'cycle')}`;
  if (region.passesUnknown) {
    const advice = 'Give the budget to the whole loop around it, or to a function that is not inlined';
    return `region "${name}" cannot be held to ${allowed}: its passes are unknown, since ${region.passesUnknown}. ${advice}.`;
  }
  if (max > budget) {
    const pass = `its slowest pass, from cycle ${grouped(slowestAt)}${onHart(slowestHart)}, took ${grouped(max)}`;
    return `region "${name}" is ${grouped(max - budget)} over ${allowed}: ${pass}`;
  }
  if (unfinished.max > budget) {
    return `region "${name}" is over ${allowed}: a pass had not ended after ${grouped(unfinished.max)}`;
  }
  if (count > 0) return undefined;
  const reason = unfinished.count > 0 ? 'never ended a pass' : 'was never entered';
  return `region "${name}" ${reason}, so ${allowed} is not met`;
}
