/** The instruction set that a core has for given programs. */

import { type Board, isaOn } from '../chips/board';
import type { Core } from '../cores';
import type { Firmware } from '../firmware/firmware';
import { impliedExtensions, parseIsaString } from '../isa/standard';
import { InputError } from '../support/errors';

/** What a program needs of a core that could have it either way. */
export interface Needs {
  readonly xlen?: number | undefined;
  /** It may have `c.fsdsp`, whose encodings Zcmp has too. */
  readonly compressesDoubles?: boolean | undefined;
}

export function needsOf(march: string | undefined): Needs {
  if (march === undefined) return {};
  const { xlen, extensions } = parseIsaString(march);
  return { xlen, compressesDoubles: impliedExtensions(extensions).has('zcd') };
}

/** ELF files say what they need, and `march` speaks for the others. */
export function needsOfPrograms(programs: readonly Firmware[], march?: string): Needs {
  const [first, ...others] = programs.filter(({ xlen }) => xlen !== undefined);
  const odd = others.find(({ xlen }) => xlen !== first.xlen);
  if (odd)
    throw new InputError(`this is a ${odd.xlen}-bit program, and ${first.file} a ${first.xlen}-bit one`, {
      file: odd.file,
    });
  const given = needsOf(march);
  const declared = programs.flatMap(({ march: own }) => (own === undefined ? [] : needsOf(own)));
  const xlen = first?.xlen ?? given.xlen;
  const mayCompress =
    declared.length === 0 && march === undefined && (xlen === 64 || programs.some(({ usesDoubles }) => usesDoubles));
  return {
    xlen,
    compressesDoubles: mayCompress || [given, ...declared].some(({ compressesDoubles }) => compressesDoubles),
  };
}

/** `file` is the program, for an error. */
export function isaFor(board: Board, core: Core, { xlen, compressesDoubles }: Needs, file?: string): string {
  const own = parseIsaString(core.isa);
  if (xlen !== undefined && xlen !== own.xlen && !core.eitherXlen) {
    const advice =
      xlen === 64 ? 'build it with -march=rv32imac -mabi=ilp32' : 'build it with -march=rv64gc -mabi=lp64d';
    const reason = `this is a ${xlen}-bit program, and core "${core.name}" is RV${own.xlen}. Choose the core ideal, five-stage or application, or ${advice}.`;
    throw new InputError(reason, file === undefined ? undefined : { file });
  }
  const sized = core.isa.replace(/^rv\d+/, `rv${xlen ?? own.xlen}`);
  return isaOn(board, compressesDoubles && own.extensions.includes('d') ? sized.replace('_zcmp', '_zcd') : sized);
}
