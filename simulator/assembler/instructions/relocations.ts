/** The relocation operators, such as `%hi`, and the table of addresses that some of them go through. */

import type { Context } from '../context';
import { type Expression, referTo } from '../expression';
import { spanOf } from '../source/tokens';
import { labelAt } from '../symbols';
import type { Operand, Relocation } from './encoder';

export const RELOCATION_OPERATORS: Readonly<Record<string, string>> = {
  hi: 'The upper 20 bits of an address, for lui. It is rounded up where %lo will be negative.',
  lo: 'The lower 12 bits of an address, signed, to add to %hi.',
  pcrel_hi: 'The upper 20 bits of the distance to an address, for auipc.',
  pcrel_lo: 'The rest of a %pcrel_hi. Its operand is the label of the auipc.',
  got_pcrel_hi: 'As %pcrel_hi, for the word in the global offset table that holds the address.',
  tprel_hi: "The upper 20 bits of a thread-local symbol's offset from tp.",
  tprel_lo: "The lower 12 bits of a thread-local symbol's offset from tp.",
  tprel_add: 'Marks the add of tp, for a linker that relaxes.',
  tls_ie_pcrel_hi: "As %pcrel_hi, for the word that holds a thread-local symbol's offset from tp.",
  tls_gd_pcrel_hi: 'As %pcrel_hi, for the argument of __tls_get_addr.',
};

/** `__tls_get_addr` adds this to the offset that it is given (psABI, "Thread Local Storage"). */
const DTV_OFFSET = 0x800n;

export function isRelocationOperator(name: string): boolean {
  return Object.hasOwn(RELOCATION_OPERATORS, name);
}

export function relocate(context: Context, operator: string, operand: Operand): Operand {
  if (!operator.endsWith('_pcrel_hi')) return { ...operand, relocation: operator as Relocation };
  const span = spanOf(operand.first, operand.last);
  const table = context.sectionNamed('.got', span);
  const entry = labelAt(table.here);
  const value = operand.value as Expression;
  const size = context.options.xlen / 8;
  const add = (word: Expression, isThreadOffset: boolean): void => {
    context.unit.fixups.push({
      position: table.here,
      size,
      value: word,
      span,
      site: context.reader.site,
      isThreadOffset,
    });
    context.reserve(size, span, table);
  };
  table.alignment = size;
  if (operator === 'tls_gd_pcrel_hi') {
    add(1n, false);
    add({ kind: 'operation', operator: '-', left: value, right: DTV_OFFSET, token: operand.first, depth: 1 }, true);
  } else {
    add(value, operator === 'tls_ie_pcrel_hi');
  }
  return { ...operand, value: referTo(entry, operand.first), relocation: 'pcrel_hi' };
}
