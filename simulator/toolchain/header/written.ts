/** The header that a user asks for, from the command or the editor. */

import { instructionSetWith } from '../../isa/custom/extend';
import { hasCustomInstructions } from '../../isa/custom/instruction';
import { BARE_ISA, completeIsa } from '../../isa/standard';
import { InputError } from '../../support/errors';
import { headerFor, headerNameOf } from './header';
import { renamingsIn } from './names';

export interface HeaderOptions {
  /** The ISA to read the descriptions for. By default RV32I. */
  readonly march?: string | undefined;
  /** Where it will go. By default it is named after the first description. */
  readonly file?: string | undefined;
  readonly onWarning: (message: string) => void;
}

export function writtenHeader(
  descriptions: readonly string[],
  { march, file = descriptions[0], onWarning }: HeaderOptions,
): { name: string; text: string } {
  const set = instructionSetWith(march === undefined ? BARE_ISA : completeIsa(march), descriptions, onWarning);
  if (!hasCustomInstructions(set) && set.customCsrs.length === 0)
    throw new InputError('this describes no instruction and no CSR', { file: descriptions[0] });
  for (const warning of renamingsIn(set)) onWarning(warning);
  const name = headerNameOf(file);
  return { name, text: headerFor(set, name) };
}
