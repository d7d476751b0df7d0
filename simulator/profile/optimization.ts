/** Reads the level of optimisation from the options that the compiler noted in the debug information. */

import type { Sources } from '../debug/sources';
import type { Firmware } from '../firmware/firmware';
import type { FunctionCost } from './model';

const DW_AT_PRODUCER = 0x25;
const MOST_FUNCTIONS = 200;
const MOST_LEVELS = 2;

/** Of the code whose source is here, which leaves out libraries. GCC notes its options, and Clang with `-grecord-command-line`. */
export function optimizationOf(
  programs: readonly Firmware[],
  functions: readonly FunctionCost[],
  sources: Sources,
): string | undefined {
  const cycles = new Map<string, number>();
  for (const { address, self } of functions.slice(0, MOST_FUNCTIONS)) {
    const program = programs.find(({ lines }) => address !== undefined && lines.at(address));
    if (!program || address === undefined || !sources.find(program.lines.at(address)?.file ?? '')) continue;
    const level = levelIn(
      program.tolerate(() => program.debugInfo.unitsAt(address)[0]?.root.string(DW_AT_PRODUCER)) ?? '',
    );
    if (level) cycles.set(level, (cycles.get(level) ?? 0) + self);
  }
  const levels = [...cycles].sort(([, one], [, other]) => other - one).map(([level]) => level);
  return levels.slice(0, MOST_LEVELS).join(' and ') || undefined;
}

/** The last of several counts. A list of options without one means none. */
function levelIn(producer: string): string | undefined {
  const given = [...producer.matchAll(/(?<= )-O([0-3sgz]|fast)?(?= |$)/g)].at(-1);
  return given ? `-O${given[1] ?? 1}` : / -g\w*(?= |$)/.test(producer) ? '-O0' : undefined;
}
