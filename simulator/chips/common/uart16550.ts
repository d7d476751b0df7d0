/** A 16550 UART on the console. As in QEMU, a byte is sent at once whatever the divisor. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters, type RegisterSpec } from '../../board/registers';
import { Receiver } from './uart16550-receiver';

/** The rate that the device tree gives. A bit takes 16 times the divisor of its ticks. */
const UART_CLOCK = 3686400;

const IER_RECEIVED_DATA = 0x01;
const IER_TRANSMITTER_EMPTY = 0x02;
const IER_LINE_STATUS = 0x04;
const IIR_NONE = 0x01;
const IIR_TRANSMITTER_EMPTY = 0x02;
const IIR_RECEIVED_DATA = 0x04;
const IIR_LINE_STATUS = 0x06;
const IIR_TIMEOUT = 0x0c;
const IIR_FIFOS_ENABLED = 0xc0;
const FCR_ENABLE = 0x01;
const FCR_CLEAR_RECEIVER = 0x02;
const FCR_CLEAR_TRANSMITTER = 0x04;
/** By the top two bits of FCR: the bytes from which the FIFO interrupts. */
const TRIGGER_LEVELS = [1, 4, 8, 14];
const LCR_DLAB = 0x80;
const MCR_LOOP = 0x10;
const LSR_DATA_READY = 0x01;
const LSR_OVERRUN = 0x02;
const LSR_TRANSMITTER_IDLE = 0x60;
const MSR_CONNECTED = 0xb0;

/** In loopback, DTR is wired to DSR, RTS to CTS, OUT1 to RI and OUT2 to DCD. */
function loopedModemStatus(mcr: number): number {
  return (bitsIn(mcr, 0) << 5) | (bitsIn(mcr, 1) << 4) | (bitsIn(mcr, 3, 2) << 6);
}

/** A start bit, the data, the parity and the stop bits. */
function characterBits(lcr: number): number {
  return 1 + (5 + bitsIn(lcr, 1, 0)) + bitsIn(lcr, 3) + (1 + bitsIn(lcr, 2));
}

