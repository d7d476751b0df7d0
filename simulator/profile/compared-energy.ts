/** The rows about energy in a comparison, which the terminal and the views share. */

import type { Comparison, Series } from './compare';

export const ENERGY_HEADING = 'Energy (estimate)';

/** In picojoules: the whole runs, a pass of each region, and each function, with those that differ most first. */
export function comparedEnergy({ runs, regions, functions }: Comparison): { name: string; values: Series }[] {
  if (!runs.some(({ energy }) => energy)) return [];
  const spread = (values: Series): number =>
    Math.max(...values.map((each) => Math.abs((each ?? 0) - (values[0] ?? 0))));
  const ofFunctions = functions.map(({ name, picojoules = [] }) => ({ name: `function ${name}`, values: picojoules }));
  return [
    { name: 'whole run', values: runs.map(({ energy }) => energy?.picojoules ?? null) },
    ...regions.map(({ name, picojoules = [] }) => ({ name: `region ${name}: each pass`, values: picojoules })),
    ...ofFunctions.sort((a, b) => spread(b.values) - spread(a.values)),
  ];
}

export function comparedSources({ runs }: Comparison): string[] {
  return [...new Set(runs.flatMap(({ energy }) => energy?.sources ?? []))];
}
