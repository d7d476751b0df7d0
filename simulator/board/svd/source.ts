/** The text of an SVD file, its limits, and the flaws that are found in it, each of which costs only a part of the file. */

import { formatPlace, InputError, type Place } from '../../support/errors';
import { byteSize, counted, grouped, printable } from '../../support/format';

export const SVD_LIMITS = {
  size: 64 * 2 ** 20,
  nesting: 64,
  derivations: 32,
  items: 1_000_000,
  peripherals: 10_000,
  /** Characters of text, counted again each time that an array or a derivation repeats them. */
  spread: 2 ** 29,
  /** Counted again in the same way. */
  flaws: 100_000,
} as const;

const MOST_WARNINGS = 20;
const MOST_LINES_LISTED = 3;

export interface Position {
  readonly offset: number;
  /** The names that lead to it, as `TIMER.CTRL`. */
  readonly owner: string;
}

/** Thrown for what cannot be read. Whoever catches it decides which part of the file that costs. */
export class Flaw extends Error {
  constructor(
    readonly position: Position,
    readonly reason: string,
  ) {
    super(reason);
  }
}

/** The places where one flaw has one outcome. */
interface Kind {
  readonly first: Flaw;
  readonly outcome: string;
  readonly isLoss: boolean;
  readonly offsets: Set<number>;
}

export class SvdSource {
  private readonly kinds = new Map<string, Kind>();
  private flaws = 0;
  private spent = 0;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** An error that costs the whole file. */
  errorAt(offset: number, reason: string): InputError {
    return new InputError(printable(reason), this.placeOf(offset));
  }

  /** Counts towards `SVD_LIMITS.spread`. */
  spend(characters: number, offset: number): void {
    this.spent += characters;
    if (this.spent > SVD_LIMITS.spread) {
      throw this.errorAt(
        offset,
        `with its arrays and derivations spread out, the file has more than ${byteSize(SVD_LIMITS.spread)}, which is the limit`,
      );
    }
  }

  /** `outcome` says what is done about the flaw. It is a loss if that leaves something out. */
  note(flaw: Flaw, outcome: string, isLoss = false): void {
    const { offset } = flaw.position;
    if (++this.flaws > SVD_LIMITS.flaws)
      throw this.errorAt(offset, `the file has more than ${grouped(SVD_LIMITS.flaws)} flaws, which is the limit`);
    // A flaw that costs nothing is told once, whatever text it quotes.
    const key = `${isLoss ? flaw.reason : flaw.reason.replace(/".*"/, '')}\n${outcome}`;
    const kind = this.kinds.get(key) ?? { first: flaw, outcome, isLoss, offsets: new Set() };
    kind.offsets.add(offset);
    this.kinds.set(key, kind);
  }

  /** The first flaw for which something was left out. */
  get firstLoss(): Flaw | undefined {
    return [...this.kinds.values()].find(({ isLoss }) => isLoss)?.first;
  }

  /** One for each kind of flaw, with the losses first. */
  get warnings(): string[] {
    const kinds = [...this.kinds.values()].sort(
      (a, b) => Number(b.isLoss) - Number(a.isLoss) || a.first.position.offset - b.first.position.offset,
    );
    const warnings = kinds.slice(0, MOST_WARNINGS).map((kind) => this.describe(kind));
    const rest = kinds.slice(MOST_WARNINGS).flatMap(({ offsets }) => [...offsets]);
    if (rest.length === 0) return warnings;
    return [...warnings, `${this.file}: ${counted(rest.length, 'more flaw')}, at ${this.linesOf(rest)}`];
  }

  private describe({ first: { position, reason }, outcome, offsets }: Kind): string {
    const others = [...offsets].slice(1);
    const owner = position.owner && `in ${position.owner}, `;
    const again = others.length > 0 ? `. Likewise at ${this.linesOf(others)}` : '';
    return `${formatPlace(this.placeOf(position.offset))}: ${printable(`${owner}${reason}; ${outcome}`)}${again}`;
  }

  private linesOf(offsets: readonly number[]): string {
    const lines = offsets.slice(0, MOST_LINES_LISTED).map((offset) => this.placeOf(offset).line);
    const more = offsets.length - lines.length;
    return `line${lines.length > 1 ? 's' : ''} ${lines.join(', ')}${more > 0 ? ` and ${grouped(more)} more` : ''}`;
  }

  private placeOf(offset: number): Place {
    let [line, start] = [1, 0];
    for (let end = this.text.indexOf('\n'); end >= 0 && end < offset; end = this.text.indexOf('\n', start)) {
      line++;
      start = end + 1;
    }
    return { file: this.file, line, column: offset - start + 1 };
  }
}
