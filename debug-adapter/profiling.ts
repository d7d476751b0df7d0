/** A launch with `profile`: it runs to its end, or until it is stopped, and then sends its profile. */

import {
  InputError,
  type Machine,
  Profiler,
  type RegionRequest,
  type Sources,
  type Suggestions,
  suggest,
} from '../simulator';
import type { ProfileEvent } from './events';
import type { Asked } from './what-if';

export interface Profiling {
  readonly maxCycles: number | undefined;
  /** `stop` is absent if the user has ended the run. */
  report(stop: { readonly reason: string } | undefined): Pick<ProfileEvent, 'profile' | 'suggestions' | 'whatIf'>;
}

export function startProfiling(
  given: unknown,
  machine: Machine,
  { sources, onWarning, asked }: { sources: Sources; onWarning(message: string): void; asked: Asked | undefined },
): Profiling | undefined {
  if (given === undefined || given === false) return undefined;
  if (given !== true && (typeof given !== 'object' || given === null || Array.isArray(given)))
    throw new InputError('"profile" in the launch configuration must be true, false or an object');
  const {
    regions = {},
    optionalRegions = {},
    memory,
    maxCycles,
  } = (given === true ? {} : given) as Record<string, unknown>;
  const profiler = new Profiler(machine, {
    regions: regionsOf(regions),
    optionalRegions: regionsOf(optionalRegions),
    memory: memory === true,
    sources,
    onWarning,
  });
  return {
    maxCycles: cycleOf(maxCycles, 'maxCycles'),
    report(stop) {
      const profile = { ...profiler.report(stop), program: sources.search.program };
      if (asked) return { profile, whatIf: { text: asked.text, changes: asked.whatIf.changesTo(machine, profile) } };
      return { profile, suggestions: suggestionsFor(machine, onWarning) };
    },
  };
}

/** The profile is worth having without them. */
function suggestionsFor(machine: Machine, onWarning: (message: string) => void): Suggestions | undefined {
  try {
    return suggest(machine);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onWarning(error.message);
    return undefined;
  }
}

export function cycleOf(value: unknown, key: string): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0))
    return value as number | undefined;
  throw new InputError(`"${key}" in the launch configuration must be a whole number of cycles`);
}

function regionsOf(value: unknown): RegionRequest[] {
  const entries =
    typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : undefined;
  if (entries?.every(([, where]) => typeof where === 'string'))
    return entries.map(([name, where]) => ({ name, where }));
  throw new InputError(
    '"regions" in the launch configuration must map names to places, as in {"loop": "main.c:10-20"}',
  );
}
