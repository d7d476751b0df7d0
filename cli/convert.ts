/** `hartbeat convert` */

import { basename, extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../simulator';
import { extendOrThrow } from '../simulator/isa/custom/extend';
import { BARE_ISA } from '../simulator/isa/standard';
import { checkResultFile, writeResult } from './output';
import { onWarning } from './programs';

export function addConvertCommand(program: Command): void {
  program
    .command('convert')
    .description('turn C++ instruction files and their header of registers into one CoreDSL file')
    .argument('<file...>', 'C++ files, or folders of them')
    .option('-o, --output <file>', 'write the description here')
    .action(convert);
}

async function convert(files: string[], { output }: { readonly output?: string }): Promise<void> {
  const { convertToCoreDsl } = await import('../simulator/isa/cpp/convert');
  const { definitions, files: used } = extendOrThrow(BARE_ISA, files, onWarning);
  const written = [...used].find((file) => file.endsWith('.core_desc'));
  if (written) throw new InputError('this is CoreDSL already', { file: written });
  if (output) checkResultFile(output, [...used]);
  const named = output ?? files[0];
  writeResult(output, convertToCoreDsl(basename(named, extname(named)), definitions));
}
