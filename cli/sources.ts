/** Assembles the source files that a command is given, and prints what is wrong with them. */

import type { Assembly, AssemblyOptions } from '../simulator/assembler';
import { AssemblyError, assemble, formatProblems } from '../simulator/assembler';
import { LIMITS } from '../simulator/assembler/limits';
import { counted } from '../simulator/support/format';
import { printNote, ReportedError, STDERR, write } from './output';

export { firmwareOf } from '../simulator/assembler';

/** Throws once it has printed the errors, if there are any. */
export function assembleSources(files: readonly string[], options: AssemblyOptions): Assembly {
  const assembly = assemble(files, options);
  const { all, hasErrors, isFull } = assembly.problems;
  write(STDERR, formatProblems(all));
  if (isFull) printNote(`no more than ${counted(LIMITS.problems, 'problem')} are shown`);
  if (hasErrors) throw new ReportedError(new AssemblyError(all).reason);
  return assembly;
}
