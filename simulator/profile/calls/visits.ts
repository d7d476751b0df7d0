/** Adds up what one call of a function spends on a track, from the stretches in which it runs the track's instructions. */

import { type Counts, minus, plus } from '../events/counts';
import type { Activity, Meter, Spent } from './passes';
import type { Crossing, Track } from './tracks';

/** A visit's figures are those since its last pass ended. */
export class Visit implements Spent {
  own = 0;
  interrupted = 0;
  seconds = 0;
  counts: Counts | undefined = undefined;
  isCharged = false;
  /** Whether a pass is open, and the cycle at which that began. */
  isOpen = false;
  beganAt = 0;
  /** The time from which the figures count. */
  private firstCycle = 0;
  private firstSeconds = 0;
  /** Where the present stretch began. */
  private cycle = 0;
  private ownTime = 0;
  private startCounts: Counts | undefined = undefined;

  constructor(
    readonly track: Track,
    readonly activity: Activity,
    public depth: number,
  ) {}

  cross({ ends, begins, isCharged }: Crossing, cycle: number): void {
    if (this.isOpen ? ends : this.isCharged && (begins || !isCharged)) this.finish(cycle);
    else if (!isCharged) this.stop(cycle);
    if (!isCharged) return;
    if (!this.isOpen && !this.isCharged) this.clear(cycle);
    if (begins && !this.isOpen) {
      this.isOpen = true;
      this.beganAt = cycle;
    }
    if (!this.isCharged) this.start(cycle);
  }

  /** Gives `meter` what has been spent, as a pass if one is open. */
  finish(cycle: number, meter: Meter = this.track.meter): void {
    const { isOpen } = this;
    if (!isOpen && !this.isCharged) return;
    this.stop(cycle);
    this.isOpen = false;
    const elapsed = cycle - this.firstCycle;
    this.seconds = elapsed === 0 ? 0 : ((meter.clock.secondsAt(cycle) - this.firstSeconds) * this.own) / elapsed;
    if (isOpen && this.beganAt >= meter.since) {
      meter.addPass(this, this.beganAt);
      return;
    }
    meter.addOutside(this);
    // A run can end with the hart at a region's first instruction, which has then not run.
    if (isOpen && this.own > 0) meter.abandon(this.own);
  }

  /** As `finish`, for a pass that will never end. Its cycles still count for the region's lines. */
  abandon(cycle: number, meter: Meter = this.track.meter): void {
    this.beganAt = -1;
    this.finish(cycle, meter);
  }

  /** Forgets what has been spent. */
  countFrom(cycle: number): void {
    this.clear(cycle);
    if (this.isCharged) this.start(cycle);
  }

  copy(): Visit {
    return Object.assign(new Visit(this.track, this.activity, this.depth), this);
  }

  private clear(cycle: number): void {
    this.own = 0;
    this.interrupted = 0;
    this.counts = undefined;
    this.firstCycle = cycle;
    this.firstSeconds = this.track.meter.clock.secondsAt(cycle);
  }

  private start(cycle: number): void {
    const { activity } = this;
    this.isCharged = true;
    this.cycle = cycle;
    this.ownTime = activity.timeAt(cycle);
    if (activity.gauge) this.startCounts = activity.countsAt(activity.gauge());
  }

  private stop(cycle: number): void {
    if (!this.isCharged) return;
    this.isCharged = false;
    const { activity } = this;
    const own = activity.timeAt(cycle) - this.ownTime;
    this.own += own;
    this.interrupted += cycle - this.cycle - own;
    if (activity.gauge)
      this.counts = plus(this.counts, minus(activity.countsAt(activity.gauge()), this.startCounts as Counts));
  }
}

/** Returns whether the frame at `depth` has a new visit, which its return must end. */
export function cross(crossing: Crossing, activity: Activity, depth: number, cycle: number): boolean {
  const { track } = crossing;
  const { meter } = track;
  const { visits } = activity;
  let visit: Visit | undefined;
  for (let index = 0; index < visits.length; index++) {
    const each = visits[index];
    if (each.track === track && each.depth === depth) visit = each;
    else if (each.isCharged && each.track.meter === meter && hasCalled(each, track, depth)) return false;
  }
  if (activity.passes.length > 0 && meter.openIn(activity)) return false;
  if (crossing.skips && !visit?.isOpen) meter.distrust(track.course.edgeDoubt);
  if (crossing.doubt !== undefined) meter.distrust(crossing.doubt);
  if (visit) {
    visit.cross(crossing, cycle);
    return false;
  }
  if (!crossing.isCharged) return false;
  visit = new Visit(track, activity, depth);
  visits.push(visit);
  visit.cross(crossing, cycle);
  return true;
}

/** Whether the track's code was called from the visit, also by a tail call, and so is charged to the region already. */
function hasCalled(visit: Visit, track: Track, depth: number): boolean {
  return visit.depth < depth || visit.track.course.address !== track.course.address;
}
