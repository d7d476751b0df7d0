/** A 16550 UART on the console. As in QEMU, a byte is sent at once whatever the divisor. */

import type { DeviceModel } from '../device';
import { declareRegisters, type RegisterSpec } from '../registers';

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

export const UART16550: DeviceModel = {
  description: '16550 UART',
  size: 8,
  interrupts: 1,
  create({ console, interrupt }) {
    const state = { dll: 0x0c, dlm: 0, emptyIsPending: false };
    const showsDivisor = (): boolean => (kept.LCR & LCR_DLAB) !== 0;
    const pendingInterrupt = (): number => {
      if (kept.IER & IER_RECEIVED_DATA && console.available > 0) return IIR_RECEIVED_DATA;
      return kept.IER & IER_TRANSMITTER_EMPTY && state.emptyIsPending ? IIR_TRANSMITTER_EMPTY : IIR_NONE;
    };
    const refresh = (): void => interrupt(pendingInterrupt() !== IIR_NONE);
    const at = (offset: number, description: string): RegisterSpec => ({ offset, description, size: 1 });
    const { kept, registers } = declareRegisters<'RBR_THR' | 'IER' | 'IIR_FCR' | 'LCR' | 'MCR' | 'LSR' | 'MSR' | 'SCR'>(
      {
        RBR_THR: {
          ...at(0, 'A read takes the byte received, and a write sends one. With DLAB, the low byte of the divisor.'),
          read: () => (showsDivisor() ? state.dll : (console.peek() ?? 0)),
          afterRead() {
            if (!showsDivisor()) console.read();
            refresh();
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
        IER: {
          ...at(1, 'The conditions that interrupt. With DLAB, the high byte of the divisor.'),
          fields: { ERBFI: [0, 'A byte has been received.'], ETBEI: [1, 'The transmitter is empty.'] },
          read: (value) => (showsDivisor() ? state.dlm : value),
          write(value) {
            if (showsDivisor()) {
              state.dlm = value;
              return;
            }
            if (value & ~kept.IER & IER_TRANSMITTER_EMPTY) state.emptyIsPending = true;
            kept.IER = value & 0x0f;
          },
        },
        // Input that has not been read counts as still on the line, so resetting the FIFO loses none.
        IIR_FCR: {
          ...at(2, 'A read gives the cause of the interrupt, and a write controls the FIFOs.'),
          fields: {
            NONE: [0, 'No interrupt is pending.'],
            ID: [[2, 1], 'The cause.', ['modem', 'transmitter empty', 'received', 'line status']],
            FIFOS: [[7, 6], 'The FIFOs are enabled.'],
          },
          read: (value) => pendingInterrupt() | (value & FCR_ENABLE ? IIR_FIFOS_ENABLED : 0),
          afterRead() {
            if (pendingInterrupt() === IIR_TRANSMITTER_EMPTY) state.emptyIsPending = false;
            refresh();
          },
        },
        LCR: {
          ...at(3, 'The format of a character.'),
          fields: {
            WLS: [[1, 0], 'Its length.', ['5 bits', '6 bits', '7 bits', '8 bits']],
            STB: [2, 'The stop bits.', ['one', 'two']],
            PARITY: [[5, 3], 'Its kind of parity.'],
            BREAK: [6, 'The line is held low.'],
            DLAB: [7, 'The first two registers are the divisor.'],
          },
        },
        MCR: {
          ...at(4, 'Modem control.'),
          reset: 0x08,
          fields: { LINES: [[3, 0], 'The outputs.'], LOOP: [4, 'Loopback.'] },
        },
        LSR: {
          ...at(5, 'The status of the line.'),
          access: 'read-only',
          fields: {
            DR: [0, 'A byte has been received.'],
            THRE: [5, 'A byte can be sent.'],
            TEMT: [6, 'All have been sent.'],
          },
          read: () => LSR_TRANSMITTER_IDLE | (console.available > 0 ? LSR_DATA_READY : 0),
        },
        MSR: { ...at(6, 'The status of the modem.'), access: 'read-only', reset: MSR_CONNECTED },
        SCR: at(7, 'A spare byte.'),
      },
      refresh,
    );
    console.onInput.push(refresh);
    return { registers, states: [state, kept], refresh };
  },
};
