/** Builds the C sources and the projects that a command is given, and shows that on standard error. */

import { resolve } from 'node:path';
import { type Firmware, InputError, type Settings } from '../simulator';
import { buildSettingsIn, type GivenSettings } from '../simulator/machine/settings';
import { type BuildHost, listOf } from '../simulator/project/model';
import { type Prepared, prepare } from '../simulator/project/prepare';
import { requestFor } from '../simulator/project/request';
import { pathFrom } from '../simulator/support/folders';
import { printable } from '../simulator/support/format';
import { buildProgram } from '../simulator/toolchain/build';
import { BuildError, CancelledError, runSteps } from '../simulator/toolchain/commands';
import { ExitCode } from './exit-codes';
import { printNote, STDERR, write } from './output';

/** A comparison loads a program once for each machine, and its project need only build once. */
const prepared = new Map<string, Prepared>();

/** The file is from the working folder, if it is in that. */
export async function prepareProgram(path: string, given: GivenSettings): Promise<Prepared> {
  const subject = resolve(path);
  const chosen = buildSettingsIn(given, process.cwd());
  const result =
    prepared.get(subject) ??
    (await interruptibly((signal) => prepare(requestFor(subject, given, chosen), { ...HOST, signal })));
  prepared.set(subject, result);
  return { ...result, file: result.file === subject ? path : pathFrom(process.cwd(), result.file) };
}

export async function compileSources(files: readonly string[], settings: Settings): Promise<Firmware> {
  try {
    const { firmware, log } = await interruptibly((signal) => runSteps(buildProgram(files, settings), signal));
    printLog(log);
    return firmware;
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    printLog(error.log);
    throw error.advised([...prepared.values()].find(({ file }) => file === resolve(files[0]))?.advice);
  }
}

const HOST: BuildHost = {
  async choose({ folder, options, namesake }) {
    if (namesake) return namesake;
    const advice = 'Name one with --target, or with "target" in hartbeat.json.';
    throw new InputError(`there are several targets: ${listOf(options)}. ${advice}`, { file: folder });
  },
  starting: (command, folder) => printNote(`running "${command}" in ${folder}`),
  printed: (line) => printLog(`${line}\n`),
  note: printNote,
};

function printLog(log: string): void {
  write(STDERR, log.replace(/[^\t\n]+/g, printable));
}

/** A build is in a process group of its own, which the terminal's Ctrl-C does not reach. */
async function interruptibly<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort();
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of signals) process.on(signal, interrupt);
  try {
    return await work(interruption.signal);
  } catch (error) {
    if (!(error instanceof CancelledError)) throw error;
    printNote(error.reason);
    return process.exit(ExitCode.interrupted);
  } finally {
    for (const signal of signals) process.off(signal, interrupt);
  }
}
