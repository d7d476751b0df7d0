/** A launch with `profile`: it runs to its end, to that of its span, or until it is stopped, and then sends its profile. */

import { InputError, type Machine, Profiler, type Sources, type Suggestions, suggest } from '../simulator';
import type { Debugger, DebugStop, Motion } from '../simulator/debug';
import type { AnchoredRegion } from '../simulator/profile/anchors/follow-region';
import { parsePassCount, parseTime } from '../simulator/profile/span';
import { grouped } from '../simulator/support/format';
import type { ProfileEvent } from './events';
import { inLaunch } from './launch-arguments';
import type { ProfileSettings } from './launch-schema';
import type { Asked } from './what-if';

export interface Profiling {
  /** It ends by itself, also if the firmware is stuck. */
  readonly hasLimit: boolean;
  run(session: Debugger): Motion;
  /** `stop` is absent if the user has ended the run. */
  report(stop: { readonly reason: string } | undefined): Pick<ProfileEvent, 'profile' | 'suggestions' | 'whatIf'>;
}

interface Surroundings {
  readonly sources: Sources;
  readonly asked: Asked | undefined;
  onWarning(message: string): void;
}

export function startProfiling(settings: ProfileSettings, machine: Machine, surroundings: Surroundings): Profiling {
  const { sources, onWarning, asked } = surroundings;
  const {
    regions = {},
    optionalRegions = {},
    anchors = {},
    memory,
    maxCycles,
    fromCycle: from,
    toCycle: to,
  } = settings;
  const span = {
    after: parsed(settings, 'after', parseTime),
    seconds: parsed(settings, 'for', parseTime),
    passes: parsed(settings, 'passes', parsePassCount),
  };
  if (from !== undefined && (span.after !== undefined || span.seconds !== undefined || from > (to ?? Infinity)))
    throw new InputError('"fromCycle" in the launch configuration must be before "toCycle", and cannot go with a time');
  const profiler = new Profiler(machine, {
    regions: regionsOf(regions, anchors),
    optionalRegions: regionsOf(optionalRegions, anchors),
    ...{ memory, span, sources, onWarning },
  });
  return {
    hasLimit: (maxCycles ?? to ?? span.seconds) !== undefined,
    *run(session) {
      if (from) {
        const stop = yield* runTo(session, from, maxCycles);
        if (machine.system.moment < from) return stop;
        profiler.restart();
      }
      if (to === undefined) return yield* session.start({ maxCycles });
      const before = from ? cyclesOfAll(machine) : 0;
      const stop = yield* runTo(session, to, maxCycles);
      const isThere = stop.reason === 'limit' && machine.system.moment >= to;
      return isThere ? { reason: 'profiled', span: `${grouped(cyclesOfAll(machine) - before)} cycles` } : stop;
    },
    report(stop) {
      const profile = { ...profiler.report(stop), program: sources.search.program };
      if (asked) return { profile, whatIf: { text: asked.text, changes: asked.whatIf.changesTo(machine, profile) } };
      return { profile, suggestions: suggestionsFor(machine, surroundings) };
    },
  };
}

function cyclesOfAll({ system }: Machine): number {
  return system.processors.reduce((sum, { hart }) => sum + system.timeOf(hart.id), 0);
}

/** A debugger that came to this moment has gone on from each `ebreak` before it. */
function* runTo(session: Debugger, maxMoment: number, maxCycles: number | undefined): Motion {
  let stop: DebugStop;
  do stop = yield* session.continue({ maxMoment, maxCycles });
  while (stop.reason === 'ebreak' && session.machine.system.moment < maxMoment);
  return stop;
}

/** The profile is worth having without them. */
function suggestionsFor(machine: Machine, { sources, onWarning }: Surroundings): Suggestions | undefined {
  try {
    return suggest(machine, { sources });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    onWarning(error.message);
    return undefined;
  }
}

function parsed<Value>(
  settings: ProfileSettings,
  key: 'after' | 'for' | 'passes',
  parse: (text: string) => Value,
): Value | undefined {
  const text = settings[key];
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${inLaunch(key)}: ${error.message}`) : error;
  }
}

function regionsOf(
  places: Readonly<Record<string, string>>,
  anchors: NonNullable<ProfileSettings['anchors']>,
): AnchoredRegion[] {
  const byName = new Map(Object.entries(anchors));
  return Object.entries(places).map(([name, where]) => ({ name, where, anchors: byName.get(name) }));
}
