/** PicoSoC's flash controller. It maps the flash into memory, or hands its pins to the firmware. */

import { defineDevice } from '../../board/device-model';
import { SPI_PORT } from '../../board/ports/spi';
import { bitsIn, declareRegisters } from '../../board/registers';
import { text } from '../../support/schema';
import { flashOn } from '../common/boot-flash';

const MAPPED = 1 << 31;
const CLOCK = 1 << 4;
const DESELECTED = 1 << 5;
/** A Winbond W25Q128, as on the iCEBreaker. */
const CHIP = { id: [0xef, 0x40], size: 2 ** 24, keepsAddresses: true };

export const PICOSOC_FLASH = defineDevice({
  description: 'Flash controller',
  size: 4,
  port: SPI_PORT,
  impliedParts: (name, { flash }) => (flash ? [flashOn(name, { ...CHIP, memory: flash })] : []),
  options: { flash: { ...text('The memory that it maps. A flash chip on its lines holds that.'), names: 'memory' } },
  create({ options, port, memoryNamed }) {
    const memory = memoryNamed(options.flash);
    const refresh = (): void => {
      port.chipSelects[0].drive((kept.config & (MAPPED | DESELECTED)) !== 0);
      port.mosi.drive((kept.config & 1) !== 0);
      port.sck.drive((kept.config & CLOCK) !== 0);
      const [isQuad, isDouble] = [bitsIn(kept.config, 21), bitsIn(kept.config, 22)];
      // The serial clock is half the core's. Without quad mode, the bit for double rate means two lines.
      const fetch = 64 >> (2 * isQuad + isDouble);
      const command = bitsIn(kept.config, 20) ? 0 : 16;
      const address = isQuad || isDouble ? fetch + 2 * bitsIn(kept.config, 19, 16) : 48;
      memory?.setWaitStates({ fetch, read: fetch + command + address, write: 0 });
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
          read: (value) => (value & ~2) | (Number(port.miso.level) << 1),
          isSteady: true,
        },
      },
      refresh,
    );
    return { registers, states: [kept], refresh };
  },
});
