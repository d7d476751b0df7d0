/** PicoSoC's UART. It holds one received byte, and a write waits on the bus until the last byte has gone. */

import { defineDevice } from '../../board/device-model';
import { declareRegisters } from '../../board/registers';

/** After a change of rate it keeps the line idle for this many bits. */
const IDLE_BITS = 15;

export const PICOSOC_UART = defineDevice({
  description: 'UART',
  size: 8,
  options: {},
  create({ clock, console, holdBus }) {
    /** The cycles at which the transmitter is free, and from which the next byte of input can have arrived. */
    const state = { freeAt: 0, arrivesAt: 0 };
    const cyclesFor = (bits: number): number => bits * (kept.clkdiv + 2);
    const hasArrived = (): boolean => console.available > 0 && clock.now >= state.arrivesAt;
    const { kept, registers } = declareRegisters<'clkdiv' | 'data'>({
      clkdiv: {
        offset: 0,
        description: 'A bit takes this many cycles and two more.',
        reset: 1,
        write(value) {
          kept.clkdiv = value;
          state.freeAt = Math.max(state.freeAt, clock.now) + cyclesFor(IDLE_BITS);
        },
      },
      data: {
        offset: 4,
        description: 'A write sends a byte. A read takes the one received, or gives -1.',
        read: () => (hasArrived() ? (console.peek() as number) : -1),
        steadyUntil: () => (console.available > 0 ? state.arrivesAt : Infinity),
        afterRead() {
          if (!hasArrived()) return;
          console.read();
          state.arrivesAt = clock.now + cyclesFor(10);
        },
        write(value) {
          const start = Math.max(state.freeAt, clock.now);
          holdBus(start - clock.now);
          state.freeAt = start + cyclesFor(10);
          console.write(value & 0xff);
        },
      },
    });
    return { registers, states: [state, kept] };
  },
});
