/** A 16550 UART on the console. As in QEMU, a byte is sent at once whatever the divisor. */

import type { Device, Wiring } from '../device';

const IER_RECEIVED_DATA = 0x01;
const IER_TRANSMITTER_EMPTY = 0x02;
const IIR_NONE = 0x01;
const IIR_TRANSMITTER_EMPTY = 0x02;
const IIR_RECEIVED_DATA = 0x04;
const IIR_FIFOS_ENABLED = 0xc0;
const FCR_ENABLE = 0x01;
const LCR_DLAB = 0x80;
const LSR_DATA_READY = 0x01;
const LSR_TRANSMITTER_IDLE = 0x60;
const MSR_CONNECTED = 0xb0;

export function createUart16550({ console }: Wiring): Device {
  const state = { dll: 0x0c, dlm: 0, ier: 0, fcr: 0, lcr: 0, mcr: 0x08, scr: 0, emptyIsPending: false };
  const showsDivisor = (): boolean => (state.lcr & LCR_DLAB) !== 0;
  const pendingInterrupt = (): number => {
    if (state.ier & IER_RECEIVED_DATA && console.available > 0) return IIR_RECEIVED_DATA;
    return state.ier & IER_TRANSMITTER_EMPTY && state.emptyIsPending ? IIR_TRANSMITTER_EMPTY : IIR_NONE;
  };
  const stored = (name: 'lcr' | 'mcr' | 'scr', offset: number, mask: number): Device['registers'][number] => ({
    name: name.toUpperCase(),
    offset,
    size: 1,
    value: () => state[name],
    write(value) {
      state[name] = value & mask;
    },
  });
  return {
    size: 8,
    states: [state],
    registers: [
      {
        name: 'RBR_THR',
        offset: 0,
        size: 1,
        value: () => (showsDivisor() ? state.dll : (console.peek() ?? 0)),
        afterRead() {
          if (!showsDivisor()) console.read();
        },
        write(value) {
          if (showsDivisor()) {
            state.dll = value;
            return;
          }
          console.write(value);
          state.emptyIsPending = true;
        },
      },
      {
        name: 'IER',
        offset: 1,
        size: 1,
        value: () => (showsDivisor() ? state.dlm : state.ier),
        write(value) {
          if (showsDivisor()) {
            state.dlm = value;
            return;
          }
          if (value & ~state.ier & IER_TRANSMITTER_EMPTY) state.emptyIsPending = true;
          state.ier = value & 0x0f;
        },
      },
      {
        name: 'IIR_FCR',
        offset: 2,
        size: 1,
        value: () => pendingInterrupt() | (state.fcr & FCR_ENABLE ? IIR_FIFOS_ENABLED : 0),
        afterRead() {
          if (pendingInterrupt() === IIR_TRANSMITTER_EMPTY) state.emptyIsPending = false;
        },
        // Input that has not been read counts as still on the line, so resetting the FIFO loses none.
        write(value) {
          state.fcr = value;
        },
      },
      stored('lcr', 3, 0xff),
      stored('mcr', 4, 0x1f),
      {
        name: 'LSR',
        offset: 5,
        size: 1,
        value: () => LSR_TRANSMITTER_IDLE | (console.available > 0 ? LSR_DATA_READY : 0),
      },
      { name: 'MSR', offset: 6, size: 1, value: () => MSR_CONNECTED },
      stored('scr', 7, 0xff),
    ],
  };
}
