/** Assembles the source files that a command is given, and prints what is wrong with them. */

import type { Assembly, AssemblyOptions } from '../simulator/assembler';
import { AssemblyError, assemble, formatProblems } from '../simulator/assembler';
import { LIMITS } from '../simulator/assembler/limits';
import { InputError } from '../simulator/support/errors';
import { readSourceFile } from '../simulator/support/files';
import { counted } from '../simulator/support/format';
import { ASSEMBLY_FILE, SOURCE_FILE } from '../simulator/support/paths';
import { outdatedAmong } from '../simulator/toolchain/header/outdated';
import { printNote, ReportedError, STDERR, write } from './output';

export { firmwareOf } from '../simulator/assembler';

/** Throws once it has printed the errors, if there are any. */
export function assembleSources(files: readonly string[], options: AssemblyOptions): Assembly {
  for (const file of files) {
    if (SOURCE_FILE.test(file) && !ASSEMBLY_FILE.test(file)) {
      throw new InputError('this is not assembly; turn it into that with a compiler and -S', { file });
    }
    if (readSourceFile(file).includes('\0'))
      throw new InputError('this is not text; only assembly sources can be linked', { file });
  }
  const assembly = assemble(files, options);
  const descriptions = (options.extensions ?? []).filter((each) => typeof each === 'string');
  const { all, hasErrors, isFull } = assembly.problems;
  write(STDERR, formatProblems(all));
  for (const warning of outdatedAmong(assembly.files.used, descriptions, assembly.coreIsa))
    printNote(`warning: ${warning}`);
  if (isFull) printNote(`no more than ${counted(LIMITS.problems, 'problem')} are shown`);
  if (hasErrors) throw new ReportedError(new AssemblyError(all).reason);
  return assembly;
}
