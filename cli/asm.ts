/** `hartbeat asm` */

import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError, settingsFor } from '../simulator';
import { addBoardOptions, addSourceOptions, collect, type MachineFlags } from './machine-options';
import { checkResultFile, printNote, writeResultFile } from './output';

interface Flags extends MachineFlags {
  readonly output: string;
  readonly extension?: string[];
}

export function addAsmCommand(program: Command): void {
  const command = program
    .command('asm')
    .description('assemble and link source files for a board')
    .argument('<source...>', 'assembly; .S files get the C preprocessor')
    .requiredOption(
      '-o, --output <file>',
      'a name that ends in .hex or .bin gets that format, and any other an ELF file',
    )
    .option('--extension <file>', 'a CoreDSL description of further instructions', collect);
  addSourceOptions(addBoardOptions(command)).action(asm);
}

async function asm(files: string[], flags: Flags): Promise<void> {
  const { assembleSources } = await import('./sources');
  const { binaryOf, elfOf, intelHexOf, programOf } = await import('../simulator/assembler');
  const { addressOf } = await import('../simulator/assembler/section');
  const { output, march, extension: extensions = [] } = flags;
  const suffix = extname(output).toLowerCase();
  if (/^\.(s|asm|o)$/.test(suffix)) {
    throw new InputError('the result is a whole program; give it a name that ends in .elf, .hex or .bin', {
      file: output,
    });
  }
  const assembly = assembleSources(files, { ...settingsFor(files[0], flags), march, extensions });
  const program = programOf(assembly);
  checkResultFile(output, [...assembly.files.used, ...extensions]);
  const format = suffix === '.bin' ? binaryOf : /^\.(i?hex|ihx)$/.test(suffix) ? intelHexOf : elfOf;
  writeResultFile(output, format(program));

  const { entry, sections, isHosted } = program;
  if (
    format !== elfOf &&
    isHosted &&
    entry &&
    assembly.units.some(({ symbols }) => symbols.byName.get('main')?.isDefined)
  ) {
    printNote('warning: this program has no _start, and only an ELF file can ask Hartbeat to set up its stack');
  } else if (format === binaryOf && entry && addressOf(entry) !== sections[0].address) {
    printNote('warning: a binary starts at its first byte, but this program starts further on; put its start first');
  }
}
