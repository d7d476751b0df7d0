/** Checks what the user types for a sweep, by the rules of `hartbeat sweep`. */

import type { SweepAnswers } from '../../debug-adapter/sweep-protocol';
import { parseRegion } from '../../simulator/profile/regions/where';
import { axesOf } from '../../simulator/sweep/axis-options';
import { countOf } from '../../simulator/sweep/grid';
import { keysOf } from '../../simulator/sweep/parameters';
import { checkedPlan } from '../../simulator/sweep/plan';

export { listParameters } from '../../simulator/sweep/parameters';

/** Throws for a mistake that shows without the program. `macros` are those of the first point, as `NAME=text`. */
export function checkSweep(answers: SweepAnswers): { count: number; macros: string[] } {
  const { axes, define } = axesOf(answers.axes);
  for (const { kind, name } of axes) if (kind === 'parameter') keysOf(name);
  const regions = answers.regions.map(parseRegion);
  checkedPlan({ programs: [''], axes, regions, maxCycles: answers.maxCycles });
  const varied = axes.flatMap(({ kind, name, values }) => (kind === 'define' ? `${name}=${values[0]}` : []));
  return { count: countOf(axes), macros: [...define, ...varied] };
}
