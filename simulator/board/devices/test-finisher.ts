/** SiFive's test finisher, with which firmware ends a simulation and gives its status. */

import type { Device, Wiring } from '../device';

const PASS = 0x5555;
/** The upper half of the word is the exit status. */
const FAIL = 0x3333;

export function createTestFinisher({ exit }: Wiring): Device {
  const write = (value: number): void => {
    if ((value & 0xffff) === PASS) exit(0);
    if ((value & 0xffff) === FAIL) exit(value >>> 16);
  };
  return { size: 0x1000, states: [], registers: [{ name: 'FINISHER', offset: 0, size: 4, value: () => 0, write }] };
}