export const UART16550 = defineDevice({
  description: '16550 UART',
  size: 8,
  interrupts: 1,
  treeBinding: { name: 'serial', properties: () => ({ compatible: 'ns16550a', 'clock-frequency': [UART_CLOCK] }) },
  options: {},
  create({ clock, console, interrupt }) {
    const state = { dll: 0x0c, dlm: 0, emptyIsPending: false, isRaised: false };
    const showsDivisor = (): boolean => (kept.LCR & LCR_DLAB) !== 0;
    const hasFifo = (): boolean => (kept.IIR_FCR & FCR_ENABLE) !== 0;
    const isLooped = (): boolean => (kept.MCR & MCR_LOOP) !== 0;
    const characterSeconds = (): number =>
      (characterBits(kept.LCR) * 16 * (256 * state.dlm + state.dll || 1)) / UART_CLOCK;
    const pendingInterrupt = (): number => {
      if (kept.IER & IER_LINE_STATUS && receiver.state.hasOverrun) return IIR_LINE_STATUS;
      if (kept.IER & IER_RECEIVED_DATA) {
        if (receiver.hasTimedOut) return IIR_TIMEOUT;
        if (receiver.count >= (hasFifo() ? TRIGGER_LEVELS[kept.IIR_FCR >> 6] : 1)) return IIR_RECEIVED_DATA;
      }
      return kept.IER & IER_TRANSMITTER_EMPTY && state.emptyIsPending ? IIR_TRANSMITTER_EMPTY : IIR_NONE;
    };
    const refresh = (): void => {
      receiver.refresh();
      state.isRaised = pendingInterrupt() !== IIR_NONE;
      interrupt(state.isRaised);
    };
    /** A read also lowers the interrupt if semihosting has taken the input that raised it. */
    const steadyIf = (takesNothing: boolean): number =>
      takesNothing && state.isRaised === (pendingInterrupt() !== IIR_NONE) ? Infinity : 0;
    const receiver: Receiver = new Receiver(clock, console, { hasFifo, isLooped, characterSeconds }, refresh);
    const at = (offset: number, description: string): RegisterSpec => ({ offset, description, size: 1 });
    const { kept, registers } = declareRegisters<'RBR_THR' | 'IER' | 'IIR_FCR' | 'LCR' | 'MCR' | 'LSR' | 'MSR' | 'SCR'>(
      {
        RBR_THR: {
          ...at(0, 'A read takes the byte received, and a write sends one. With DLAB, the low byte of the divisor.'),
          read: () => (showsDivisor() ? state.dll : receiver.peek()),
          steadyUntil: () => steadyIf(showsDivisor() || receiver.isIdle),
          afterRead() {
            if (!showsDivisor()) receiver.take();
            refresh();
          },
          write(value) {
            if (showsDivisor()) {
              state.dll = value;
              return;
            }
            if (isLooped()) receiver.loopBack(value);
            else console.write(value);
            state.emptyIsPending = true;
          },
        },
        IER: {
          ...at(1, 'The conditions that interrupt. With DLAB, the high byte of the divisor.'),
          fields: {
            ERBFI: [0, 'A byte has been received.'],
            ETBEI: [1, 'The transmitter is empty.'],
            ELSI: [2, 'The receiver has overrun.'],
            EDSSI: [3, 'The modem status has changed.'],
          },
          read: (value) => (showsDivisor() ? state.dlm : value),
          isSteady: true,
          write(value) {
            if (showsDivisor()) {
              state.dlm = value;
              return;
            }
            if (value & ~kept.IER & IER_TRANSMITTER_EMPTY) state.emptyIsPending = true;
            kept.IER = value & 0x0f;
          },
        },
        IIR_FCR: {
          ...at(2, 'A read gives the cause of the interrupt, and a write controls the FIFOs.'),
          fields: {
            NONE: [0, 'No interrupt is pending.'],
            ID: [[2, 1], 'The cause.', ['modem', 'transmitter empty', 'received', 'line status']],
            TIMEOUT: [3, 'Bytes have waited in the FIFO for the time of four characters.'],
            FIFOS: [[7, 6], 'The FIFOs are enabled.'],
          },
          read: () => pendingInterrupt() | (hasFifo() ? IIR_FIFOS_ENABLED : 0),
          steadyUntil: () => steadyIf(pendingInterrupt() !== IIR_TRANSMITTER_EMPTY),
          afterRead() {
            if (pendingInterrupt() === IIR_TRANSMITTER_EMPTY) state.emptyIsPending = false;
            refresh();
          },
          write(value) {
            const isSwitched = ((value ^ kept.IIR_FCR) & FCR_ENABLE) !== 0;
            kept.IIR_FCR = value;
            if (isSwitched || value & FCR_CLEAR_RECEIVER) receiver.clear();
            if (isSwitched || value & FCR_CLEAR_TRANSMITTER) state.emptyIsPending = true;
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
          fields: {
            LINES: [[3, 0], 'The outputs.'],
            LOOP: [4, 'What is sent is received, and the console is cut off.'],
          },
          write(value) {
            const wasLooped = isLooped();
            kept.MCR = value & 0x1f;
            if (wasLooped && !isLooped() && console.available > 0) receiver.restartTimeout();
          },
        },
        LSR: {
          ...at(5, 'The status of the line.'),
          access: 'read-only',
          fields: {
            DR: [0, 'A byte has been received.'],
            OE: [1, 'A byte was lost. A read clears this.'],
            THRE: [5, 'A byte can be sent.'],
            TEMT: [6, 'All have been sent.'],
          },
          read: () =>
            LSR_TRANSMITTER_IDLE |
            (receiver.count > 0 ? LSR_DATA_READY : 0) |
            (receiver.state.hasOverrun ? LSR_OVERRUN : 0),
          steadyUntil: () => (receiver.state.hasOverrun ? 0 : Infinity),
          afterRead() {
            if (!receiver.state.hasOverrun) return;
            receiver.state.hasOverrun = false;
            refresh();
          },
        },
        MSR: {
          ...at(6, 'The status of the modem.'),
          access: 'read-only',
          fields: {
            CTS: [4, 'Clear to send.'],
            DSR: [5, 'Data set ready.'],
            RI: [6, 'Ring indicator.'],
            DCD: [7, 'Carrier detect.'],
          },
          read: (): number => (isLooped() ? loopedModemStatus(kept.MCR) : MSR_CONNECTED),
          isSteady: true,
        },
        SCR: at(7, 'A spare byte.'),
      },
      refresh,
    );
    console.onInput.push(() => {
      if (!isLooped()) receiver.restartTimeout();
      refresh();
    });
    return { registers, states: [state, kept, receiver.state], refresh };
  },
});
