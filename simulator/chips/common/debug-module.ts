/**
 * The range of a debug module, which reads as zero and ignores writes. On the FE310 it starts at address 0, and
 * freedom-metal needs that: its driver for the slow oscillator reads 0x70 and 0x7c with no base added.
 */

import { defineDevice } from '../../board/device-model';

export const DEBUG_MODULE = defineDevice({
  description: 'Debug module',
  size: 0x1000,
  options: {},
  create: () => ({ registers: [], states: [] }),
});
