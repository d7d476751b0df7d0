/** Fills in the operands and the data that waited for addresses. */

import { CSRS } from '../../isa/csr-names';
import type { Slot } from '../../isa/operands';
import { bytesOf } from '../../support/bytes';
import { byteSize, hex } from '../../support/format';
import { likelyNames } from '../../support/nearest';
import { anchorOf, type Expression, evaluate, firstReference, overflowOf, UndefinedSymbol } from '../expression';
import { distanceTo } from '../instructions/branch';
import { encode, fitsParts, lowerPart, normalised, type Operand, upperPart } from '../instructions/encoder';
import type { Vocabulary } from '../instructions/vocabulary';
import { Fault, offer, type Problems, quoted } from '../problems';
import { addressOf, offsetOf, type Section } from '../section';
import { spanOf, type Token } from '../source/tokens';
import type { Fixup, Placed, StatedRelocation, Unit } from '../unit';

const AUIPC_TO_LUI = 0x20;

/** `threadData` is where `tp` points. */
export function patchUnit(unit: Unit, vocabulary: Vocabulary, threadData: number, report: Problems['report']): void {
  const patcher = new Patcher(unit, vocabulary, BigInt(threadData));
  const each = <Item extends { site?: Token }>(items: Iterable<Item>, patch: (item: Item) => void): void => {
    for (const item of items) {
      try {
        patch(item);
      } catch (error) {
        report(error, item.site && spanOf(item.site));
      }
    }
  };
  each(unit.instructions, (placed) => placed.isPending && patcher.instruction(placed));
  each(unit.fixups, (fixup) => patcher.data(fixup));
  each(unit.relocations, (relocation) => patcher.stated(relocation));
}

function placeOf({ place, section }: StatedRelocation): { section: Section; offset: number } {
  const anchor = anchorOf(place);
  if (!anchor) return { section, offset: Number(evaluate(place)) };
  return { section: anchor.position.section, offset: offsetOf(anchor.position) + anchor.addend };
}

class Patcher {
  /** By the address of its `auipc`, the operand of each `%pcrel_hi`. */
  private upperHalves: Map<number, Operand> | undefined;

  constructor(
    private readonly unit: Unit,
    private readonly vocabulary: Vocabulary,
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

  /** It goes over whatever else has been put in its place. */
  stated(relocation: StatedRelocation): void {
    const { type, target, statement } = relocation;
    const value = evaluate(target.value as Expression);
    let { section, offset } = placeOf(relocation);
    const change = (size: number, changed: (old: bigint) => bigint): void => {
      const bytes = section.bytesAt(offset, size);
      if (!bytes) {
        const reason = `${section.name} has no value or instruction of ${byteSize(size)} at offset ${offset} to relocate`;
        throw new Fault(reason, spanOf(statement[1]));
      }
      bytes.set(bytesOf(changed(bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n)), size));
      offset += size;
    };
    if (type.kind === 'operand') {
      for (const [mnemonic, operator] of type.fields) {
        const encoder = this.vocabulary.encoderOf(mnemonic);
        const slot = encoder.slots.findLast(({ kind }) => kind !== 'register') as Slot;
        const operand = { ...target, relocation: operator };
        const field = this.valueOf(operand, slot, section.address + offset);
        const bits = encode({ ...encoder, base: 0, slots: [slot], exclusions: [] }, [field], [operand], statement[0]);
        change(encoder.size, (old) => (old & ~BigInt(slot.mask >>> 0)) | BigInt(bits));
      }
    } else if (type.kind !== 'none') {
      const mask = (1n << BigInt(type.bits)) - 1n;
      const distance = value - BigInt(section.address + offset);
      change(Math.ceil(type.bits / 8), (old) => {
        const results = { set: value, add: old + value, subtract: old - value, distance };
        return (old & ~mask) | (results[type.kind] & mask);
      });
    }
  }

  private valueOf(operand: Operand, slot: Slot, address: number): number {
    if (typeof operand.value === 'number') return operand.value;
    const value = slot.kind === 'csr' ? csrNumber(operand.value) : evaluate(operand.value);
    switch (operand.relocation) {
      case 'hi':
        if (this.unit.xlen === 32 && overflowOf(value, 4))
          throw new Fault(`${value} needs more than 32 bits`, spanOf(operand.first, operand.last), {
            code: 'wide-value',
          });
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
        return upperPart(this.threadOffset(value, operand));
      case 'tprel_lo':
        return lowerPart(this.threadOffset(value, operand));
      default:
        if (slot.kind === 'target') return distanceTo(value, address, this.unit.xlen);
        return slot.greatest < 2 ** 31 ? normalised(value, this.unit.xlen) : Number(value);
    }
  }

  private threadOffset(address: bigint, { value, first, last }: Operand): bigint {
    const symbol = firstReference(value as Expression)?.symbol;
    if ((symbol?.linked ?? symbol)?.position?.section.flags.isThreadLocal !== false) return address - this.threadData;
    throw new Fault('this is not thread-local; it belongs in .tdata or .tbss', spanOf(first, last));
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
    this.upperHalves ??= new Map([
      ...this.unit.instructions.flatMap((placed) =>
        placed.operands
          .filter(({ relocation }) => relocation === 'pcrel_hi')
          .map((each) => [addressOf(placed), each] as const),
      ),
      ...this.unit.relocations.flatMap((stated) => {
        if (stated.type.kind !== 'operand' || stated.type.fields[0][1] !== 'pcrel_hi') return [];
        const { section, offset } = placeOf(stated);
        return [[section.address + offset, stated.target] as const];
      }),
    ]);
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
    const { symbol, token, span, details } = error;
    const { hint, fixes } = offer(likelyNames(symbol.name, CSRS.keys()), token);
    throw new Fault(`${quoted(symbol.name)} is not a CSR${hint || '; give its number'}`, span, { ...details, fixes });
  }
}
