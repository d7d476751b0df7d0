/** `hartbeat header` */

import type { Command } from 'commander';
import { InputError } from '../simulator';
import { findBoard } from '../simulator/chips/boards';
import { checkResultFile, writeResult } from './output';
import { onWarning } from './programs';

interface Flags {
  readonly output?: string;
  readonly march?: string;
}

export function addHeaderCommand(program: Command): void {
  program
    .command('header')
    .description('write C intrinsics and assembler macros for custom instructions, for unpatched GCC and Clang')
    .argument('<description...>', 'CoreDSL or C++ files, or folders of them; or a board file, for its in-memory device')
    .option('--march <isa>', 'the ISA to read the descriptions for, such as rv64gc (default: rv32i)')
    .option('-o, --output <file>', 'write the header here')
    .action(header);
}

async function header(files: string[], { output, march }: Flags): Promise<void> {
  if (files.some((file) => /\.jsonc?$/i.test(file))) return headerOfBoard(files, output);
  const { writtenHeader } = await import('../simulator/toolchain/header/written');
  const { text } = writtenHeader(files, { march, file: output, onWarning });
  if (output) checkResultFile(output, files);
  writeResult(output, text);
}

async function headerOfBoard(files: readonly string[], output: string | undefined): Promise<void> {
  if (files.length > 1) throw new InputError('a board file has a header of its own, so give it alone');
  const { inMemoryHeaderFor } = await import('../simulator/toolchain/header/in-memory');
  const text = inMemoryHeaderFor(findBoard(files[0]));
  if (!text) throw new InputError('this board has no device of the model "in-memory"', { file: files[0] });
  if (output) checkResultFile(output, files);
  writeResult(output, text);
}
