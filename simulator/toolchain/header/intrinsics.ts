/** Writes a C macro for a custom instruction, on inline assembly that any GCC and Clang take. */

import { registersReadBy } from '../../ir/behaviour';
import type { CustomInstruction } from '../../isa/custom/instruction';
import { ABI_NAMES } from '../../isa/register-names';
import { hex } from '../../support/format';
import { bitsFor, isAt, misfit, type Operand, operandsOf, POSITIONS, rangeText } from './operands';

/** The type of a register, which the header defines. */
export const WORD = 'HARTBEAT_WORD';
/** Registers that every ABI has, that compressed instructions reach, and that a compiler is free to give. */
const PINNABLE = [10, 11, 12, 13, 14, 15, 9];

interface Spelt {
  readonly text: string;
  /** Expressions that are constant, by the names that `text` has for them. */
  readonly constants: Readonly<Record<string, string>>;
  /** Where the word has no standard format, each register is fixed. */
  readonly pins?: ReadonlyMap<Operand, number>;
}

/** It takes the operands in the order of the assembly text, and returns the first register that it only writes, or else updates. */
export function intrinsicFor(instruction: CustomInstruction, name: string): string[] {
  const operands = operandsOf(instruction);
  const registers = operands.filter(({ slot }) => slot.kind === 'register');
  const numbers = operands.filter(({ slot }) => slot.kind !== 'register');
  const spelt = spell(instruction, registers, numbers);
  const obstacle = obstacleTo(instruction) ?? (spelt ? undefined : 'an operand has no formula');
  if (obstacle || !spelt) return [`/* ${name} has no intrinsic: ${obstacle}. */`];

  const { result, parameters, isPointer } = signatureOf(operands);
  const local = ({ name: own }: Operand): string => `hartbeat_${own}`;
  const given = (operand: Operand): string => `${isPointer(operand) ? '*' : ''}(${operand.name}_)`;
  const body = [
    ...numbers.map(
      ({ slot, name: own }) =>
        `HARTBEAT_CHECK(!(${misfit(slot, `${own}_`)}), "${own} of ${name} must be a constant ${rangeText(slot)}");`,
    ),
    // The arguments come first, since one that calls a function would spoil a fixed register.
    ...registers.filter(({ isRead }) => isRead).map((each) => `${WORD} ${local(each)}_in = (${WORD})${given(each)};`),
    ...registers.map((each) => {
      const pin = spelt.pins?.get(each);
      const declared =
        pin === undefined ? `${WORD} ${local(each)}` : `register ${WORD} ${local(each)} __asm__("${ABI_NAMES[pin]}")`;
      return `${declared}${each.isRead ? ` = ${local(each)}_in` : ''};`;
    }),
    statementFor(instruction, spelt, registers, local),
    ...registers.filter(isPointer).map((each) => `${given(each)} = ${local(each)};`),
  ];
  return macroOf(
    name,
    parameters.map((each) => `${each.name}_`),
    [...body, result ? `${local(result)};` : '(void)0;'],
  );
}

/** How C calls it, as in `rd = mac(rd, rs1, rs2)`. Absent if it has no intrinsic. */
export function callOf(instruction: CustomInstruction, name: string): string | undefined {
  if (!intrinsicFor(instruction, name)[0].startsWith('#define')) return undefined;
  const { result, parameters, isPointer } = signatureOf(operandsOf(instruction));
  const call = `${name}(${parameters.map((each) => (isPointer(each) ? '&' : '') + each.name).join(', ')})`;
  return result ? `${result.name} = ${call}` : call;
}

interface Signature {
  readonly result: Operand | undefined;
  readonly parameters: readonly Operand[];
  isPointer(operand: Operand): boolean;
}

function signatureOf(operands: readonly Operand[]): Signature {
  const written = operands.filter(({ slot, isWritten }) => slot.kind === 'register' && isWritten);
  const result = written.find(({ isRead }) => !isRead) ?? written.at(0);
  return {
    result,
    parameters: operands.filter((operand) => operand !== result || operand.isRead),
    isPointer: (operand) => operand.isWritten && operand !== result,
  };
}

