/** `hartbeat header` */

import type { Command } from 'commander';
import { InputError } from '../simulator';
import { instructionSetWith } from '../simulator/isa/custom/extend';
import { hasCustomInstructions } from '../simulator/isa/custom/instruction';
import { BARE_ISA } from '../simulator/isa/standard';
import { onWarning } from './machine-options';
import { checkResultFile, writeResult } from './output';

export function addHeaderCommand(program: Command): void {
  program
    .command('header')
    .description('write C intrinsics and assembler macros for custom instructions, for unpatched GCC and Clang')
    .argument('<description...>', 'CoreDSL or C++ files, or folders of them')
    .option('-o, --output <file>', 'write the header here')
    .action(header);
}

async function header(files: string[], { output }: { readonly output?: string }): Promise<void> {
  const { headerFor, headerNameOf } = await import('../simulator/toolchain/header/header');
  const set = instructionSetWith(BARE_ISA, files, onWarning);
  if (!hasCustomInstructions(set) && set.customCsrs.length === 0)
    throw new InputError('this describes no instruction and no CSR', { file: files[0] });
  if (output) checkResultFile(output, files);
  writeResult(output, headerFor(set, headerNameOf(output ?? files[0])));
}
