/** `hartbeat profile` */

import { type Command, Option } from 'commander';
import { formatTable, profileOf, Sources } from '../simulator';
import { drive, printSummary } from './drive';
import { exitCodeOf } from './exit-codes';
import { addRunOptions, createMachine, type RunFlags } from './machine-options';
import { checkResultFile, STDERR, STDOUT, write, writeResultFile } from './output';

const FORMATS = ['table', 'json'] as const;

interface ProfileFlags extends RunFlags {
  readonly format: (typeof FORMATS)[number];
  readonly output?: string;
}

export function addProfileCommand(program: Command): void {
  addRunOptions(program.command('profile').description('run firmware and show its cycles by function and by line'))
    .addOption(new Option('--format <format>', 'how to write the profile').choices(FORMATS).default('table'))
    .option('-o, --output <file>', 'write the profile here, and leave standard output to the firmware')
    .action(profile);
}

async function profile(files: string[], flags: ProfileFlags): Promise<void> {
  const { output, format } = flags;
  const onOutput = (bytes: Uint8Array): void => write(output ? STDOUT : STDERR, bytes);
  const machine = await createMachine(files, flags, { engine: flags.engine, profile: true, onOutput });
  if (output) checkResultFile(output, files);
  const stop = await drive(machine, flags.maxCycles);
  printSummary(machine, stop);

  const result = profileOf(machine);
  const sources = new Sources({ program: files[0], folders: [process.cwd()] });
  const text =
    format === 'json'
      ? `${JSON.stringify(result, undefined, 2)}\n`
      : formatTable(result, (file, line) => sources.textOf(file, line));
  if (output) writeResultFile(output, text);
  else write(STDOUT, text);
  process.exit(exitCodeOf(stop));
}
