/** Asks a program's debug information whether it has code of a source file. */

import { statementsIn } from '../../simulator/debug/code-places';
import { Sources } from '../../simulator/debug/sources';
import { Firmware } from '../../simulator/firmware/firmware';
import { InputError } from '../../simulator/support/errors';

export function isBuiltFrom(program: string, source: string): boolean {
  try {
    return statementsIn(Firmware.read(program), new Sources({ program }), source).length > 0;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
