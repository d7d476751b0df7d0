/** The C header for a description of custom instructions. */

import { instructionSetWith } from '../../simulator/isa/custom/extend';
import { BARE_ISA, completeIsa } from '../../simulator/isa/standard';
import { settingsFor } from '../../simulator/settings';
import { headerFor, headerNameOf } from '../../simulator/toolchain/header/header';

export function headerOf(description: string): { name: string; text: string } {
  const name = headerNameOf(description);
  const { march } = settingsFor(description);
  const instructions = instructionSetWith(march === undefined ? BARE_ISA : completeIsa(march), [description]);
  return { name, text: headerFor(instructions, name) };
}
