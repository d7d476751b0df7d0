/** Exact statistics and a histogram of whole numbers, in a fixed amount of memory. */

const BINS = 32;

/** Bin `i` counts the values from `start + i * width` up to the next bin. */
export interface Histogram {
  readonly start: number;
  readonly width: number;
  readonly counts: readonly number[];
}

/** The statistics of a distribution. With no values, all are 0. */
export interface Summary {
  readonly count: number;
  readonly total: number;
  readonly min: number;
  readonly mean: number;
  readonly max: number;
  readonly histogram: Histogram;
}

export class Distribution {
  count = 0;
  total = 0;
  min = Infinity;
  max = -Infinity;
  /** The width of a bin: a power of two, so that bins merge exactly when the range grows. The first bin holds `min`. */
  private width = 1;
  private first = 0;
  private counts = new Float64Array(BINS);

  add(value: number): void {
    if (value < this.min || value > this.max) this.widen(Math.min(value, this.min), Math.max(value, this.max));
    this.count++;
    this.total += value;
    this.counts[Math.floor(value / this.width) - this.first]++;
  }

  summary(): Summary {
    const { count, total, min, max, width, first } = this;
    if (count === 0) return { count, total, min: 0, mean: 0, max: 0, histogram: { start: 0, width, counts: [] } };
    const counts = Array.from(this.counts.subarray(0, Math.floor(max / width) - first + 1));
    return { count, total, min, mean: total / count, max, histogram: { start: first * width, width, counts } };
  }

  copy(): Distribution {
    return Object.assign(new Distribution(), this, { counts: this.counts.slice() });
  }

  /** Merges in another distribution, as if its values had been added here too. */
  absorb(other: Distribution): void {
    this.total += other.total;
    if (other.count === 0) return;
    this.widen(Math.min(this.min, other.min), Math.max(this.max, other.max));
    this.count += other.count;
    for (const [bin, count] of other.counts.entries()) {
      if (count > 0) this.counts[Math.floor(((other.first + bin) * other.width) / this.width) - this.first] += count;
    }
  }

  private widen(min: number, max: number): void {
    let { width } = this;
    while (Math.floor(max / width) - Math.floor(min / width) >= BINS) width *= 2;
    const first = Math.floor(min / width);
    if (width !== this.width || first !== this.first) {
      const counts = new Float64Array(BINS);
      for (const [bin, count] of this.counts.entries()) {
        if (count > 0) counts[Math.floor(((this.first + bin) * this.width) / width) - first] += count;
      }
      this.counts = counts;
    }
    this.min = min;
    this.max = max;
    this.width = width;
    this.first = first;
  }
}
