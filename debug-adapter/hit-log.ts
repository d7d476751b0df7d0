/** Counts the hits of a breakpoint. Those that the user has gone back past are dropped, and counted when they come again. */

const DIGIT = 128;

export class HitLog {
  private count = 0;
  private lastMoment = 0;
  /**
   * The distance of each hit from the one before, which in a hot loop is one byte. Each is written in base 128, with the
   * top bit set in its first and lowest digit, so that it can be read from the end.
   */
  private digits = new Uint8Array(64);
  private length = 0;

  /** Counting stops at `most`, after which the log no longer grows. */
  constructor(private readonly most: number) {}

  /** Returns the number of this hit, from 1. */
  add(moment: number): number {
    while (this.count > 0 && this.lastMoment >= moment) this.dropLast();
    if (this.count >= this.most) return this.count;
    let distance = moment - this.lastMoment;
    this.push(DIGIT + (distance % DIGIT));
    while (distance >= DIGIT) {
      distance = Math.floor(distance / DIGIT);
      this.push(distance % DIGIT);
    }
    this.lastMoment = moment;
    return ++this.count;
  }

  private push(digit: number): void {
    if (this.length === this.digits.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.digits);
      this.digits = larger;
    }
    this.digits[this.length++] = digit;
  }

  private dropLast(): void {
    let distance = 0;
    do distance = distance * DIGIT + (this.digits[--this.length] % DIGIT);
    while (this.digits[this.length] < DIGIT);
    this.lastMoment -= distance;
    this.count--;
  }
}
