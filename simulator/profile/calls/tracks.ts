/**
 * Describes a region of source lines to the tracker. The region is charged for its own instructions and for what they
 * call, however those lie among others, so it is told of each step from one instruction to the next that matters to it.
 */

import type { Meter } from './passes';

/**
 * How one copy of a region's lines lies in the function from `address` to `end`. Edges are kept as lists of source
 * addresses, by target.
 */
export interface Course {
  readonly address: number;
  readonly end: number;
  /** Where the region's instructions lead outside the function, other than to the start of another. */
  readonly exits: ReadonlySet<number>;
  readonly charged: ReadonlySet<number>;
  /**
   * `opens` has the instructions that begin a pass unless one is open, and `keeps` those that leave it open. Any other
   * instruction ends the pass.
   */
  readonly opens: ReadonlySet<number>;
  readonly keeps: ReadonlySet<number>;
  /** The edges that end a pass, whatever they lead to. */
  readonly restarts: ReadonlyMap<number, readonly number[]>;
  /** The instructions after which the count of passes cannot be trusted, and why. */
  readonly doubts: ReadonlyMap<number, string>;
  /**
   * After an edge in `shortcuts`, the count of passes cannot be trusted. The same holds after one in `skips` if no pass
   * is open. `edgeDoubt` is the reason for both.
   */
  readonly shortcuts: ReadonlyMap<number, readonly number[]>;
  readonly skips: ReadonlyMap<number, readonly number[]>;
  readonly edgeDoubt: string;
  /** The instructions that follow a `wfi`. */
  readonly wakes: readonly number[];
  /** The address of the instruction before the one at `address`. */
  before(address: number): number | undefined;
}

export interface Track {
  readonly meter: Meter;
  readonly course: Course;
}

/** What one step between instructions means to one track. The fields apply in this order. */
export interface Crossing {
  readonly track: Track;
  readonly skips: boolean;
  readonly ends: boolean;
  readonly doubt: string | undefined;
  readonly begins: boolean;
  readonly isCharged: boolean;
}

/** Gives the crossings of each step to one instruction, in a function that has tracks. */
export class Gate {
  private readonly known = new Map<number | undefined, readonly Crossing[]>();

  constructor(
    private readonly address: number,
    private readonly tracks: readonly Track[],
  ) {}

  /** The address of the call that returns to this instruction. */
  get previous(): number | undefined {
    return this.tracks[0].course.before(this.address);
  }

  /** Without `from`, nothing is known of what ran before. */
  crossingsFrom(from: number | undefined): readonly Crossing[] {
    let crossings = this.known.get(from);
    if (!crossings) {
      crossings = this.tracks.flatMap((track) => crossingOf(track, from, this.address) ?? []);
      this.known.set(from, crossings);
    }
    return crossings;
  }

  /** The crossings for a new frame, in which no pass is open. */
  get entering(): readonly Crossing[] {
    return this.crossingsFrom(undefined).filter(({ begins, isCharged, doubt }) => begins || isCharged || doubt);
  }
}

/** Absent if the step changes nothing. */
function crossingOf(track: Track, from: number | undefined, to: number): Crossing | undefined {
  const { address, end, charged, opens, keeps, restarts, doubts, shortcuts, skips, edgeDoubt } = track.course;
  const isOpenAt = (at: number): boolean => opens.has(at) || keeps.has(at);
  const isAmong = (edges: Course['skips']): boolean => from !== undefined && edges.get(to)?.includes(from) === true;
  const isKnown = from !== undefined && from >= address && from < end;
  const ends = (isAmong(restarts) || !isOpenAt(to)) && (!isKnown || isOpenAt(from));
  const begins = opens.has(to) && (ends || !isKnown || !opens.has(from));
  const doubt = isAmong(shortcuts) ? edgeDoubt : doubts.get(to);
  const crossing = { track, skips: isAmong(skips), ends, doubt, begins, isCharged: charged.has(to) };
  const matters =
    !isKnown || crossing.skips || ends || crossing.doubt || begins || crossing.isCharged !== charged.has(from);
  return matters ? crossing : undefined;
}
