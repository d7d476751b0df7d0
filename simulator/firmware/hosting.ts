/**
 * What a program with no start-up code of its own expects of the machine, as RARS and Venus give it. The linker notes
 * this in symbols, so an ELF file runs as its source does.
 */

import type { SymbolTable } from './symbols';

export * from './dialects';

/** The first values of three registers, the start of the heap, the end of the code, and an index into `DIALECTS`. */
const KEYS = ['sp', 'gp', 'tp', 'heap', 'end', 'dialect'] as const;

export type Hosting = Partial<Record<(typeof KEYS)[number], number>>;

/** Running into `end` ends the program with status 0. `main` returns to this far after it, with its status in `a0`. */
export const RETURN_OFFSET = 4;
/** The room that stays empty at `end`. */
export const END_GAP = 8;

export const HOSTING_PREFIX = '__hartbeat_';

export function hostingOf(symbols: SymbolTable): Hosting {
  const noted = symbols.all.filter(({ name }) => name.startsWith(HOSTING_PREFIX));
  return Object.fromEntries(KEYS.map((key) => [key, noted.find(({ name }) => name === HOSTING_PREFIX + key)?.address]));
}
