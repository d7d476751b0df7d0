/** The profiler's part of the library. */

export { breachOf } from './budgets';
export { compareProfiles } from './compare';
export type { Compared, Comparison } from './comparison-model';
export { coverageOf, type FileCoverage } from './coverage';
export { formatProfile, PROFILE_FORMATS, type ProfileFormat } from './formats';
export { COMPARISON_FORMATS, type ComparisonFormat, formatComparison } from './formats/comparison';
export { formatTable } from './formats/table';
export type {
  CalledFunction,
  DeviceTime,
  Energy,
  EnergyUse,
  FullProfile,
  FunctionCost,
  LineCost,
  Profile,
  RegionCost,
} from './model';
export { profileOfHart } from './model';
export type { ProfilerOptions } from './options';
export { profileOf } from './profile';
export { Profiler } from './profiler';
export type { RegionRequest } from './regions/where';
export { readSavedProfile, type SavedProfile } from './saved';
export type { PassCount, ProfileSpan } from './span';
export { EVENT_KINDS, type EventKind, MODES, type Mode, type TraceWriter } from './trace/events';
export type { TraceFilter } from './trace/filter';
export { PerfettoWriter } from './trace/perfetto';
export { TextWriter } from './trace/text';
export { Tracer } from './trace/tracer';
