/** Writes an assembler macro for a custom instruction, for GNU as and Clang. Its operands go between commas. */

import type { CustomInstruction } from '../../isa/custom/instruction';
import type { Slot } from '../../isa/operands';
import { ABI_NAMES, FLOAT_NAMES } from '../../isa/register-names';
import { hex } from '../../support/format';
import { bitsFor, isAt, misfit, type Operand, operandsOf, POSITIONS, rangeText } from './operands';

/** Where the offset of a standard branch and jump lies: all its bits, and those of 2, 2048 and 4. */
const TARGETS = {
  b: { mask: 0xfe000f80, bits: [0x100, 0x80, 0x200], relocation: 'R_RISCV_BRANCH' },
  j: { mask: 0xfffff000, bits: [0x200000, 0x100000, 0x400000], relocation: 'R_RISCV_JAL' },
};

/** Symbols that give a macro the number of a register from its name. */
export function registerSymbols(instructions: readonly CustomInstruction[]): string[] {
  const names = new Map<string, number>([
    ['fp', 8],
    ...ABI_NAMES.flatMap((name, number) => [[name, number] as const, [`x${number}`, number] as const]),
  ]);
  for (const { slot } of instructions.flatMap(operandsOf)) {
    if (slot.kind === 'float')
      for (const [number, name] of FLOAT_NAMES.entries()) names.set(name, number).set(`f${number}`, number);
    for (let number = slot.least; slot.prefix && number <= Math.min(slot.greatest, 1023); number++)
      names.set(slot.prefix + number, number);
  }
  const settings = Array.from(names, ([name, number]) => `.set .Lhartbeat_${name}, ${number}`);
  return Array.from({ length: Math.ceil(settings.length / 4) }, (_, row) =>
    settings.slice(4 * row, 4 * row + 4).join('; '),
  );
}

export function macroFor(instruction: CustomInstruction, name: string): string[] {
  const operands = operandsOf(instruction);
  const body = withInsn(instruction, operands) ?? asData(instruction, operands);
  if (!body) return [`/* ${name} has no macro: an operand has no formula. */`];
  const checks = operands
    .filter(({ slot }) => slot.kind !== 'target' && !(slot.kind === 'register' && slot.greatest - slot.least === 31))
    .flatMap((each) => [
      `.if ${misfit(each.slot, numberOf(each))}`,
      `.error "${each.name} of ${name} must be ${rangeText(each.slot)}"`,
      '.endif',
    ]);
  return [
    `.macro ${name} ${operands.map((each) => each.name).join(', ')}`.trimEnd(),
    ...[...checks, ...body].map((line) => `  ${line}`),
    '.endm',
  ];
}

function numberOf({ slot, name }: Operand): string {
  return `${['register', 'float', 'named'].includes(slot.kind) ? '.Lhartbeat_' : ''}\\${name}`;
}

function wordOf({ encoding }: CustomInstruction, operands: readonly Operand[]): string | undefined {
  const bits = operands.map((each) => bitsFor(each.slot, numberOf(each)));
  return bits.includes(undefined) ? undefined : [hex(encoding.value >>> 0), ...bits].join(' | ');
}

function formatOfTarget(slot: Slot): keyof typeof TARGETS | undefined {
  const fits = ({ mask, bits }: (typeof TARGETS)['b']): boolean =>
    slot.mask === (mask | 0) && [2, 2048, 4].every((offset, index) => slot.encode(offset) === bits[index]);
  return (['b', 'j'] as const).find((format) => fits(TARGETS[format]));
}

/** For an instruction whose registers are where a standard format has them, with no number in the place of another. */
function withInsn(instruction: CustomInstruction, operands: readonly Operand[]): string[] | undefined {
  const { encoding } = instruction;
  const registers = operands.filter(({ slot }) => slot.kind === 'register');
  const target = operands.find(({ slot }) => slot.kind === 'target');
  const numbers = operands.filter((each) => !registers.includes(each) && each !== target);
  const word = wordOf(instruction, numbers);
  const at = (position: number): Operand | undefined => registers.find(({ slot }) => isAt(slot, position));
  if (!word || encoding.size !== 4 || Object.values(POSITIONS).filter(at).length !== registers.length) return undefined;
  const varies = (low: number, width: number): boolean =>
    numbers.some(({ slot }) => slot.mask & ((2 ** width - 1) << low));
  const part = (low: number, width: number): string =>
    varies(low, width)
      ? `(((${word}) >> ${low}) & ${2 ** width - 1})`
      : String((encoding.value >>> low) & (2 ** width - 1));
  const register = (position: number): string | undefined =>
    at(position) ? `\\${at(position)?.name}` : varies(position, 5) ? undefined : `x${part(position, 5)}`;
  const [rd, rs1, rs2, rs3] = Object.values(POSITIONS).map(register);
  const [opcode, funct3] = [part(0, 7), part(12, 3)];
  const formats: Record<string, (string | undefined | false)[]> = target
    ? {
        b: [formatOfTarget(target.slot) === 'b' && opcode, funct3, rs1, rs2, `\\${target.name}`],
        j: [formatOfTarget(target.slot) === 'j' && opcode, rd, `\\${target.name}`],
      }
    : {
        r4: [at(POSITIONS.rs3) && opcode, funct3, part(25, 2), rd, rs1, rs2, rs3],
        r: [!at(POSITIONS.rs3) && opcode, funct3, part(25, 7), rd, rs1, rs2],
        i: [!at(POSITIONS.rs3) && opcode, funct3, rd, rs1, `((${part(20, 12)} ^ 2048) - 2048)`],
      };
  const [format, fields] = Object.entries(formats).find(([, parts]) => parts.every(Boolean)) ?? [];
  return fields && [`.insn ${format} ${fields.join(', ')}`];
}

function asData(instruction: CustomInstruction, operands: readonly Operand[]): string[] | undefined {
  const target = operands.find(({ slot }) => slot.kind === 'target');
  const format = target && formatOfTarget(target.slot);
  const word = wordOf(
    instruction,
    operands.filter((each) => each !== target),
  );
  if (!word || (target && !format)) return undefined;
  const relocation = format ? [`.reloc ., ${TARGETS[format].relocation}, \\${target.name}`] : [];
  return [...relocation, `.${instruction.encoding.size}byte ${word}`];
}
