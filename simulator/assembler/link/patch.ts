/** Fills in the operands and the data that waited for addresses. */

import { CSRS } from '../../isa/csr-names';
import type { Slot } from '../../isa/operands';
import { hex } from '../../support/format';
import { nearestName } from '../../support/nearest';
import { overflowOf } from '../directives/data';
import { type Expression, evaluate, UndefinedSymbol } from '../expression';
import { distanceTo } from '../instructions/branch';
import { encode, fitsParts, lowerPart, normalised, type Operand, upperPart } from '../instructions/encoder';
import { Fault, offer, type Problems, quoted } from '../problems';
import { addressOf } from '../section';
import { spanOf } from '../source/tokens';
import type { Fixup, Placed, Unit } from '../unit';

const AUIPC_TO_LUI = 0x20;

/** `threadData` is where `tp` points. */
export function patchUnit(unit: Unit, threadData: number, report: Problems['report']): void {
  const patcher = new Patcher(unit, BigInt(threadData));
  for (const placed of unit.instructions) {
    try {
      if (placed.isPending) patcher.instruction(placed);
    } catch (error) {
      report(error, placed.site && spanOf(placed.site));
    }
  }
  for (const fixup of unit.fixups) {
    try {
      patcher.data(fixup);
    } catch (error) {
      report(error, fixup.site && spanOf(fixup.site));
    }
  }
}

class Patcher {
  /** By the address of its `auipc`, the operand of each `%pcrel_hi`. */
  private upperHalves: Map<number, Operand> | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly threadData: bigint,
  ) {}

  instruction(placed: Placed): void {
    const { encoder, operands, section, offset, statement } = placed;
    const address = addressOf(placed);
    const values = operands.map((operand, index) => this.valueOf(operand, encoder.slots[index], address));
    const upper = operands.find(({ relocation }) => relocation === 'pcrel_hi');
    const isAbsolute = upper && this.isOnlyNearZero(evaluate(upper.value as Expression), address);
    const word = (encode(encoder, values, operands, statement[0]) | (isAbsolute ? AUIPC_TO_LUI : 0)) >>> 0;
    placed.linked = [word];
    section.known.patch(offset, word, encoder.size);
  }

  data({ position, size, value: expression, span, isThreadOffset }: Fixup): void {
    const value = evaluate(expression) - (isThreadOffset ? this.threadData : 0n);
    const overflow = overflowOf(value, size);
    if (overflow) throw new Fault(overflow, span);
    position.section.known.patch(position.offset, value, size);
  }

  private valueOf(operand: Operand, slot: Slot, address: number): number {
    if (typeof operand.value === 'number') return operand.value;
    const value = slot.kind === 'csr' ? csrNumber(operand.value) : evaluate(operand.value);
    switch (operand.relocation) {
      case 'hi':
        if (typeof operand.value !== 'bigint')
          this.requireReach(
            value,
            operand,
            'lui cannot give it. Load it with la, or with li if it is a constant that is defined above; in C, use -mcmodel=medany',
          );
        return upperPart(value);
      case 'lo':
        return lowerPart(value);
      case 'pcrel_hi':
        this.requireReach(this.seenFrom(address, value), operand, 'auipc reaches 2 GiB either way');
        return upperPart(this.seenFrom(address, value));
      case 'pair_lo':
        return lowerPart(this.seenFrom(address - 4, value));
      case 'pcrel_lo':
        return lowerPart(
          this.seenFrom(Number(value), evaluate(this.upperHalfAt(Number(value), operand).value as Expression)),
        );
      case 'tprel_hi':
        return upperPart(value - this.threadData);
      case 'tprel_lo':
        return lowerPart(value - this.threadData);
      default:
        if (slot.kind === 'target') return distanceTo(value, address, this.unit.xlen);
        return slot.greatest < 2 ** 31 ? normalised(value, this.unit.xlen) : Number(value);
    }
  }

  /** As in GNU ld, an `auipc` that cannot reach an address near zero, such as that of a weak symbol, becomes `lui`. */
  private isOnlyNearZero(target: bigint, address: number): boolean {
    return this.unit.xlen === 64 && !fitsParts(target - BigInt(address)) && fitsParts(target);
  }

  /** What the `auipc` at `address` and its partner have to add up to. */
  private seenFrom(address: number, target: bigint): bigint {
    return this.isOnlyNearZero(target, address) ? target : target - BigInt(address);
  }

  private requireReach(parts: bigint, { value, first, last }: Operand, reason: string): void {
    if (this.unit.xlen === 32 || fitsParts(parts)) return;
    const target = hex(BigInt.asUintN(64, evaluate(value as Expression)));
    throw new Fault(`this is ${target}, and on RV64 ${reason}`, spanOf(first, last), { code: 'layout' });
  }

  private upperHalfAt(address: number, { first, last }: Operand): Operand {
    this.upperHalves ??= new Map(
      this.unit.instructions.flatMap((placed) =>
        placed.operands.filter(({ relocation }) => relocation === 'pcrel_hi').map((each) => [addressOf(placed), each]),
      ),
    );
    const upper = this.upperHalves.get(address);
    if (upper) return upper;
    const reason = '%pcrel_lo takes the label of the auipc that has the %pcrel_hi, and not the symbol itself';
    throw new Fault(reason, spanOf(first, last));
  }
}

function csrNumber(expression: Expression): bigint {
  try {
    return evaluate(expression);
  } catch (error) {
    if (!(error instanceof UndefinedSymbol)) throw error;
    const { symbol, span, details } = error;
    const { hint, fixes } = offer(nearestName(symbol.name, CSRS.keys()), span);
    throw new Fault(`${quoted(symbol.name)} is not a CSR${hint || '; give its number'}`, span, { ...details, fixes });
  }
}
