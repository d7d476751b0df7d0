/** Adds up what one call of a function spends on a track, from the stretches in which it runs the track's instructions. */

import { type Counts, minus, plus } from '../events/counts';
import type { Activity, Spent } from './passes';
import type { Crossing, Track } from './tracks';

export class Visit implements Spent {
  /** The cycle at which its open pass began. */
  beganAt: number | undefined = undefined;
  /** Since that, or else since it was last settled. */
  own = 0;
  interrupted = 0;
  seconds = 0;
  counts: Counts | undefined = undefined;
  isCharged = false;
  /** Where the present stretch began. */
  private cycle = 0;
  private ownTime = 0;
  private startSeconds = 0;
  private startCounts: Counts | undefined = undefined;

  constructor(
    readonly track: Track,
    private readonly activity: Activity,
    public depth: number,
  ) {}

  cross({ ends, begins, isCharged }: Crossing, cycle: number): void {
    const isOpen = this.beganAt !== undefined;
    if (isOpen ? ends : begins || !isCharged) this.finish(cycle);
    else if (!isCharged) this.stop(cycle);
    if (begins) this.beganAt ??= cycle;
    if (isCharged && !this.isCharged) this.start(cycle);
  }

  /** Gives `meter` what has been spent, as a pass if one is open. */
  finish(cycle: number, meter = this.track.meter): void {
    this.stop(cycle);
    const { beganAt = -1 } = this;
    if (beganAt >= meter.since) meter.addPass(this, beganAt);
    else meter.addOutside(this);
    if (beganAt >= 0 && beganAt < meter.since) meter.abandon(this.own);
    this.beganAt = undefined;
    this.clear();
  }

  /** Forgets what has been spent. */
  countFrom(cycle: number): void {
    const { isCharged } = this;
    this.stop(cycle);
    this.clear();
    if (isCharged) this.start(cycle);
  }

  /** The same for a pass that will not end. Its cycles are still those of the region's lines. */
  abandon(cycle: number, meter = this.track.meter): void {
    this.stop(cycle);
    // A run can end with the hart at a region's first instruction, which has then not run.
    if (this.beganAt !== undefined && this.own > 0) meter.abandon(this.own);
    this.beganAt = undefined;
    this.finish(cycle, meter);
  }

  copy(): Visit {
    return Object.assign(new Visit(this.track, this.activity, this.depth), this);
  }

  private clear(): void {
    this.own = 0;
    this.interrupted = 0;
    this.seconds = 0;
    this.counts = undefined;
  }

  private start(cycle: number): void {
    const { activity } = this;
    this.isCharged = true;
    this.cycle = cycle;
    this.ownTime = activity.timeAt(cycle);
    this.startSeconds = this.track.meter.clock.secondsAt(cycle);
    this.startCounts = activity.gauge && activity.countsAt(activity.gauge());
  }

  private stop(cycle: number): void {
    if (!this.isCharged) return;
    this.isCharged = false;
    const { activity, startCounts } = this;
    const elapsed = cycle - this.cycle;
    const own = activity.timeAt(cycle) - this.ownTime;
    this.own += own;
    this.interrupted += elapsed - own;
    if (elapsed > 0) this.seconds += ((this.track.meter.clock.secondsAt(cycle) - this.startSeconds) * own) / elapsed;
    if (activity.gauge && startCounts)
      this.counts = plus(this.counts, minus(activity.countsAt(activity.gauge()), startCounts));
  }
}

/** Returns whether the frame at `depth` has a new visit, which its return must end. */
export function cross(crossing: Crossing, activity: Activity, depth: number, cycle: number): boolean {
  const { track } = crossing;
  const { meter } = track;
  const { visits } = activity;
  let visit: Visit | undefined;
  for (const each of visits) {
    if (each.track.meter !== meter) continue;
    if (each.track === track && each.depth === depth) visit = each;
    // The region has called this code, and so has its cycles already.
    else if (each.isCharged && (each.depth < depth || each.track.course.address !== track.course.address)) return false;
  }
  if (activity.passes.length > 0 && meter.openIn(activity)) return false;
  if (crossing.skips && visit?.beganAt === undefined) meter.distrust(track.course.skipped);
  if (crossing.doubt) meter.distrust(crossing.doubt);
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
