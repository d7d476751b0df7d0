/**
 * The range of a debug module, which reads as zero and ignores writes. On the FE310 it starts at address 0, and
 * freedom-metal needs that: its driver for the slow oscillator reads 0x70 and 0x7c with no base added.
 */

import type { DeviceModel } from '../../board/device';

export const DEBUG_MODULE: DeviceModel = {
  description: 'Debug module',
  size: 0x1000,
  create: () => ({ registers: [], states: [] }),
};
