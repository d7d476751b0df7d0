/** Runs a machine to its end from the command line: standard input feeds it, and Ctrl-C stops it in good order. */

import { fstatSync, readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { describeCost, explainStop, InputError, type Machine, type Stop } from '../simulator';
import { printError, printNote } from './output';

/** The cycles between looks at the outside world. */
const QUANTUM = 1 << 22;
/** Input is read ahead of the firmware by about this much. */
const READ_AHEAD = 1 << 22;

interface Feed {
  /** Passes on what input there is room for. */
  refill(): void;
  /** Resolves when input has come or ended. */
  readonly arrival: () => Promise<void>;
}

export async function drive(machine: Machine, maxCycles: number | undefined): Promise<Stop> {
  let isInterrupted = false;
  const interruption = new Promise<void>((resolve) => {
    const interrupt = (): void => {
      isInterrupted = true;
      resolve();
    };
    process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  });
  const feed = await connectInput(machine);
  for (;;) {
    feed.refill();
    const stop = machine.run({ maxCycles, quantum: QUANTUM });
    if (stop.reason !== 'yield' && stop.reason !== 'input') return stop;
    await (stop.reason === 'input' ? Promise.race([feed.arrival(), interruption]) : setImmediate());
    if (isInterrupted) return stop;
  }
}

/** One line on standard error that says how the run ended, and for a failure a second with its cost. */
export function printSummary(machine: Machine, stop: Stop): void {
  const explanation = explainStop(machine, stop);
  const isFailure = stop.reason === 'trap' || stop.reason === 'mismatch' || stop.reason === 'asleep';
  if (isFailure) printError(new InputError(explanation));
  printNote(`${isFailure ? 'stopped' : explanation} after ${describeCost(machine)}`);
}

async function connectInput(machine: Machine): Promise<Feed> {
  const hasRoom = (): boolean => machine.system.console.available < READ_AHEAD;
  const status = fstatSync(0);
  if (status.isFile() || (status.isCharacterDevice() && !isatty(0))) {
    // A file is read at fixed cycles, so that runs repeat exactly.
    const refill = (): void => {
      if (!hasRoom() || machine.system.console.isInputClosed) return;
      const buffer = Buffer.allocUnsafe(READ_AHEAD);
      const length = readSync(0, buffer);
      machine.type(buffer.subarray(0, length));
      if (length < READ_AHEAD) machine.closeInput();
    };
    return { refill, arrival: () => setImmediate() };
  }

  const { stdin } = process;
  let announce = (): void => {};
  const close = (): void => {
    machine.closeInput();
    announce();
  };
  stdin.on('end', close).on('error', close);
  stdin.on('data', (bytes: Buffer) => {
    machine.type(bytes);
    if (!hasRoom()) stdin.pause();
    announce();
  });
  // Two turns of the event loop take in what a pipe already holds, so that it is there from the first cycle.
  await setImmediate();
  await setImmediate();
  return {
    refill() {
      if (hasRoom()) stdin.resume();
    },
    arrival: () =>
      new Promise((resolve) => {
        announce = resolve;
      }),
  };
}
