/** The latest changes of a board's signals, in a ring. Changes that repeat are only noted, and written out when the log is read. */

import type { Restore } from '../support/saving';

/** The log keeps this many of the latest changes. */
export const MOST_CHANGES = 1 << 17;

/** Most runs have next to none, and room for all would be a good part of what a machine costs to make. */
const FIRST_CHANGES = 64;

/** A change at a cycle. Its `code` is twice the index of the signal, and 1 more for a rise. */
export interface Edge {
  readonly cycle: number;
  readonly code: number;
}

/** `edges` come again `times` times, each time `period` cycles later. */
export interface Repetition {
  readonly edges: readonly Edge[];
  readonly period: number;
  readonly times: number;
  secondsAt(cycle: number): number;
}

const placeOf = (number: number): number => 2 * (number & (MOST_CHANGES - 1));

export class ChangeLog {
  /** The time and the code of each change. */
  private ring = new Float64Array(2 * FIRST_CHANGES);
  /** The changes so far, and the most there were before going back in time, which may have overwritten earlier ones. */
  private count = 0;
  private mostCounted = 0;
  /** Each has the changes from the number `start` up to `end`. */
  private unwritten: { readonly start: number; readonly end: number; readonly repetition: Repetition }[] = [];

  add(seconds: number, code: number): void {
    this.write(this.count++, seconds, code);
  }

  repeat(repetition: Repetition): void {
    const { unwritten, count: start } = this;
    if (repetition.edges.length === 0) return;
    this.count += repetition.times * repetition.edges.length;
    unwritten.push({ start, end: this.count, repetition });
    while (unwritten[0].end <= this.count - MOST_CHANGES) unwritten.shift();
  }

  /** Visits the changes from a time on, the latest first. Returns whether earlier ones of that time may have been lost. */
  visitSince(start: number, visit: (seconds: number, code: number) => void): boolean {
    this.writeRepetitions();
    const { ring } = this;
    const oldest = Math.max(0, Math.max(this.mostCounted, this.count) - MOST_CHANGES);
    let number = this.count - 1;
    for (; number >= oldest && ring[placeOf(number)] >= start; number--)
      visit(ring[placeOf(number)], ring[placeOf(number) + 1]);
    return oldest > 0 && number < oldest;
  }

  /** What lies after the restored count stays in the ring, since a later snapshot may be restored next. */
  save(): Restore {
    const { count } = this;
    return () => {
      this.writeRepetitions();
      this.mostCounted = Math.max(this.mostCounted, this.count);
      this.count = count;
    };
  }

  private write(number: number, seconds: number, code: number): void {
    const place = placeOf(number);
    if (place >= this.ring.length) this.grow();
    const { ring } = this;
    ring[place] = seconds;
    ring[place + 1] = code;
  }

  private grow(): void {
    const full = new Float64Array(2 * MOST_CHANGES);
    full.set(this.ring);
    this.ring = full;
  }

  private writeRepetitions(): void {
    for (const { start, end, repetition } of this.unwritten) {
      const { edges, period, secondsAt } = repetition;
      const first = Math.max(start, this.count - MOST_CHANGES);
      let index = (first - start) % edges.length;
      let shift = (1 + Math.floor((first - start) / edges.length)) * period;
      for (let number = first; number < end; number++) {
        this.write(number, secondsAt(edges[index].cycle + shift), edges[index].code);
        if (++index < edges.length) continue;
        index = 0;
        shift += period;
      }
    }
    this.unwritten = [];
  }
}
