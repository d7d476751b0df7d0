/** The FE310's clock generation, which sets the rate of the core. Oscillators are ready and the PLL locks at once. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters } from '../../board/registers';

/** With the trim that it has after reset. Another trim changes nothing here. */
const RING_HZ = 72e6;
const CRYSTAL_HZ = 16e6;
const READY = 1 << 31;

const withReady = (kept: number): number => (kept & ~READY) | (bitsIn(kept, 30) ? READY : 0);

export const FE310_PRCI = defineDevice({
  description: 'Clock generation',
  size: 0x8000,
  options: {},
  create({ clock }) {
    const refresh = (): void => {
      const { hfrosccfg, pllcfg, plloutdiv } = kept;
      const ring = RING_HZ / (bitsIn(hfrosccfg, 5, 0) + 1);
      const reference = bitsIn(pllcfg, 17) ? CRYSTAL_HZ : ring;
      const factor = (2 * (bitsIn(pllcfg, 9, 4) + 1)) / (bitsIn(pllcfg, 2, 0) + 1) / 2 ** bitsIn(pllcfg, 11, 10);
      const divider = bitsIn(plloutdiv, 8) ? 1 : 2 * (bitsIn(plloutdiv, 5, 0) + 1);
      clock.setHertz(bitsIn(pllcfg, 16) ? (reference * (bitsIn(pllcfg, 18) ? 1 : factor)) / divider : ring);
    };
    const { kept, registers } = declareRegisters<'hfrosccfg' | 'hfxosccfg' | 'pllcfg' | 'plloutdiv' | 'procmoncfg'>(
      {
        hfrosccfg: {
          offset: 0x00,
          description: 'The ring oscillator.',
          reset: 0x40100004,
          fields: {
            hfroscdiv: [[5, 0], 'It is divided by this and one.'],
            hfrosctrim: [[20, 16], 'The trim.'],
            hfroscen: [30, 'Enables it.'],
            hfroscrdy: [31, 'It is running.'],
          },
          read: withReady,
          isSteady: true,
        },
        hfxosccfg: {
          offset: 0x04,
          description: 'The 16 MHz crystal oscillator.',
          reset: 0x40000000,
          fields: { hfxoscen: [30, 'Enables it.'], hfxoscrdy: [31, 'It is running.'] },
          read: withReady,
          isSteady: true,
        },
        pllcfg: {
          offset: 0x08,
          description: 'The PLL.',
          reset: 0x60df1,
          fields: {
            pllr: [[2, 0], 'The reference is divided by this and one.'],
            pllf: [[9, 4], 'It is multiplied by twice this and one.'],
            pllq: [[11, 10], 'The output is divided by 2 to this power.'],
            pllsel: [16, 'The clock of the core.', ['ring oscillator', 'PLL']],
            pllrefsel: [17, 'The reference.', ['ring oscillator', 'crystal']],
            pllbypass: [18, 'The reference is passed on as it is.'],
            plllock: [31, 'It has locked.'],
          },
          read: (value) => value | READY,
          isSteady: true,
        },
        plloutdiv: {
          offset: 0x0c,
          description: 'The divider after the PLL.',
          reset: 0x100,
          fields: {
            plloutdiv: [[5, 0], 'It divides by twice this and one.'],
            plloutdivby1: [8, 'It does not divide.'],
          },
        },
        procmoncfg: { offset: 0xf0, description: 'The process monitor, which does nothing here.' },
      },
      refresh,
    );
    return { registers, states: [kept], refresh };
  },
});
