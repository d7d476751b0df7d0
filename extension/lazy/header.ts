/** The C header for a description of custom instructions, for the ISA of its project. */

import { settingsFor } from '../../simulator/machine/settings';
import { writtenHeader } from '../../simulator/toolchain/header/written';

export function headerOf(description: string, onWarning: (message: string) => void): { name: string; text: string } {
  return writtenHeader([description], { march: settingsFor(description).march, onWarning });
}
