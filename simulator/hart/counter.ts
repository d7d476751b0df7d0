/** `mcycle` or `minstret`: a 64-bit counter that follows a source, and that firmware can write and stop. */

const WORD = 2 ** 32;

export class Counter {
  /** The counter held `low` and `high` when the source was at `anchor`. */
  private high = 0;
  private anchor = 0;

  constructor(
    private readonly source: () => number,
    private low: number,
    private inhibited: boolean,
  ) {}

  get isInhibited(): boolean {
    return this.inhibited;
  }

  /** Reads the low word (`half` is 0) or the high word. */
  read(half: number, at = this.source()): number {
    const low = this.low + (this.inhibited ? 0 : Math.max(0, at - this.anchor));
    return half === 0 ? low % WORD : (this.high + Math.floor(low / WORD)) % WORD;
  }

  /** The first value of the source at which a word is no longer what it is now. */
  steadyUntil(half: number): number {
    if (this.inhibited) return Infinity;
    return Math.max(this.source(), this.anchor) + (half === 0 ? 1 : WORD - this.read(0));
  }

  /** A write by an instruction replaces that instruction's increment. */
  write(half: number, value: number, isByInstruction: boolean): void {
    if (half === 0) this.set(value, this.read(1), isByInstruction);
    else this.set(this.read(0), value, isByInstruction);
  }

  set(low: number, high: number, isByInstruction: boolean): void {
    [this.low, this.high] = [low, high];
    this.anchor = this.source() + Number(isByInstruction);
  }

  /** Takes effect after the instruction that asks for it. */
  inhibit(inhibited: boolean): void {
    if (inhibited === this.inhibited) return;
    const next = this.source() + 1;
    [this.low, this.high] = [this.read(0, next), this.read(1, next)];
    this.anchor = next;
    this.inhibited = inhibited;
  }
}
