/** The rest of the FE310's always-on block: the slow oscillator, backup registers and the cause of a reset. It never sleeps. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters, type RegisterSpec } from '../../board/registers';

/** From the block's first register, at 0x70 in the always-on domain. */
const BACKUP = 0x10;
const BACKUPS = 32;
const PMU = 0xd0;
/** The values of `pmucause`. Any other reset counts as external. */
const CAUSES: Readonly<Record<string, number>> = { 'power-on': 0, watchdog: 2 << 8 };
const EXTERNAL = 1 << 8;

export const FE310_AON = defineDevice({
  description: 'Always-on clock, backup registers and power management',
  size: 0x7f90,
  options: {},
  create() {
    const specs: Record<string, RegisterSpec> = {
      lfrosccfg: {
        offset: 0x00,
        description: 'The slow ring oscillator.',
        reset: 0x40100004,
        fields: {
          lfroscdiv: [[5, 0], 'The divider.'],
          lfrosctrim: [[20, 16], 'The trim.'],
          lfroscen: [30, 'Enables it.'],
          lfroscrdy: [31, 'It is running.'],
        },
        read: (value) => (value & 0x7fffffff) | (bitsIn(value, 30) << 31),
        isSteady: true,
      },
      lfclkmux: {
        offset: 0x0c,
        description: 'The source of the slow clock.',
        fields: { lfextclk_sel: [0, '', ['internal', 'external']] },
      },
    };
    for (let index = 0; index < BACKUPS; index++) {
      specs[`backup${index}`] = { offset: BACKUP + 4 * index, description: 'It keeps its value through a reset.' };
    }
    specs.pmuie = { offset: PMU, description: 'What may wake the chip.', fields: { rtc: [1, ''], dwakeup: [2, ''] } };
    specs.pmucause = {
      offset: PMU + 4,
      description: 'Why the chip started.',
      access: 'read-only',
      fields: { resetcause: [[9, 8], '', ['power on', 'external', 'watchdog']] },
    };
    const { kept, registers } = declareRegisters(specs);
    return {
      registers,
      states: [],
      retained: [kept],
      reset(cause) {
        kept.pmucause = CAUSES[cause] ?? EXTERNAL;
      },
    };
  },
});
