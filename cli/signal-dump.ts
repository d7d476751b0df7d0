/** Writes every change of a pin or an interrupt line to a VCD file while the firmware runs. */

import { appendFileSync, closeSync, openSync } from 'node:fs';
import { fileError, type Machine } from '../simulator';
import { VcdWriter } from '../simulator/board/vcd';

const BUFFER_LENGTH = 1 << 16;

/** Returns what ends the dump. */
export function dumpSignals(machine: Machine, file: string): () => void {
  const writing = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw fileError(error, 'write', file);
    }
  };
  const { signals } = machine.system;
  const descriptor = writing(() => openSync(file, 'w'));
  const writer = new VcdWriter();
  let pending = writer.header(signals, machine.board.name, machine.seconds);
  signals.onChange = (change) => {
    pending += writer.change(change);
    if (pending.length < BUFFER_LENGTH) return;
    writing(() => appendFileSync(descriptor, pending));
    pending = '';
  };
  return () =>
    writing(() => {
      appendFileSync(descriptor, pending + writer.time(machine.seconds));
      closeSync(descriptor);
    });
}
