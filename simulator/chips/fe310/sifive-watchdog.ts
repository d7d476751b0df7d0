/** SiFive's watchdog. Each write has to follow one of the key. It counts in `wfi` too if it counts only while awake. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters } from '../../board/registers';
import { SlowCounter } from './slow-counter';

const KEY = 0x51f15e;
const FOOD = 0xd09f00d;
const RESETS = 1 << 8;
const ZERO_ON_COMPARE = 1 << 9;
const ENABLED = 3 << 12;
const PENDING = 1 << 28;

export const SIFIVE_WATCHDOG = defineDevice({
  description: 'Watchdog timer',
  size: 0x40,
  interrupts: 1,
  clock: 'timebase',
  options: {},
  create({ clock, clockLine, interrupt, reset }) {
    const counter = new SlowCounter(clockLine);
    const step = (): number => 2 ** bitsIn(kept.wdogcfg, 3, 0);
    const scaled = (): number => Math.floor(counter.value / step()) % 2 ** 16;
    const refresh = (): void => {
      const isDue = scaled() >= kept.wdogcmp0;
      if (isDue) kept.wdogcfg |= PENDING;
      if (isDue && kept.wdogcfg & ZERO_ON_COMPARE) counter.set(0);
      interrupt((kept.wdogcfg & PENDING) !== 0);
      const period = 2 ** 16 * step();
      const start = counter.value - (counter.value % period) + (scaled() >= kept.wdogcmp0 ? period : 0);
      clock.set(comparison, counter.cycleOf(start + kept.wdogcmp0 * step()));
      if (isDue && kept.wdogcfg & RESETS) clock.set(bite, clock.now);
    };
    const comparison = clock.createAlarm(refresh);
    const bite = clock.createAlarm(reset);
    const unlocked = (write: (value: number) => void) => (value: number) => {
      if (kept.wdogkey) write(value);
      kept.wdogkey = 0;
    };
    const { kept, registers } = declareRegisters<
      'wdogcfg' | 'wdogcount' | 'wdogs' | 'wdogfeed' | 'wdogkey' | 'wdogcmp0'
    >(
      {
        wdogcfg: {
          offset: 0x00,
          description: 'Configuration.',
          fields: {
            wdogscale: [[3, 0], 'The comparator sees the counter divided by 2 to this power.'],
            wdogrsten: [8, 'Reaching the comparator resets the chip.'],
            wdogzerocmp: [9, 'Reaching it starts the counter again.'],
            wdogenalways: [12, 'The counter runs.'],
            wdogcoreawake: [13, 'The counter runs while the core has power.'],
            wdogip0: [28, 'The comparator has been reached.'],
          },
          write: unlocked((value) => {
            kept.wdogcfg = value & (PENDING | ENABLED | ZERO_ON_COMPARE | RESETS | 0xf);
            counter.set(counter.value, (value & ENABLED) !== 0);
          }),
        },
        wdogcount: {
          offset: 0x08,
          description: 'The counter.',
          read: () => counter.value % 2 ** 31,
          steadyUntil: () => counter.nextMultipleOf(1),
          write: unlocked((value) => counter.set(value % 2 ** 31)),
        },
        wdogs: {
          offset: 0x10,
          description: 'The scaled counter.',
          access: 'read-only',
          read: scaled,
          steadyUntil: () => counter.nextMultipleOf(step()),
        },
        wdogfeed: {
          offset: 0x18,
          description: 'Writing 0xd09f00d starts the counter again.',
          write: unlocked((value) => counter.set(value === FOOD ? 0 : counter.value)),
        },
        wdogkey: {
          offset: 0x1c,
          description: 'Writing 0x51f15e allows one write to another register.',
          write(value) {
            kept.wdogkey = Number(value === KEY);
          },
        },
        wdogcmp0: {
          offset: 0x20,
          description: 'The comparator.',
          reset: 0xffff,
          write: unlocked((value) => {
            kept.wdogcmp0 = value & 0xffff;
          }),
        },
      },
      refresh,
    );
    clockLine.onRateChange.push(refresh);
    return { registers, states: [counter.state, kept], refresh };
  },
});
