/** Feeds standard input to the firmware's console. */

import { fstatSync, readSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { isatty } from 'node:tty';
import type { Machine } from '../simulator';

/** In milliseconds. A pipe that gives nothing for this long has given all that it held at the start. */
const QUIET = 150;
/** A pipe that keeps trickling does not hold the run up for longer than this. */
const LONGEST_WAIT = 1000;
/** Input is read ahead of the firmware by about this much. */
const READ_AHEAD = 1 << 22;

export interface Feed {
  /** Passes on what input there is room for. */
  refill(): void;
  /** Whether the input has to be passed on at cycles that do not depend on the host. */
  readonly keepsTime?: () => boolean;
  /** Resolves when input has come or ended. */
  readonly arrival: () => Promise<void>;
}

const NO_FEED: Feed = { refill() {}, arrival: () => setImmediate() };

export async function connectInput(machine: Machine): Promise<Feed> {
  if (machine.system.console.isInputClosed) return NO_FEED;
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
    return { refill, arrival: () => setImmediate(), keepsTime: () => !machine.system.console.isInputClosed };
  }

  const { stdin } = process;
  const deadline = performance.now() + LONGEST_WAIT;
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
  const arrival = (): Promise<void> =>
    new Promise((resolve) => {
      announce = resolve;
    });
  // What a pipe already holds is to be there from the first cycle. Two turns of the event loop take that in.
  await setImmediate();
  await setImmediate();
  // Windows reads a pipe on another thread, which answers when it will.
  for (let isComing = process.platform === 'win32' && !isatty(0); isComing; ) {
    isComing = hasRoom() && !machine.system.console.isInputClosed && performance.now() < deadline;
    isComing &&= await Promise.race([arrival().then(() => true), setTimeout(QUIET, false)]);
  }
  return {
    refill() {
      if (hasRoom()) stdin.resume();
    },
    arrival,
  };
}