/** In a function, its cycles and its steps would belong to a line of the header, and not to the line that uses it. */
export function macroOf(name: string, parameters: readonly string[], body: readonly string[]): string[] {
  const head = `#define ${name}(${parameters.join(', ')}) __extension__({`;
  return [[head, ...body.map((line) => `  ${line}`), '})'].join(' \\\n')];
}

function obstacleTo({ behaviour }: CustomInstruction): string | undefined {
  if (behaviour.jump) return 'it jumps';
  const readsFixed = registersReadBy(behaviour).some(({ file, index }) => file.isMain && index.kind === 'constant');
  return readsFixed ? 'it reads a register that is not among its operands' : undefined;
}

function statementFor(
  instruction: CustomInstruction,
  spelt: Spelt,
  registers: readonly Operand[],
  local: (operand: Operand) => string,
): string {
  const { behaviour, isOpenEnded } = instruction;
  const { actions, stores, writes } = behaviour;
  // If it goes on after a write, a register that is both its source and its result would give another answer.
  const early = writes.length + stores.length > 1 || isOpenEnded ? '&' : '';
  const outputs = registers
    .filter(({ isWritten }) => isWritten)
    .map((each) => `[${each.name}] "${each.isRead ? '+' : '='}${early}r"(${local(each)})`);
  const inputs = [
    ...registers.filter(({ isWritten }) => !isWritten).map((each) => `[${each.name}] "r"(${local(each)})`),
    ...Object.entries(spelt.constants).map(([key, value]) => `[${key}] "n"(${value})`),
  ];
  const accessesMemory = stores.length > 0 || actions.some(({ kind }) => kind === 'load');
  const fixed = writes.flatMap(({ file, index }) =>
    file.isMain && index.kind === 'constant' ? ABI_NAMES[Number(index.value)] : [],
  );
  const clobbers = [...new Set(fixed), ...(accessesMemory ? ['memory'] : [])].map((each) => `"${each}"`);
  const hasState = [...registersReadBy(behaviour), ...writes].some(({ file }) => !file.isMain);
  const volatile = hasState || actions.length + stores.length > 0 ? ' __volatile__' : '';
  return `__asm__${volatile}("${spelt.text}" : ${outputs.join(', ')} : ${inputs.join(', ')}${clobbers.length > 0 ? ` : ${clobbers.join(', ')}` : ''});`;
}

function spell(
  { encoding }: CustomInstruction,
  registers: readonly Operand[],
  numbers: readonly Operand[],
): Spelt | undefined {
  const bits = numbers.map(({ slot, name }) => bitsFor(slot, `0u + (${name}_)`));
  if (bits.includes(undefined)) return undefined;
  const wordWith = (fixed: number): string => [`${hex(fixed >>> 0)}u`, ...bits].join(' | ');
  const at = (position: number): Operand | undefined => registers.find(({ slot }) => isAt(slot, position));
  if (encoding.size === 4 && Object.values(POSITIONS).filter(at).length === registers.length) {
    const constants: Record<string, string> = {};
    const part = (low: number, width: number): string => {
      const ones = 2 ** width - 1;
      if (!numbers.some(({ slot }) => slot.mask & (ones << low))) return String((encoding.value >>> low) & ones);
      constants[`bits${low}`] = `(${wordWith(encoding.value)}) >> ${low} & ${ones}`;
      return `%[bits${low}]`;
    };
    const register = (position: number): string =>
      at(position) ? `%[${at(position)?.name}]` : `x${part(position, 5)}`;
    const { rd, rs1, rs2, rs3 } = POSITIONS;
    const fields = at(rs3)
      ? [part(25, 2), ...[rd, rs1, rs2, rs3].map(register)]
      : [part(25, 7), ...[rd, rs1, rs2].map(register)];
    return { text: `.insn ${at(rs3) ? 'r4' : 'r'} ${[part(0, 7), part(12, 3), ...fields].join(', ')}`, constants };
  }
  const pins = new Map<Operand, number>();
  let word = encoding.value;
  for (const operand of registers) {
    const pin = PINNABLE.find(
      (number) => operand.slot.encode(number) !== undefined && ![...pins.values()].includes(number),
    );
    if (pin === undefined) return undefined;
    pins.set(operand, pin);
    word |= operand.slot.encode(pin) as number;
  }
  return { text: `.${encoding.size}byte %[word]`, constants: { word: `(int)(${wordWith(word)})` }, pins };
}
