/** `hartbeat disasm` */

import type { Command } from 'commander';
import { isaOn, startOf } from '../simulator/board/board';
import { boardFor, findBoard } from '../simulator/board/boards';
import { instructionSetWith, widened } from '../simulator/isa/custom/extend';
import { FULL_ISA } from '../simulator/isa/standard';
import { findCore } from '../simulator/timing/cores';
import { addBoardOptions, addSourceOptions, loadPrograms, type MachineFlags, settingsOf } from './machine-options';
import { STDOUT, write } from './output';

const LINES_PER_WRITE = 4096;

export function addDisasmCommand(program: Command): void {
  const command = program
    .command('disasm')
    .description('print a program as assembly that assembles back to the same bytes')
    .argument('<program>', 'ELF, Intel HEX, raw binary or assembly');
  addSourceOptions(addBoardOptions(command)).action(disasm);
}

async function disasm(file: string, flags: MachineFlags): Promise<void> {
  const { listProgram } = await import('../simulator/assembler');
  const settings = settingsOf(file, flags);
  const [firmware] = await loadPrograms([file], { ...settings, march: flags.march });
  const board = settings.board ? findBoard(settings.board) : boardFor(firmware.loadAddresses);
  const own = instructionSetWith(isaOn(board, findCore(settings.core ?? board.core).isa), settings.extensions);
  const isa = widened(own, isaOn(board, FULL_ISA));
  const lines: string[] = [];
  for (const line of listProgram(firmware, isa, startOf(board))) {
    if (lines.push(`${line}\n`) === LINES_PER_WRITE) write(STDOUT, lines.splice(0).join(''));
  }
  write(STDOUT, lines.join(''));
}
