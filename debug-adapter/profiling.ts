/** A launch with `profile`: it runs to its end, to that of its span, or until it is stopped, and then sends its profile. */

import {
  grouped,
  InputError,
  type Machine,
  Profiler,
  parsePassCount,
  parseTime,
  type Sources,
  type Suggestions,
  suggest,
} from '../simulator';
import type { Debugger, DebugStop, Motion } from '../simulator/debug';
import { isAnchor } from '../simulator/profile/anchors/fingerprint';
import type { AnchoredRegion } from '../simulator/profile/anchors/follow-region';
import type { ProfileEvent } from './events';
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

/** `whatIf` and `groups` are read before the machine is made. */
const MEMBERS = [
  ...['regions', 'optionalRegions', 'anchors', 'memory', 'maxCycles', 'for', 'after', 'passes'],
  ...['fromCycle', 'toCycle', 'whatIf', 'groups'],
];

export function startProfiling(given: unknown, machine: Machine, surroundings: Surroundings): Profiling | undefined {
  if (given === undefined || given === false) return undefined;
  if (given !== true && !isObject(given))
    throw new InputError('"profile" in the launch configuration must be true, false or an object');
  const { sources, onWarning, asked } = surroundings;
  const settings = given === true ? {} : given;
  for (const key of Object.keys(settings).filter((each) => !MEMBERS.includes(each)))
    onWarning(`"profile" in the launch configuration has no setting "${key}"`);
  const { regions = {}, optionalRegions = {}, anchors = {}, memory } = settings;
  const [maxCycles, from, to] = ['maxCycles', 'fromCycle', 'toCycle'].map((key) => cycleOf(settings[key], key));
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
    memory: memory === true,
    ...{ span, sources, onWarning },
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
      const stop = yield* runTo(session, to, maxCycles);
      const isThere = stop.reason === 'limit' && machine.system.moment >= to;
      return isThere ? { reason: 'profiled', span: `${grouped(machine.system.moment - (from ?? 0))} cycles` } : stop;
    },
    report(stop) {
      const profile = { ...profiler.report(stop), program: sources.search.program };
      if (asked) return { profile, whatIf: { text: asked.text, changes: asked.whatIf.changesTo(machine, profile) } };
      return { profile, suggestions: suggestionsFor(machine, surroundings) };
    },
  };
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

export function cycleOf(value: unknown, key: string): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0))
    return value as number | undefined;
  throw new InputError(`"${key}" in the launch configuration must be a whole number of cycles`);
}

function parsed<Value>(
  settings: Record<string, unknown>,
  key: string,
  parse: (text: string) => Value,
): Value | undefined {
  try {
    return settings[key] === undefined ? undefined : parse(String(settings[key]));
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`"${key}" in the launch configuration: ${error.message}`)
      : error;
  }
}

function regionsOf(places: unknown, anchors: unknown): AnchoredRegion[] {
  if (!isObject(places) || Object.values(places).some((where) => typeof where !== 'string')) {
    throw new InputError(
      '"regions" in the launch configuration must map names to places, as in {"loop": "main.c:10-20"}',
    );
  }
  if (!isObject(anchors) || !Object.values(anchors).every((list) => Array.isArray(list) && list.every(isAnchor)))
    throw new InputError('"anchors" in the launch configuration must map names to the "anchors" of a profile');
  const byName = new Map(Object.entries(anchors as Record<string, AnchoredRegion['anchors']>));
  return Object.entries(places).map(([name, where]) => ({ name, where: where as string, anchors: byName.get(name) }));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
