/** SiFive's test finisher, with which firmware ends a simulation and gives its status. */

import type { DeviceModel } from '../device';

const PASS = 0x5555;
/** The upper half of the word is the exit status. */
const FAIL = 0x3333;

export const TEST_FINISHER: DeviceModel = {
  description: 'Ends the simulation',
  size: 0x1000,
  create({ exit }) {
    const write = (value: number): void => {
      if ((value & 0xffff) === PASS) exit(0);
      if ((value & 0xffff) === FAIL) exit(value >>> 16);
    };
    const description = '0x5555 exits with 0, and 0x3333 with the status in the upper half.';
    return {
      states: [],
      registers: [{ name: 'FINISHER', description, offset: 0, size: 4, access: 'write-only', value: () => 0, write }],
    };
  },
};
