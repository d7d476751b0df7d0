/** Says why a standard instruction cannot be used here, so that it is not taken for a misspelling. */

import { standardInstructionSet } from '../../isa/instruction-set';
import { fullIsa } from '../../isa/standard';
import { vocabularyOf } from './vocabulary';

const FOREIGN: readonly [RegExp, string][] = [
  [/^f[ls][hq]$|^f[a-z]+(\.[a-z]+)?\.[hq](\.[a-z]+)?$/, 'half- or quad-precision floating point'],
  [/^vseti?vli?$|^v[a-z]+\d*[a-z]*\d*\.[a-z.]+$/, 'the vector extension'],
  [/^(clmul[hr]?|xperm[48])$/, 'a further bit-manipulation extension'],
  [
    /^(cm\.|cbo\.|prefetch\.|wrs\.|h[lsf][a-z]+\.|sinval\.|(fli|fm(in|ax)m|fround(nx)?|fl[et]q)\.|mnret$)/,
    'a further extension',
  ],
  [/^uret$/, "RARS's user-mode traps"],
];

export const COMPRESSED_DOUBLE = /^c\.f[ls]d(sp)?$/;
export const PUSH_OR_POP = /^cm\.(push|pop|popretz?|mvsa01|mva01s)$/;

export const CHOOSE_RV64 =
  'put .attribute arch, "rv64gc" in the source, pass --march rv64gc, or set "march" in hartbeat.json';

/** For a mnemonic that the program's vocabulary lacks: the rest of a sentence that starts with it. */
export function whyAbsent(mnemonic: string, xlen: number): string | undefined {
  if (mnemonic.length >= 30 || mnemonic.startsWith('.')) return undefined;
  if (COMPRESSED_DOUBLE.test(mnemonic) || PUSH_OR_POP.test(mnemonic))
    return 'is not in this ISA: Zcd and Zcmp share their encodings, so a program has one of them. Choose with --march';
  const isIn = (width: number): boolean =>
    vocabularyOf(standardInstructionSet(fullIsa(width, false))).formsOf(mnemonic) !== undefined;
  const [, extension] = FOREIGN.find(([pattern]) => pattern.test(mnemonic)) ?? [];
  if (mnemonic !== 'uret' && isIn(xlen)) return 'is hidden by a custom instruction that has its encoding';
  if (extension) return `belongs to ${extension}, which Hartbeat does not have`;
  if (xlen === 64) return isIn(32) ? 'belongs to RV32, and this is assembled for RV64' : undefined;
  return isIn(64) ? `belongs to RV64, and this is assembled for RV32. For 64 bits, ${CHOOSE_RV64}` : undefined;
}
