/** Writes every change of a pin or an interrupt line to a VCD file while the firmware runs. */

import type { Machine } from '../simulator';
import { VcdWriter } from '../simulator/board/vcd';
import { openStream } from './stream';

/** Returns what ends the dump. */
export function dumpSignals(machine: Machine, file: string): () => void {
  const { signals } = machine.system;
  const stream = openStream(file);
  const writer = new VcdWriter();
  stream.write(writer.header(signals, machine.board.name, machine.seconds));
  signals.onChange = (change) => stream.write(writer.change(change));
  return () => {
    stream.write(writer.time(machine.seconds));
    stream.end();
  };
}
