/** SiFive's SPI controller. With a flash, it also sets how long the core waits for a word of that memory. */

import { defineDevice } from '../../board/device-model';
import { SPI_PORT } from '../../board/ports/spi';
import { bitsIn, declareRegisters } from '../../board/registers';
import { flag, text, whole } from '../../support/schema';
import { flashOn } from '../common/boot-flash';

const DEPTH = 8;
const FULL_OR_EMPTY = 0x80000000;
const Mode = { hold: 2, off: 3 } as const;
const LOWEST_FIRST = 1 << 2;
const MOST_BITS = 8;
const TRANSMIT_ONLY = 1 << 3;
/** An ISSI IS25LP, as on the HiFive1. */
const FLASH_ID = [0x9d, 0x60];
const LANES = ['single', 'dual', 'quad'];
const WATERMARKS = {
  txwm: [0, 'The transmit FIFO has fewer frames than txmark.'],
  rxwm: [1, 'The receive FIFO has more frames than rxmark.'],
} as const;

type Name = 'sckdiv' | 'sckmode' | 'csid' | 'csdef' | 'csmode' | 'delay0' | 'delay1' | 'fmt' | 'txdata' | 'rxdata';

export const SIFIVE_SPI = defineDevice({
  description: 'Serial peripheral interface',
  size: 0x1000,
  interrupts: 1,
  port: SPI_PORT,
  impliedParts: (name, { flash }) => (flash ? [flashOn(name, { memory: flash, id: FLASH_ID })] : []),
  options: {
    divider: { ...whole(0, 4095, 'The divider at reset.'), default: 3 },
    flash: { ...text('The memory that it maps. A flash chip on its first chip select holds that.'), names: 'memory' },
    loopback: flag('It receives what it sends.'),
  },
  create({ clock, interrupt, options, port, memoryNamed }) {
    const memory = memoryNamed(options.flash);
    /** `held` has the settings under which the chip select has been kept active since a frame. */
    const state = {
      sending: [] as number[],
      received: [] as number[],
      onLine: undefined as number | undefined,
      held: undefined as number | undefined,
    };
    const cyclesFor = (bits: number, protocol: number): number =>
      2 * (kept.sckdiv + 1) * Math.ceil(bits / 2 ** Math.min(protocol, 2));
    const pending = (): number =>
      Number(state.sending.length < kept.txmark) | (Number(state.received.length > kept.rxmark) << 1);

    /** Code is fetched a line after another in one long read. A load needs a command of its own. */
    const retime = (): void => {
      const { ffmt } = kept;
      const fetch = cyclesFor(32, bitsIn(ffmt, 13, 12));
      const command =
        cyclesFor(8 * (ffmt & 1), bitsIn(ffmt, 9, 8)) + cyclesFor(8 * bitsIn(ffmt, 3, 1), bitsIn(ffmt, 11, 10));
      memory?.setWaitStates({ fetch, read: fetch + command + cyclesFor(bitsIn(ffmt, 7, 4), 0), write: 0 });
    };
    /** A change of any of these ends a hold. */
    const selection = (): number => (kept.csmode << 3) | (kept.csid << 1) | bitsIn(kept.csdef, kept.csid);
    const driveLines = (): void => {
      if (state.held !== selection()) state.held = undefined;
      const isSelecting = kept.csmode !== Mode.off && (state.onLine !== undefined || state.held !== undefined);
      const levels = kept.csdef ^ (Number(isSelecting) << kept.csid);
      port.sck.drive(bitsIn(kept.sckmode, 1) === 1);
      for (const [number, line] of port.chipSelects.entries()) line.drive(bitsIn(levels, number) === 1);
    };
    /** A short frame is the highest bits of its byte, or the lowest if those go first. */
    const exchange = (byte: number): number => {
      const bits = Math.min(MOST_BITS, bitsIn(kept.fmt, 19, 16));
      const inOrder = (value: number): number => (kept.fmt & LOWEST_FIRST ? reversed(value) : value);
      const answer = port.exchange(inOrder(byte) >> (MOST_BITS - bits), bits);
      return options.loopback && !memory ? byte : inOrder(answer << (MOST_BITS - bits));
    };
    const refresh = (at = clock.now): void => {
      driveLines();
      if (state.onLine === undefined && state.sending.length > 0) {
        [state.onLine, ...state.sending] = state.sending;
        if (kept.csmode === Mode.hold) state.held = selection();
        driveLines();
        clock.set(alarm, at + Math.max(1, cyclesFor(bitsIn(kept.fmt, 19, 16), kept.fmt & 3)));
      }
      interrupt((pending() & kept.ie) !== 0);
      retime();
    };
    const alarm = clock.createAlarm((at) => {
      if (state.onLine === undefined) return;
      const answer = exchange(state.onLine);
      if (!(kept.fmt & TRANSMIT_ONLY) && state.received.length < DEPTH) state.received = [...state.received, answer];
      state.onLine = undefined;
      refresh(at);
    });

    const { kept, registers } = declareRegisters<Name | 'txmark' | 'rxmark' | 'fctrl' | 'ffmt' | 'ie' | 'ip'>(
      {
        sckdiv: {
          offset: 0x00,
          description: 'The serial clock.',
          reset: options.divider,
          fields: { div: [[11, 0], 'Half a period takes this many cycles and one more.'] },
        },
        sckmode: {
          offset: 0x04,
          description: 'The clock mode.',
          fields: { pha: [0, 'The phase.'], pol: [1, 'The polarity.'] },
        },
        csid: { offset: 0x10, description: 'The chip select that is used.', fields: { csid: [[1, 0], ''] } },
        csdef: {
          offset: 0x14,
          description: 'The idle level of each chip select.',
          reset: 0xf,
          fields: { csdef: [[3, 0], ''] },
        },
        csmode: {
          offset: 0x18,
          description: 'When the chip select is released.',
          fields: { mode: [[1, 0], '', ['after each frame', 'reserved', 'hold', 'off']] },
        },
        delay0: {
          offset: 0x28,
          description: 'Delays around a frame.',
          reset: 0x10001,
          fields: { cssck: [[7, 0], 'From select to clock.'], sckcs: [[23, 16], 'From clock to release.'] },
        },
        delay1: {
          offset: 0x2c,
          description: 'Delays between frames.',
          reset: 1,
          fields: { intercs: [[7, 0], 'With the select released.'], interxfr: [[23, 16], 'With it held.'] },
        },
        fmt: {
          offset: 0x40,
          description: 'The format of a frame.',
          reset: memory ? 0x80008 : 0x80000,
          fields: {
            proto: [[1, 0], 'The data lines.', LANES],
            endian: [2, 'The bit that goes first.', ['highest', 'lowest']],
            dir: [3, 'The direction.', ['both', 'transmit only']],
            len: [[19, 16], 'The bits of a frame.'],
          },
        },
        txdata: {
          offset: 0x48,
          description: 'A write queues a frame, unless the FIFO is full.',
          fields: { data: [[7, 0], 'The frame to send.'], full: [31, 'The transmit FIFO is full.'] },
          read: () => (state.sending.length === DEPTH ? FULL_OR_EMPTY : 0),
          isSteady: true,
          write(value) {
            if (state.sending.length < DEPTH) state.sending = [...state.sending, value & 0xff];
          },
        },
        rxdata: {
          offset: 0x4c,
          description: 'A read takes a frame from the FIFO.',
          access: 'read-only',
          fields: { data: [[7, 0], 'The oldest frame received.'], empty: [31, 'The receive FIFO is empty.'] },
          read: () => state.received.at(0) ?? FULL_OR_EMPTY,
          steadyUntil: () => (state.received.length === 0 ? Infinity : 0),
          afterRead() {
            state.received = state.received.slice(1);
            refresh();
          },
        },
        txmark: {
          offset: 0x50,
          description: 'The transmit watermark.',
          reset: memory ? 1 : 0,
          fields: { txmark: [[2, 0], ''] },
        },
        rxmark: { offset: 0x54, description: 'The receive watermark.', fields: { rxmark: [[2, 0], ''] } },
        fctrl: {
          offset: 0x60,
          description: 'Flash control.',
          reset: memory ? 1 : 0,
          fields: { en: [0, 'The flash is mapped into memory.'] },
        },
        ffmt: {
          offset: 0x64,
          description: 'How the flash is read.',
          reset: 0x30007,
          fields: {
            cmd_en: [0, 'A command is sent.'],
            addr_len: [[3, 1], 'The bytes of an address.'],
            pad_cnt: [[7, 4], 'The dummy clocks.'],
            cmd_proto: [[9, 8], 'The lines for the command.', LANES],
            addr_proto: [[11, 10], 'The lines for the address.', LANES],
            data_proto: [[13, 12], 'The lines for the data.', LANES],
            cmd_code: [[23, 16], 'The command.'],
            pad_code: [[31, 24], 'What is sent in the dummy clocks.'],
          },
        },
        ie: { offset: 0x70, description: 'The conditions that interrupt.', fields: WATERMARKS },
        ip: {
          offset: 0x74,
          description: 'The conditions that hold.',
          access: 'read-only',
          fields: WATERMARKS,
          read: pending,
          isSteady: true,
        },
      },
      refresh,
    );
    return { registers, states: [state, kept], refresh };
  },
});

function reversed(byte: number): number {
  let result = 0;
  for (let bit = 0; bit < MOST_BITS; bit++) result = (result << 1) | bitsIn(byte, bit);
  return result;
}
