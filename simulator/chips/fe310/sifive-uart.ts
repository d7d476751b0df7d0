/** SiFive's UART, with FIFOs of eight bytes that fill and drain at the baud rate. */

import { defineDevice } from '../../board/device-model';
import { UART_PORT } from '../../board/ports/uart';
import { bitsIn, catchingUp, declareRegisters } from '../../board/registers';
import { flag, whole } from '../../support/schema';

const DEPTH = 8;
const FULL_OR_EMPTY = 0x80000000;
const WATERMARKS = {
  txwm: [0, 'The transmit FIFO has fewer bytes than txcnt.'],
  rxwm: [1, 'The receive FIFO has more bytes than rxcnt.'],
} as const;

export const SIFIVE_UART = defineDevice({
  description: 'UART',
  size: 0x1000,
  interrupts: 1,
  port: UART_PORT,
  options: {
    console: flag('It prints on the console and reads from it.'),
    divider: { ...whole(0, 4095, 'The divider at reset.'), default: 0 },
  },
  create({ clock, console, signals, createLazyAlarm, interrupt, options, port }) {
    /** `frame` is the bits that are yet to go on the line, under a leading 1. `shown` counts the bytes of `sending` that have been passed on. */
    const state = { sending: [] as number[], shown: 0, frame: 0, received: [] as number[], isReceiving: false };
    const baud = (): number => clock.hertz / (kept.div + 1);
    const pending = (): number =>
      Number(state.sending.length < bitsIn(kept.txctrl, 18, 16)) |
      (Number(state.received.length > bitsIn(kept.rxctrl, 18, 16)) << 1);

    const sendBit = (at: number): void => {
      if (state.frame <= 1) {
        state.frame = 0;
        if (!(kept.txctrl & 1) || state.sending.length === 0) return;
        const stopBits = kept.txctrl & 2 ? 0b111 : 0b11;
        state.frame = ((stopBits << 8) | state.sending[0]) << 1;
        state.sending = state.sending.slice(1);
        state.shown--;
      }
      signals.backdatedTo = at;
      port.tx.drive((state.frame & 1) === 1);
      signals.backdatedTo = undefined;
      state.frame >>= 1;
      setTransmitter(at + kept.div + 1);
    };
    /** The cycle at which the frame ends and the next byte leaves the FIFO, if its next bit is due `at`. */
    const frameEnd = (at: number): number => at + (31 - Math.clz32(state.frame)) * (kept.div + 1);
    const nextTake = (): number => (state.frame === 0 ? Infinity : frameEnd(transmitter.at));
    /** The run has to stop at the end of a frame only if that can interrupt, or if it is the last. */
    const setTransmitter = (at: number): void => {
      const frames = kept.txctrl & 1 && !(kept.ie & 1) ? state.sending.length : 0;
      transmitter.set(at, frameEnd(at) + frames * (kept.txctrl & 2 ? 11 : 10) * (kept.div + 1));
    };
    const setInterrupt = (): void => interrupt((pending() & kept.ie) !== 0);
    const refresh = (): void => {
      clock.catchUp();
      // A byte is passed on as soon as it is sure to be sent, so a program that ends at once loses none.
      for (; kept.txctrl & 1 && state.shown < state.sending.length; state.shown++) {
        if (options.console) console.write(state.sending[state.shown]);
        port.send(state.sending[state.shown], baud());
      }
      if (state.frame === 0) {
        port.tx.drive(true);
        sendBit(clock.now);
      } else setTransmitter(transmitter.at);
      // Input waits on the line while the FIFO is full, so none is lost.
      if (
        !state.isReceiving &&
        options.console &&
        kept.rxctrl & 1 &&
        console.available > 0 &&
        state.received.length < DEPTH
      ) {
        state.isReceiving = true;
        clock.set(receiver, clock.now + 10 * (kept.div + 1));
      }
      setInterrupt();
    };
    const transmitter = createLazyAlarm({
      outputs: [port.lines.tx.signal],
      ring(at) {
        const isInFrame = state.frame > 1;
        if (state.frame !== 0) sendBit(at);
        if (!isInFrame && kept.ie & 1) setInterrupt();
      },
    });
    const receiver = clock.createAlarm(() => {
      const byte = state.isReceiving ? console.read() : undefined;
      if (byte !== undefined) state.received = [...state.received, byte];
      state.isReceiving = false;
      refresh();
    });

    const { kept, registers } = declareRegisters<'txdata' | 'rxdata' | 'txctrl' | 'rxctrl' | 'ie' | 'ip' | 'div'>(
      {
        txdata: {
          offset: 0x00,
          description: 'A write queues a byte, unless the FIFO is full.',
          fields: { data: [[7, 0], 'The byte to send.'], full: [31, 'The transmit FIFO is full.'] },
          read: () => (state.sending.length === DEPTH ? FULL_OR_EMPTY : 0),
          steadyUntil: () => (state.sending.length === DEPTH ? nextTake() : Infinity),
          write(value) {
            if (state.sending.length < DEPTH) state.sending = [...state.sending, value & 0xff];
          },
        },
        rxdata: {
          offset: 0x04,
          description: 'A read takes a byte from the FIFO.',
          access: 'read-only',
          fields: { data: [[7, 0], 'The oldest byte received.'], empty: [31, 'The receive FIFO is empty.'] },
          read: () => state.received.at(0) ?? FULL_OR_EMPTY,
          steadyUntil: () => (state.received.length === 0 ? Infinity : 0),
          afterRead() {
            if (state.received.length === 0) return;
            state.received = state.received.slice(1);
            refresh();
          },
        },
        txctrl: {
          offset: 0x08,
          description: 'Transmit control.',
          fields: {
            txen: [0, 'Enables the transmitter.'],
            nstop: [1, 'The stop bits.', ['one', 'two']],
            txcnt: [[18, 16], 'The transmit watermark.'],
          },
        },
        rxctrl: {
          offset: 0x0c,
          description: 'Receive control.',
          fields: { rxen: [0, 'Enables the receiver.'], rxcnt: [[18, 16], 'The receive watermark.'] },
        },
        ie: { offset: 0x10, description: 'The conditions that interrupt.', fields: WATERMARKS },
        ip: {
          offset: 0x14,
          description: 'The conditions that hold.',
          access: 'read-only',
          fields: WATERMARKS,
          read: pending,
          steadyUntil: nextTake,
        },
        div: {
          offset: 0x18,
          description: 'The baud rate.',
          reset: options.divider,
          fields: { div: [[15, 0], 'A bit takes this many cycles and one more.'] },
        },
      },
      refresh,
    );
    console.onInput.push(refresh);
    port.onFrame = (byteAt) => {
      if (kept.rxctrl & 1 && state.received.length < DEPTH) state.received = [...state.received, byteAt(baud())];
      refresh();
    };
    return { registers: catchingUp(clock, registers), states: [state, kept], refresh };
  },
});
