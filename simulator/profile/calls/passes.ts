/** Times each pass through a region of code, apart from the interrupts and other tasks that come between. */

import type { Clock } from '../../board/clock';
import { type Counts, type Gauge, minus, plus } from '../events/counts';
import { Distribution } from './distribution';
import type { Visit } from './visits';

/** A task, or one run of an interrupt handler. Its clock and its counts of events stand still while another runs. */
export class Activity {
  /** The open passes that end, at the latest, when one of this activity's frames returns. */
  readonly passes: Pass[] = [];
  /** The open visits to regions of lines, in the order of their frames' depth. */
  readonly visits: Visit[] = [];
  private ran = 0;
  private since: number | undefined = undefined;
  /** While paused: the activity's counts of events. While running: those less the hart's counts when it resumed. */
  private counted: Counts | undefined = undefined;

  constructor(readonly gauge: Gauge | undefined) {}

  /** The activity's own events so far, given those of the hart. */
  countsAt(ofHart: Counts): Counts {
    return this.since === undefined ? (this.counted as Counts) : plus(this.counted, ofHart);
  }

  timeAt(cycle: number): number {
    return this.ran + cycle - (this.since ?? cycle);
  }

  resume(cycle: number): void {
    if (this.gauge && this.since === undefined) this.counted = plus(this.counted, this.gauge(), -1);
    this.since = cycle;
  }

  pause(cycle: number): void {
    if (this.gauge) this.counted = this.countsAt(this.gauge());
    this.ran = this.timeAt(cycle);
    this.since = undefined;
  }
}

/** One place at which a region's code lies. */
export interface Shape {
  readonly meter: Meter;
  /** A pass begins and ends in one call of one function. */
  readonly isLocal: boolean;
}

/** The passes that end and begin just before an instruction. */
export interface Probe {
  readonly ends: Shape[];
  readonly begins: Shape[];
}

export interface Pass {
  readonly shape: Shape;
  readonly activity: Activity;
  depth: number;
  readonly cycle: number;
  readonly ownTime: number;
  readonly seconds: number;
  /** The events of the hart and of the activity when the pass began, if events are counted. */
  readonly counts: { readonly ofHart: Counts; readonly own: Counts } | undefined;
}

/** What a region has taken over some time. */
export interface Spent {
  readonly own: number;
  readonly interrupted: number;
  readonly seconds: number;
  readonly counts: Counts | undefined;
}

/** The passes of one region. */
export class Meter {
  readonly cycles = new Distribution();
  readonly seconds = { total: 0, min: Infinity, max: 0 };
  /** The cycles of interrupts and other tasks within its passes. */
  readonly interrupted = { total: 0, max: 0 };
  /** The cycle at which the first of its slowest passes began. */
  slowestAt = 0;
  /** The passes that can never end, since their task is gone. */
  readonly abandoned = { count: 0, max: 0 };
  /** The events of the passes that have ended, if any were counted. */
  counts: Counts | undefined = undefined;
  /** What the region's lines have taken outside any finished pass. `cycles.total` and `seconds.total` include it. */
  readonly outside = { cycles: 0, seconds: 0 };
  /** Why the count of passes may differ from that of the source. */
  doubt: string | undefined = undefined;
  /** The open pass of a shape that is not local. */
  loose: Pass | undefined = undefined;
  /** Called when a pass has ended and has been counted. */
  onPass: (() => void) | undefined = undefined;
  /** Called when `doubt` is first set. */
  onDoubt: ((doubt: string) => void) | undefined = undefined;
  /** A pass that began before this cycle is not counted. */
  since = 0;

  constructor(readonly clock: Clock) {}

  begin(shape: Shape, activity: Activity, depth: number, cycle: number): void {
    if (shape.isLocal ? this.openIn(activity) : this.loose) return;
    for (const visit of activity.visits) if (visit.isCharged && visit.track.meter === this) return;
    const seconds = this.clock.secondsAt(cycle);
    const ofHart = activity.gauge?.();
    const counts = ofHart && { ofHart, own: activity.countsAt(ofHart) };
    const pass = { shape, activity, depth, cycle, ownTime: activity.timeAt(cycle), seconds, counts };
    if (shape.isLocal) activity.passes.push(pass);
    else this.loose = pass;
  }

  end(shape: Shape, activity: Activity, depth: number, cycle: number): void {
    const pass = shape.isLocal ? this.openIn(activity) : this.loose;
    if (pass?.shape !== shape || (shape.isLocal && pass.depth !== depth)) return;
    if (!shape.isLocal) this.loose = undefined;
    else if (activity.passes.at(-1) === pass) activity.passes.pop();
    else activity.passes.splice(activity.passes.indexOf(pass), 1);
    this.record(pass, cycle, pass.activity !== activity);
  }

