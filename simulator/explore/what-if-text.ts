/** Reads the text of a what-if: `WHAT=PRICE`, or several with commas between. */

import { InputError } from '../support/errors';
import { grouped } from '../support/format';
import type { Table } from './lookup';

export interface Change {
  readonly what: string;
  /** Cycles, or a table to look the result up in. */
  readonly price: number | Table;
}

export const MOST_CHANGES = 64;
const LONGEST_TEXT = 4096;
const MOST_CYCLES = 100_000;
const MOST_INDEX_BITS = 32;
const TABLE = /^table:(\d+(?:\+\d+){0,2})(?::(\d+))?(?:@(.+))?$/is;
const FORMS = 'Give WHAT=CYCLES, such as mul=2, or WHAT=table:BITS[+BITS][:BYTES][@MEMORY], such as sine=table:10:2';

export function parseWhatIf(text: string): Change[] {
  if (text.length > LONGEST_TEXT)
    throw new InputError(`a what-if can have at most ${grouped(LONGEST_TEXT)} characters`);
  const parts = partsOf(text);
  if (parts.length > MOST_CHANGES) throw new InputError(`a what-if can make at most ${MOST_CHANGES} changes`);
  const seen = new Set<string>();
  return parts.map((part) => {
    const sign = part.lastIndexOf('=');
    const what = part.slice(0, Math.max(0, sign)).trim();
    if (what === '') throw new InputError(`"${text}" is not a what-if. ${FORMS}.`);
    if (seen.has(what)) throw new InputError(`"${what}" is given two prices`);
    seen.add(what);
    return { what, price: parsePrice(what, part.slice(sign + 1).trim()) };
  });
}

/** A comma within the name of a C++ function divides nothing, and no price has one, so a part ends at one that follows a price. */
function partsOf(text: string): string[] {
  const parts = [''];
  for (const piece of text.split(',')) {
    const last = parts[parts.length - 1];
    if (/=[^=()]*$/.test(last.slice(last.lastIndexOf('=')))) parts.push(piece);
    else parts[parts.length - 1] = last === '' ? piece : `${last},${piece}`;
  }
  return parts;
}

function parsePrice(what: string, text: string): number | Table {
  if (/^\d+$/.test(text)) {
    if (Number(text) >= 1 && Number(text) <= MOST_CYCLES) return Number(text);
    throw new InputError(`the price of "${what}" must be from 1 to ${grouped(MOST_CYCLES)} cycles`);
  }
  const [, index, entry = '4', memory] = TABLE.exec(text) ?? [];
  if (index === undefined) throw new InputError(`"${text}" is not a price for "${what}". ${FORMS}.`);
  const bits = index.split('+').map(Number);
  if (bits.includes(0) || bits.reduce((sum, each) => sum + each) > MOST_INDEX_BITS)
    throw new InputError(
      `each operand of the table for "${what}" needs a bit, and all can have at most ${MOST_INDEX_BITS}`,
    );
  if (![1, 2, 4, 8].includes(Number(entry)))
    throw new InputError(`an entry of the table for "${what}" must have 1, 2, 4 or 8 bytes`);
  return { bits, entryBytes: Number(entry), memory };
}
