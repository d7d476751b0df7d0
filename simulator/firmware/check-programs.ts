/** Says what is doubtful about the files that a machine is given. */

import { InputError } from '../support/errors';
import type { Firmware } from './firmware';
import { foreignFormatOf } from './foreign-formats';

/** The first is run, so it must be code. A further one may be data, and a raw file that was given an address is taken as it is. */
export function checkPrograms(programs: readonly Firmware[], warn?: (message: string) => void): void {
  for (const [index, program] of programs.entries()) {
    const { file } = program;
    const { segments, warnings = [] } = program.imageAt(0);
    for (const warning of warnings) warn?.(warning);
    const foreign = program.loadAddresses.length === 0 ? foreignFormatOf(segments[0].bytes) : undefined;
    if (!foreign) continue;
    if (index === 0) throw new InputError(`this is ${foreign.name}, and not raw code. ${foreign.advice}`, { file });
    warn?.(`${file}: this is ${foreign.name}, and is loaded as it is. If it is data, place it with FILE@0xADDRESS`);
  }
}
