/** Says how C calls the instruction that stands for a group, and what each argument is. */

import { isSlot, type Slot } from '../isa/operands';
import { SP } from '../isa/register-names';
import { baseName } from '../support/file-name';
import { hex } from '../support/format';
import { uncompressed } from '../timing/repriced';
import { headerNameOf } from '../toolchain/header/header';
import type { Operation, Value } from './dataflow';
import type { Group } from './groups';

/** The field for each input of a group. */
export const INPUT_FIELDS = ['rs1', 'rs2', 'rd'];

export interface Usage {
  readonly include: string;
  /** As `rd = mul_srai(rs1, rs2)`. */
  readonly call: string;
  /** The result in terms of the arguments and of the instructions that it replaces, as `srai(mul(rs1, rs2), 15)`. */
  readonly meaning: string;
}

export function usageOf({ members, inputs }: Group, name: string, file: string): Usage {
  const spell = (value: Value | undefined): string => {
    if (!value) return '0';
    return inputs.includes(value) ? INPUT_FIELDS[inputs.indexOf(value)] : applied(value.maker as Operation, spell);
  };
  // An intrinsic has its arguments in the order of the assembly text, which starts with rd.
  const parameters = inputs.length > 2 ? ['rd', 'rs1', 'rs2'] : INPUT_FIELDS.slice(0, inputs.length);
  return {
    include: `#include "${headerNameOf(safeName(file))}"`,
    call: `rd = ${name}(${parameters.join(', ')})`,
    meaning: applied(members[members.length - 1], spell),
  };
}

/** A file's name, with nothing that could end a comment or a string. */
export function safeName(file: string): string {
  return baseName(file).replace(/[\p{C}\p{Zl}\p{Zp}"\\]/gu, '_');
}

/** With the operands that the uncompressed instruction has after rd. */
function applied({ instruction, operands }: Operation, spell: (value: Value | undefined) => string): string {
  const { definition, word, size, name } = instruction;
  const [target, ...slots] = definition?.syntax.filter<Slot>(isSlot) ?? [];
  const given = slots.map((slot) => {
    const number = slot.read(word);
    return slot.kind === 'register' ? spell(operands.get(number)) : number > 0xfff ? hex(number) : String(number);
  });
  // A compressed instruction reads rd, or else sp, and does not name it again.
  const source = size === 2 ? (operands.get(target.read(word)) ?? operands.get(SP)) : undefined;
  return `${uncompressed(name)}(${[...(source ? [spell(source)] : []), ...given].join(', ')})`;
}
