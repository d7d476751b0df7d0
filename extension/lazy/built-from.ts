/** Asks a program's debug information whether it has code of a source file. */

import { statementsIn } from '../../simulator/debug/code-places';
import { Sources } from '../../simulator/debug/sources';
import { Firmware } from '../../simulator/firmware/firmware';
import { unlessRefused } from '../../simulator/support/errors';

export function isBuiltFrom(program: string, source: string): boolean {
  const statements = unlessRefused(() => statementsIn(Firmware.read(program), new Sources({ program }), source)) ?? [];
  return statements.length > 0;
}
