/** Arithmetic on the counts of all events at once. */

/** A count for each event of a catalogue. */
export type Counts = Float64Array;

/** Gives a hart's counts since reset. */
export type Gauge = () => Counts;

/** Returns `counts + sign * more` as a new array. Absent counts are zeros. */
export function plus(counts: Counts | undefined, more: Counts, sign = 1): Counts {
  const sum = new Float64Array(more.length);
  for (let event = 0; event < sum.length; event++) sum[event] = (counts ? counts[event] : 0) + sign * more[event];
  return sum;
}

export function minus(counts: Counts, less: Counts): Counts {
  return plus(counts, less, -1);
}
