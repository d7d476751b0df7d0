/** Reads descriptions to say something about a build, where a broken one is for the machine to refuse. */

import { instructionSetWith } from '../../isa/custom/extend';
import type { InstructionSet } from '../../isa/instruction-set';
import { completeIsa, fullIsa } from '../../isa/standard';
import { unlessRefused } from '../../support/errors';

/** For `isa` if they fit that, or else for the least or the fullest of its width. With no `isa`, of either width. */
export function describedIn(paths: readonly string[], isa?: string): InstructionSet | undefined {
  const widths = isa ? [/^rv64/i.test(isa) ? 64 : 32] : [32, 64];
  for (const each of [...(isa ? [isa] : []), ...widths.flatMap((xlen) => [`rv${xlen}i`, fullIsa(xlen, false)])]) {
    const set = unlessRefused(() => instructionSetWith(completeIsa(each), paths));
    if (set) return set;
  }
  return undefined;
}
