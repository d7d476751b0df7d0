/** PicoSoC's flash controller. It maps the flash into memory, or hands its pins to the firmware. */

import type { DeviceModel } from '../../board/device';
import { bitsIn, declareRegisters } from '../../board/registers';
import { SpiFlash } from '../../parts/spi-flash';

const MAPPED = 1 << 31;
const CLOCK = 1 << 4;
const DESELECTED = 1 << 5;
/** A Winbond W25Q128, as on the iCEBreaker. */
const IDENTITY = [0xef, 0x40, 0x18];

export const PICOSOC_FLASH: DeviceModel = {
  description: 'Flash controller',
  size: 4,
  create({ flash: memory }) {
    /** The bits of the present byte that have been clocked in, their number, and the chip's output. */
    const state = { byte: 0, bits: 0, output: 0 };
    const flash = memory && new SpiFlash(memory, IDENTITY, memory.base);
    const refresh = (): void => {
      const [isQuad, isDouble] = [bitsIn(kept.config, 21), bitsIn(kept.config, 22)];
      // The serial clock is half the core's. Without quad mode, the bit for double rate means two lines.
      const fetch = 64 >> (2 * isQuad + isDouble);
      const command = bitsIn(kept.config, 20) ? 0 : 16;
      const address = isQuad || isDouble ? fetch + 2 * bitsIn(kept.config, 19, 16) : 48;
      memory?.setWaitStates({ fetch, read: fetch + command + address, write: 0 });
    };
    const write = (value: number): void => {
      if (value & (MAPPED | DESELECTED)) {
        flash?.deselect();
        state.bits = 0;
      } else if (value & ~kept.config & CLOCK) {
        state.output = bitsIn(flash?.output ?? 0, 7 - state.bits);
        state.byte = ((state.byte << 1) | (value & 1)) & 0xff;
        state.bits = (state.bits + 1) % 8;
        if (state.bits === 0) flash?.receive(state.byte);
      }
      kept.config = (value & 0x807f0f3f) >>> 0;
    };
    const { kept, registers } = declareRegisters<'config'>(
      {
        config: {
          offset: 0,
          description: 'The mode of the flash, and its pins.',
          reset: 0x80080000,
          fields: {
            io: [[3, 0], 'The data pins.'],
            clk: [4, 'The serial clock.'],
            csb: [5, 'The chip select, which is active when low.'],
            oe: [[11, 8], 'The data pins that are outputs.'],
            latency: [[19, 16], 'The dummy clocks of a read.'],
            crm: [20, 'Continuous read mode.'],
            qspi: [21, 'Four data lines.'],
            ddr: [22, 'Double data rate.'],
            memio: [31, 'The flash is mapped into memory.'],
          },
          read: (value) => (value & ~2) | (state.output << 1),
          write,
        },
      },
      refresh,
    );
    return { registers, states: [state, kept, flash?.state ?? {}], refresh };
  },
};
