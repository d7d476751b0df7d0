/** SiFive's test finisher, with which firmware ends a simulation and gives its status, or restarts the machine. */

import { defineDevice } from '../../board/device-model';
import { forever } from '../../board/registers';

const PASS = 0x5555;
/** The upper half of the word is the exit status. */
const FAIL = 0x3333;
const RESET = 0x7777;

export const TEST_FINISHER = defineDevice({
  description: 'Ends or restarts the simulation',
  size: 0x1000,
  treeBinding: {
    name: 'test',
    isReferredTo: true,
    properties: () => ({ compatible: ['sifive,test1', 'sifive,test0', 'syscon'] }),
    rootNodes: ({ handle }) =>
      Object.entries({ poweroff: PASS, reboot: RESET }).map(([name, value]) => ({
        name,
        properties: { compatible: `syscon-${name}`, regmap: [handle], offset: [0], value: [value] },
      })),
  },
  options: {},
  create({ clock, exit, reboot }) {
    const restart = clock.createAlarm(reboot);
    const write = (value: number): void => {
      if ((value & 0xffff) === PASS) exit(0);
      if ((value & 0xffff) === FAIL) exit(value >>> 16);
      if ((value & 0xffff) === RESET) clock.set(restart, Math.min(restart.at, clock.now));
    };
    const description = '0x5555 exits with 0, 0x3333 with the status in the upper half, and 0x7777 restarts.';
    return {
      states: [],
      registers: [
        {
          name: 'FINISHER',
          description,
          offset: 0,
          size: 4,
          access: 'write-only',
          value: () => 0,
          steadyUntil: forever,
          write,
        },
      ],
    };
  },
});
