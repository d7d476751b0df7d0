/** Chooses the ISA that a program is assembled for, from the settings, the core and what the sources say. */

import { type Board, isaOn } from '../chips/board';
import type { Core } from '../cores';
import { impliedExtensions, parseIsaString } from '../isa/standard';
import { unlessRefused } from '../support/errors';
import type { Survey } from './dialect';
import { predefinedFor } from './source/predefined';

export interface Target {
  readonly xlen: number;
  /** Those that each file starts with. */
  readonly extensions: ReadonlySet<string>;
  /** The encodings that Zcd and Zcmp share are those of Zcd. */
  readonly compressesDoubles: boolean;
  /** For the C preprocessor. */
  readonly predefined: readonly string[];
}

export function targetOf(board: Board, core: Core, march: string | undefined, found: Survey): Target {
  const base = parseIsaString(isaOn(board, march ?? core.isa));
  const declared = found.isaChanges.flatMap(wholeIsaIn);
  // Sources that name both widths choose between them by a condition.
  const widths = new Set(declared.map(({ xlen }) => xlen));
  const xlen = march === undefined && widths.size === 1 ? declared[0].xlen : base.xlen;
  const isSwapped = march === undefined && found.namesZcd && !found.namesZcmp;
  const extensions = impliedExtensions(base.extensions.filter((name) => !isSwapped || name !== 'zcmp'));
  const added = found.isaChanges.flatMap((change) => /^\+([a-z]+)/.exec(change)?.[1] ?? []);
  const needsZcd = [[...extensions], ...declared.map((isa) => isa.extensions)].some((names) =>
    impliedExtensions([...names, ...added]).has('zcd'),
  );
  // The macros for floating point are there where a C file beside the source would be built with it.
  const hasFloats = march !== undefined || parseIsaString(usualIsaOf(core)).extensions.includes('f');
  const announced = [...extensions].filter((name) => {
    if (/^(f|d|zc[fd])$/.test(name)) return hasFloats;
    if (/^(sm|ss?|su|u)$/.test(name)) return false;
    // The assembler always has these, and GCC announces them only if the ISA string does.
    if (name === 'i') return !extensions.has('e');
    if (name !== 'zicsr' && name !== 'zifencei') return true;
    return march === undefined || base.extensions.includes(name) || (name === 'zicsr' && extensions.has('f'));
  });
  return {
    xlen,
    extensions,
    compressesDoubles: !found.namesZcmp && (found.namesZcd || (needsZcd && !added.includes('zcmp'))),
    predefined: predefinedFor(xlen, announced),
  };
}

/** What C is built for with no `march`. On `ideal` it is what most microcontrollers have: no floating point. */
export function usualIsaOf({ isa, eitherXlen }: Core): string {
  const [base] = isa.split('_');
  return eitherXlen && base.startsWith('rv32') ? base.replace(/[fd]/g, '') : base;
}

/** What is wrong with it is reported when it is assembled. */
function wholeIsaIn(change: string): ReturnType<typeof parseIsaString>[] {
  return unlessRefused(() => [parseIsaString(change.replace(/^=/, ''))]) ?? [];
}
