/** A branch or a jump that takes the shortest form which reaches, as GNU as chooses it. */

import { type Anchor, anchorOf, type Expression, evaluate } from '../expression';
import { offsetOf, type Stretch } from '../section';
import type { Span } from '../source/text';
import { spanOf } from '../source/tokens';
import type { Placed } from '../unit';
import { type Encoder, encode, type Operand } from './encoder';
import type { Vocabulary } from './vocabulary';

const OPPOSITE_PAIRS = [
  ['beq', 'bne'],
  ['blt', 'bge'],
  ['bltu', 'bgeu'],
  ['c.beqz', 'c.bnez'],
];

const OPPOSITES = new Map(OPPOSITE_PAIRS.flatMap(([a, b]) => [[a, b] as const, [b, a] as const]));

export interface Choice {
  readonly encoder: Encoder;
  /** The last is the target. */
  readonly operands: readonly Operand[];
}

export function hasOpposite({ mnemonic, size }: Encoder): boolean {
  return size === 4 && OPPOSITES.has(mnemonic);
}

/** The distance from an instruction to an address, which wraps around. */
export function distanceTo(target: bigint, address: number, xlen: number): number {
  return Number(BigInt.asIntN(xlen, target - BigInt(address)));
}

/** One that cannot reach becomes the opposite branch over a jump. So does one to another section or another file. */
export class Branch implements Stretch {
  private anchor: Anchor | undefined;

  constructor(
    private readonly placed: Placed,
    private readonly short: Choice | undefined,
    private readonly vocabulary: Vocabulary,
  ) {}

  get span(): Span {
    return spanOf(this.placed.statement[0]);
  }

  private get target(): Operand {
    return this.placed.operands[this.placed.operands.length - 1];
  }

  measure(start: number): number {
    const { placed, short } = this;
    const isJump = !hasOpposite(placed.encoder);
    this.anchor ??= anchorOf(this.target.value as Expression);
    const { anchor } = this;
    if (anchor?.position.section !== placed.section || anchor.symbol.binding === 'weak') return isJump ? 4 : 8;
    const distance = offsetOf(anchor.position) + anchor.addend - start;
    if (short && reaches(short.encoder, distance)) return 2;
    if (isJump || reaches(placed.encoder, distance)) return 4;
    return short ? 6 : 8;
  }

  fill(size: number, address: number): Uint8Array {
    const { placed, vocabulary, target } = this;
    const destination = evaluate(target.value as Expression);
    const { encoder, operands } = size % 4 === 2 ? (this.short as Choice) : placed;
    const registers = operands.slice(0, -1).map(({ value }) => Number(value));
    const [mnemonic] = placed.statement;
    const { xlen } = vocabulary.isa;
    const bytes = Buffer.alloc(size);
    if (size <= 4) {
      placed.linked = [encode(encoder, [...registers, distanceTo(destination, address, xlen)], operands, mnemonic)];
    } else {
      const opposite = vocabulary.encoderOf(OPPOSITES.get(encoder.mnemonic) as string);
      const jump = [0, distanceTo(destination, address + encoder.size, xlen)];
      placed.linked = [
        encode(opposite, [...registers, size], operands, mnemonic),
        encode(vocabulary.encoderOf('jal'), jump, [target, target], mnemonic),
      ];
      bytes.writeUInt32LE(placed.linked[1], encoder.size);
    }
    bytes.writeUIntLE(placed.linked[0], 0, encoder.size);
    return bytes;
  }
}

function reaches({ slots }: Encoder, distance: number): boolean {
  const { least } = slots[slots.length - 1];
  return distance >= least && distance < -least;
}