  /**
   * Counts a pass that has ended. One that runs from a handler to a task measures the time between them, so it
   * `ownsAll` of its cycles.
   */
  record(pass: Pass, cycle: number, ownsAll = false): void {
    const elapsed = cycle - pass.cycle;
    const own = ownsAll ? elapsed : ownCycles(pass, cycle);
    if (pass.cycle < this.since) {
      this.abandon(own);
      return;
    }
    let counts: Counts | undefined;
    if (pass.counts) {
      const now = (pass.activity.gauge as Gauge)();
      counts = ownsAll ? minus(now, pass.counts.ofHart) : minus(pass.activity.countsAt(now), pass.counts.own);
    }
    const seconds = elapsed === 0 ? 0 : ((this.clock.secondsAt(cycle) - pass.seconds) * own) / elapsed;
    this.addPass({ own, interrupted: elapsed - own, seconds, counts }, pass.cycle);
  }

  addPass(spent: Spent, beganAt: number): void {
    const { cycles, seconds, interrupted } = this;
    if (spent.own > cycles.max) this.slowestAt = beganAt;
    cycles.add(spent.own);
    seconds.min = Math.min(seconds.min, spent.seconds);
    seconds.max = Math.max(seconds.max, spent.seconds);
    interrupted.max = Math.max(interrupted.max, spent.interrupted);
    this.addToTotals(spent);
    this.onPass?.();
  }

  /** Forgets what has been counted. A doubt stays, since it may be about code that has yet to run. */
  countFrom(cycle: number): void {
    const { loose, onPass, onDoubt, doubt } = this;
    Object.assign(this, new Meter(this.clock), { loose, onPass, onDoubt, doubt, since: cycle });
  }

  distrust(doubt: string): void {
    if (this.doubt) return;
    this.doubt = doubt;
    this.onDoubt?.(doubt);
  }

  addOutside(spent: Spent): void {
    this.cycles.total += spent.own;
    this.outside.cycles += spent.own;
    this.outside.seconds += spent.seconds;
    this.addToTotals(spent);
  }

  abandon(cycles: number): void {
    this.abandoned.count++;
    this.abandoned.max = Math.max(this.abandoned.max, cycles);
  }

  copy(): Meter {
    const { cycles, seconds, interrupted, abandoned, slowestAt, outside, doubt, since } = this;
    const figures = structuredClone({ seconds, interrupted, abandoned, slowestAt, outside, doubt, since });
    return Object.assign(new Meter(this.clock), figures, { cycles: cycles.copy(), counts: this.counts });
  }

  /** Adds the passes that have ended on another hart, but not their events. */
  absorb(other: Meter): void {
    const { cycles, seconds, interrupted, abandoned } = this;
    if (other.cycles.max > cycles.max) this.slowestAt = other.slowestAt;
    cycles.absorb(other.cycles);
    seconds.total += other.seconds.total;
    seconds.min = Math.min(seconds.min, other.seconds.min);
    seconds.max = Math.max(seconds.max, other.seconds.max);
    interrupted.total += other.interrupted.total;
    interrupted.max = Math.max(interrupted.max, other.interrupted.max);
    this.outside.cycles += other.outside.cycles;
    this.outside.seconds += other.outside.seconds;
    this.doubt ??= other.doubt;
    abandoned.count += other.abandoned.count;
    abandoned.max = Math.max(abandoned.max, other.abandoned.max);
  }

  /** The region's open pass in an activity, if any. A recursive call is part of that pass. */
  openIn({ passes }: Activity): Pass | undefined {
    for (const pass of passes) if (pass.shape.meter === this) return pass;
    return undefined;
  }

  private addToTotals({ seconds, interrupted, counts }: Spent): void {
    this.seconds.total += seconds;
    this.interrupted.total += interrupted;
    if (counts) this.counts = plus(this.counts, counts);
  }
}

export function ownCycles({ activity, ownTime }: Pass, cycle: number): number {
  return activity.timeAt(cycle) - ownTime;
}

/** Ends the passes that began in frames deeper than `depth`. */
export function endPasses({ passes, visits }: Activity, depth: number, cycle: number): void {
  while (visits.length > 0 && visits[visits.length - 1].depth > depth) visits.pop()?.finish(cycle);
  while (passes.length > 0 && passes[passes.length - 1].depth > depth) {
    const pass = passes.pop() as Pass;
    pass.shape.meter.record(pass, cycle);
  }
}
