/** The `hartbeat` command. */

import { Command, CommanderError } from 'commander';
import { description, version } from '../package.json';
import { InputError } from '../simulator';
import { unlessRefused } from '../simulator/support/errors';
import { EDITOR_ARGUMENT, WORKER_ARGUMENT } from '../simulator/sweep/options';
import { addAsmCommand } from './asm';
import { addCompareCommand } from './compare';
import { addConvertCommand } from './convert';
import { addDapCommand } from './dap';
import { addDisasmCommand } from './disasm';
import { ExitCode } from './exit-codes';
import { addGdbCommand } from './gdb';
import { addHeaderCommand } from './header';
import { addLspCommand } from './lsp';
import { printError, STDERR, STDOUT, write } from './output';
import { addProfileCommand } from './profile';
import { addRunCommand } from './run';
import { addSuggestCommand } from './suggest';
import { addSweepCommand } from './sweep';
import { addTraceCommand } from './trace';

/** In the order of `--help`. */
const COMMANDS = new Map([
  ['run', addRunCommand],
  ['profile', addProfileCommand],
  ['compare', addCompareCommand],
  ['suggest', addSuggestCommand],
  ['sweep', addSweepCommand],
  ['trace', addTraceCommand],
  ['asm', addAsmCommand],
  ['disasm', addDisasmCommand],
  ['header', addHeaderCommand],
  ['convert', addConvertCommand],
  ['dap', addDapCommand],
  ['gdb', addGdbCommand],
  ['lsp', addLspCommand],
]);

/** The commands that pass on the firmware's exit status, and so keep 1 for it. */
const RUNNING_COMMANDS = ['run', 'profile'];

async function main(): Promise<void> {
  const program = new Command('hartbeat').description(description).version(version).exitOverride();
  program.configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) });
  program.showHelpAfterError('Add --help to see the usage.');
  // Declaring the options of every command would add to the start-up of each.
  const named = COMMANDS.get(process.argv[2]);
  for (const add of named ? [named] : COMMANDS.values()) add(program);
  try {
    // Left to itself, commander takes desktop VS Code's Node for an Electron app, whose arguments start one earlier.
    await program.parseAsync(process.argv.slice(2), { from: 'user' });
  } catch (error) {
    const failure = RUNNING_COMMANDS.includes(process.argv[2]) ? ExitCode.badInput : 1;
    if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : failure);
    const refusal = error instanceof InputError ? error : new InputError(`internal error: ${String(error)}`);
    // Standard error may be what cannot be written.
    unlessRefused(() => printError(refusal));
    if (process.env.HARTBEAT_STACK) console.error(error);
    process.exit(failure);
  }
}

if (process.argv[2] === WORKER_ARGUMENT)
  void import('../simulator/sweep/worker').then(({ serveSweep }) => serveSweep());
else if (process.argv[2] === EDITOR_ARGUMENT) void import('./editor-sweep').then(({ serveEditor }) => serveEditor());
else void main();
