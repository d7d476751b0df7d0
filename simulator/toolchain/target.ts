/** The ISA, the ABI and the code model that a compiler is asked for. */

import { impliedExtensions, parseIsaString } from '../isa/standard';

export interface CompilerTarget {
  readonly xlen: number;
  readonly hasFloats: boolean;
  /** With only the one-letter extensions, by which the compiler finds its libraries. */
  readonly flags: readonly string[];
  /** What compiling needs after those, if the ISA has more. */
  readonly wholeIsa: string | undefined;
}

const LETTERS = [...'mafdc'];
/** Those that older compilers have no name for, since they follow from the others or are not theirs to use. */
const UNSPOKEN = /^(.|zicsr|zifencei|zc[afd]|s[msu])$/;

export function compilerTargetOf(march: string): CompilerTarget {
  const { xlen, extensions } = parseIsaString(march);
  const all = impliedExtensions(extensions);
  const base = `rv${xlen}${all.has('e') ? 'e' : 'i'}${LETTERS.filter((letter) => all.has(letter)).join('')}`;
  const isa = [base, ...[...all].filter((name) => !UNSPOKEN.test(name))].join('_');
  const variant = ['e', 'd', 'f'].find((letter) => all.has(letter)) ?? '';
  // On RV64, lui cannot give an address from 0x80000000 up.
  const flags = xlen === 64 ? [`-mabi=lp64${variant}`, '-mcmodel=medany'] : [`-mabi=ilp32${variant}`];
  return {
    xlen,
    hasFloats: all.has('f'),
    flags: [`-march=${base}`, ...flags],
    wholeIsa: isa === base ? undefined : `-march=${isa}`,
  };
}
