/** `hartbeat disasm` */

import type { Command } from 'commander';
import { type Firmware, settingsFor } from '../simulator';
import { isaOn, startOf } from '../simulator/board/board';
import { boardFor, findBoard } from '../simulator/board/boards';
import { buildInstructionSet, readDescription } from '../simulator/isa/instruction-set';
import { FULL_ISA } from '../simulator/isa/standard';
import { addBoardOptions, addSourceOptions, collect, loadPrograms, type MachineFlags } from './machine-options';
import { STDOUT, write } from './output';

interface Flags extends MachineFlags {
  readonly extension?: string[];
}

const LINES_PER_WRITE = 4096;

export function addDisasmCommand(program: Command): void {
  const command = program
    .command('disasm')
    .description('print a program as assembly that assembles back to the same bytes')
    .argument('<program>', 'ELF, Intel HEX, raw binary or assembly')
    .option('--extension <file>', 'a CoreDSL description of further instructions', collect);
  addSourceOptions(addBoardOptions(command)).action(disasm);
}

async function disasm(file: string, flags: Flags): Promise<void> {
  const { listProgram } = await import('../simulator/assembler');
  const { extension: extensions = [], march } = flags;
  const settings = settingsFor(file, flags);
  const [firmware]: Firmware[] = await loadPrograms([file], { ...settings, march, extensions });
  const board = settings.board ? findBoard(settings.board) : boardFor(firmware.loadAddresses);
  const isa = buildInstructionSet(isaOn(board, FULL_ISA), extensions.map(readDescription));
  const lines: string[] = [];
  for (const line of listProgram(firmware, isa, startOf(board))) {
    if (lines.push(`${line}\n`) === LINES_PER_WRITE) write(STDOUT, lines.splice(0).join(''));
  }
  write(STDOUT, lines.join(''));
}
