/** Tells from a program's text whether it is written for GNU as, for RARS or for Venus. */

import type { Dialect } from '../firmware/hosting';
import { A0, A7, registerNumber } from '../isa/register-names';
import { COMPRESSED_DOUBLE, PUSH_OR_POP } from './instructions/foreign';
import { Fault } from './problems';
import { lexOnce, type SourceFiles } from './source/files';
import { parseInteger } from './source/literals';
import type { SourceText } from './source/text';
import { afterLabels, allStatementsOf, type Line } from './source/tokens';

/** Where the two simulators put things. */
export const SIMULATOR_LAYOUTS = {
  rars: { code: 0x00400000, data: 0x10010000, gp: 0x10008000, heap: 0x10040000 },
  venus: { code: 0, data: 0x10000000, gp: 0x10000000, heap: 0x10008000 },
} as const;

export const ARCH_TAGS = ['arch', '5', 'Tag_RISCV_arch'];

const GNU_DIRECTIVES = new Set(['.file', '.option', '.attribute', '.type', '.size', '.endm']);
/** Below this, a number in `a7` is a service that only RARS has. */
const FIRST_NEWLIB_CALL = 56n;

export interface Survey {
  readonly dialect: Dialect;
  /** Something in it shows that GNU as is meant. Other programs may count on instructions of four bytes. */
  readonly isForGnu: boolean;
  /** It has an `ecall` and no trap handler. */
  readonly callsServices: boolean;
  /** The operands of `.attribute arch` and `.option arch`. */
  readonly isaChanges: readonly string[];
  /** It has instructions of Zcd, or of Zcmp, by their names. */
  readonly namesZcd: boolean;
  readonly namesZcmp: boolean;
  /** It has numbers that look like addresses in the data of that simulator. */
  usesAddressesOf(dialect: Dialect): boolean;
}

type Clue =
  'gnu' | 'rars' | 'venus' | 'start' | 'section' | 'handler' | 'ecall' | 'a0' | 'a7' | 'low a7' | 'zcd' | 'zcmp';

export function survey(sources: readonly SourceText[], files: SourceFiles): Survey {
  const clues = new Set<Clue>();
  const addresses: number[] = [];
  const isaChanges: string[] = [];
  const all = new Set(sources);
  for (const source of all) {
    /** The constants put in registers since the last `ecall`. One that is given by a name is there as `undefined`. */
    const loaded = new Map<number | undefined, bigint | undefined>();
    for (const written of allStatementsOf(lexOnce(source, 'none').lines)) {
      const head = afterLabels(written);
      if (written[0].text === '_start') clues.add('start');
      const name = written[head]?.text.toLowerCase();
      const operands = (): Line => written.slice(head + 1).filter(({ text }) => text !== ',');
      if (name === 'ecall') {
        noteCall(clues, loaded);
        loaded.clear();
      } else if (name === 'li' || name === 'addi' || name === 'lui') {
        const [target, ...rest] = operands();
        const value = constantOf(rest.at(-1)?.text);
        if (name === 'li' || registerNumber(rest[0]?.text) === 0) loaded.set(registerNumber(target?.text), value);
        const address = Number(value) * (name === 'lui' ? 4096 : 1);
        if (address >>> 20 === 0x100) addresses.push(address);
      } else if (name === '.include' || name === '.import') {
        const other = included(operands(), files);
        if (other) all.add(other);
        if (name === '.import') clues.add('venus');
      } else if (name === '.end_macro' || (name === '.eqv' && written[head + 2]?.text !== ',')) {
        clues.add('rars');
      } else if (GNU_DIRECTIVES.has(name) || name === '.section') {
        clues.add(name === '.section' ? 'section' : 'gnu');
        if (name === '.attribute' || name === '.option') isaChanges.push(...isaChangesIn(written.slice(head + 1)));
      } else if (COMPRESSED_DOUBLE.test(name) || PUSH_OR_POP.test(name)) {
        clues.add(name.startsWith('cm.') ? 'zcmp' : 'zcd');
      } else if (name?.startsWith('csr') && written.some(({ text }) => text === 'mtvec')) {
        clues.add('handler');
      }
    }
  }
  return {
    dialect: decide(clues, sources[0]),
    isForGnu: clues.has('gnu') || clues.has('start') || clues.has('section'),
    callsServices: clues.has('ecall') && !clues.has('handler'),
    isaChanges,
    namesZcd: clues.has('zcd'),
    namesZcmp: clues.has('zcmp'),
    usesAddressesOf: (dialect) =>
      dialect !== 'gnu' && addresses.some((address) => address >= SIMULATOR_LAYOUTS[dialect].data),
  };
}

function isaChangesIn(operands: Line): string[] {
  const [tag, ...changes] = operands
    .map(({ text }) => text.replaceAll('"', ''))
    .join('')
    .split(',');
  return ARCH_TAGS.includes(tag) ? changes : [];
}

function noteCall(clues: Set<Clue>, loaded: ReadonlyMap<number | undefined, bigint | undefined>): void {
  clues.add('ecall');
  if (loaded.has(A0)) clues.add('a0');
  if (loaded.has(A7)) clues.add('a7');
  if ((loaded.get(A7) ?? FIRST_NEWLIB_CALL) < FIRST_NEWLIB_CALL) clues.add('low a7');
}

function decide(clues: ReadonlySet<Clue>, first: SourceText): Dialect {
  if (clues.has('rars')) return 'rars';
  if (clues.has('venus') || (clues.has('a0') && !clues.has('a7') && !clues.has('handler'))) return 'venus';
  if (clues.has('gnu') || clues.has('handler')) return 'gnu';
  const isLikeRars = clues.has('a7') || /\.asm$/i.test(first.file);
  return clues.has('low a7') || (isLikeRars && !clues.has('start')) ? 'rars' : 'gnu';
}

function constantOf(text = ''): bigint | undefined {
  return /^\d/.test(text) ? parseInteger(text) : undefined;
}

/** What is wrong with the file is reported when it is assembled. */
function included(operands: Line, files: SourceFiles): SourceText | undefined {
  if (operands.length === 0) return undefined;
  const name = operands.map(({ text }) => text).join('');
  try {
    return files.read(name.replaceAll('"', ''), operands[0]);
  } catch (error) {
    if (error instanceof Fault) return undefined;
    throw error;
  }
}
