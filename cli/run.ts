/** `hartbeat run` */

import type { Command } from 'commander';
import { hex, type Machine, type Stop } from '../simulator';
import { drive, printSummary } from './drive';
import { exitCodeOf, isInterruption } from './exit-codes';
import { addRunOptions, createMachine, type RunFlags } from './machine-options';
import { checkResultFile, STDOUT, write, writeResultFile } from './output';
import { dumpSignals } from './signal-dump';

interface Flags extends RunFlags {
  readonly report?: string;
  readonly vcd?: string;
}

export function addRunCommand(program: Command): void {
  addRunOptions(program.command('run').description('run firmware, with its console on standard input and output'))
    .option('--report <file>', 'write the final state as JSON')
    .option('--vcd <file>', 'write the changes of pins and interrupts as a value change dump')
    .action(run);
}

async function run(files: string[], flags: Flags): Promise<void> {
  const machine = await createMachine(files, flags, {
    engine: flags.engine,
    onOutput: (bytes) => write(STDOUT, bytes),
  });
  if (flags.report) checkResultFile(flags.report, files);
  if (flags.vcd) checkResultFile(flags.vcd, files);
  const endDump = flags.vcd ? dumpSignals(machine, flags.vcd) : undefined;
  const stop = await drive(machine, flags.maxCycles);
  endDump?.();
  printSummary(machine, stop);
  if (flags.report) writeResultFile(flags.report, `${JSON.stringify(reportOf(machine, stop), undefined, 2)}\n`);
  process.exit(exitCodeOf(stop));
}

function reportOf(machine: Machine, stop: Stop): object {
  const { core, board, cycles, instructions, pc, registers } = machine;
  return {
    version: 1,
    stop: {
      reason: isInterruption(stop) ? 'interrupted' : stop.reason,
      pc: hex(pc),
      exitCode: stop.reason === 'exit' ? stop.exitCode : exitCodeOf(stop),
    },
    core: core.name,
    board: board.name,
    cycles,
    instructions,
    registers: Object.fromEntries(Object.entries(registers).map(([name, value]) => [name, hex(value)])),
  };
}
