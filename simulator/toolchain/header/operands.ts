/** What a stock compiler or assembler has to be told of a custom instruction's operands. */

import { type RegisterPlace, registersReadBy } from '../../ir/behaviour';
import { countUses, type Expression } from '../../ir/expression';
import type { CustomInstruction } from '../../isa/custom/instruction';
import { isSlot, type Slot } from '../../isa/operands';

export interface Operand {
  readonly slot: Slot;
  /** Unique in its instruction. */
  readonly name: string;
  readonly isRead: boolean;
  readonly isWritten: boolean;
}

/** The places of the registers in the standard formats. */
export const POSITIONS = { rd: 7, rs1: 15, rs2: 20, rs3: 27 } as const;

/** A register that is written only sometimes keeps its value otherwise, and so counts as read. */
export function operandsOf({ behaviour, encoding, syntax }: CustomInstruction): Operand[] {
  const dependsOn = (expression: Expression): string[] =>
    [...countUses([expression]).keys()].flatMap((node) =>
      node.kind === 'field'
        ? encoding.fields[node.index].name
        : node.kind === 'register' || node.kind === 'result'
          ? ''
          : [],
    );
  const slots = syntax.filter(isSlot);
  return slots.map((slot, index) => {
    const isChosen = (place: RegisterPlace): boolean => place.file.isMain && dependsOn(place.index).includes(slot.name);
    const writes = behaviour.writes.filter(isChosen);
    const isSure = writes.some(({ guard }) => dependsOn(guard).every((name) => name === slot.name));
    const isRepeated = slots.findIndex(({ name }) => name === slot.name) < index || !/^[a-z]\w*$/i.test(slot.name);
    return {
      slot,
      name: isRepeated ? `operand${index}` : slot.name,
      isRead: !isSure || registersReadBy(behaviour).some(isChosen),
      isWritten: writes.length > 0,
    };
  });
}

export function isAt(slot: Slot, position: number): boolean {
  return (
    slot.kind === 'register' && slot.mask === 31 << position && slot.encode(1) === 1 << position && slot.encode(0) === 0
  );
}

/** An expression, good in C and in assembly, for the bits that `value` gives the word. Absent if a table would be needed. */
export function bitsFor(slot: Slot, value: string): string | undefined {
  const base = slot.read(0);
  const runs: { position: number; low: number; width: number }[] = [];
  for (let position = 0; position < 32; position++) {
    if (!(slot.mask & (1 << position))) continue;
    const low = Math.log2(Math.abs(slot.read(1 << position) - base));
    const last = runs.at(-1);
    if (!Number.isInteger(low)) return undefined;
    if (last && last.position + last.width === position && last.low + last.width === low) last.width++;
    else runs.push({ position, low, width: 1 });
  }
  const encode = (number: number): number =>
    runs.reduce(
      (word, { position, low, width }) => word | ((((number - base) >> low) & (2 ** width - 1)) << position),
      0,
    );
  if (![slot.mask, slot.mask & 0x55555555].every((word) => encode(slot.read(word)) === word)) return undefined;
  const offset = base === 0 ? `(${value})` : `((${value}) - ${base})`;
  const parts = runs.map(
    ({ position, low, width }) => `(((${offset}${low > 0 ? ` >> ${low}` : ''}) & ${2 ** width - 1}) << ${position})`,
  );
  return parts.join(' | ') || '0';
}

/** A condition that holds if an operand cannot have `value`. */
export function misfit({ least, greatest, step }: Slot, value: string): string {
  const tests = [
    `(${value}) < ${least}`,
    `(${value}) > ${greatest}`,
    ...(step > 1 ? [`((${value}) - ${least}) % ${step} != 0`] : []),
  ];
  return tests.map((test) => `(${test})`).join(' || ');
}

export function rangeText({ least, greatest, step }: Slot): string {
  return `from ${least} to ${greatest}${step > 1 ? ` in steps of ${step}` : ''}`;
}
