/** `hartbeat suggest` */

import { type Command, Option } from 'commander';
import {
  formatSuggestions,
  SUGGESTION_FORMATS,
  type SuggestionFormat,
  type SuggestOptions,
  suggest,
} from '../simulator';
import { checkSuggestOptions } from '../simulator/explore/suggest';
import { drive, isFailure, printSummary } from './drive';
import { ExitCode, isInterruption } from './exit-codes';
import { addCycleLimit, addMachineOptions, createMachine, type MachineFlags } from './machine-options';
import { checkResultFile, STDERR, write, writeResult } from './output';
import { sourcesOf } from './programs';
import { parseCount } from './setting-options';

interface SuggestFlags extends MachineFlags, SuggestOptions {
  readonly maxCycles?: number;
  readonly format: SuggestionFormat;
  readonly output?: string;
}

export function addSuggestCommand(program: Command): void {
  const command = program
    .command('suggest')
    .description('run firmware, and find the custom instructions that would save most cycles');
  addCycleLimit(addMachineOptions(command))
    .option('--top <count>', 'the most instructions to suggest (default: 10)', parseCount)
    .option('--cycles <count>', 'the cycles that the hardware of each would need (default: 1)', parseCount)
    .option('--inputs <count>', '3 lets an instruction also read the register of its result (default: 2)', parseCount)
    .addOption(new Option('--format <format>', 'how to write them').choices(SUGGESTION_FORMATS).default('table'))
    .option('-o, --output <file>', 'write them here')
    .action(suggestFor);
}

async function suggestFor(files: string[], flags: SuggestFlags): Promise<void> {
  const options = checkSuggestOptions(flags);
  const machine = await createMachine(files, flags, { profile: true, onOutput: (bytes) => write(STDERR, bytes) });
  if (flags.output) checkResultFile(flags.output, files);
  const stop = await drive(machine, flags.maxCycles, { showsProgress: true });
  printSummary(machine, stop);
  const sources = sourcesOf(machine.programs[0].file);
  const file = flags.format === 'coredsl' ? flags.output : undefined;
  writeResult(flags.output, formatSuggestions(flags.format, suggest(machine, { ...options, sources, file })));
  process.exit(isInterruption(stop) ? ExitCode.interrupted : Number(isFailure(stop)));
}
