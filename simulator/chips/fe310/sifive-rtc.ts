/** SiFive's real-time clock: a counter of 48 bits with one comparator. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters } from '../../board/registers';
import { SlowCounter } from './slow-counter';

const WORD = 2 ** 32;
const ENABLED = 1 << 12;
const PENDING = 1 << 28;

export const SIFIVE_RTC = defineDevice({
  description: 'Real-time clock',
  size: 0x30,
  interrupts: 1,
  clock: 'timebase',
  options: {},
  create({ clock, clockLine, interrupt }) {
    const counter = new SlowCounter(clockLine);
    const step = (): number => 2 ** bitsIn(kept.rtccfg, 3, 0);
    const scaled = (): number => Math.floor(counter.value / step()) % WORD;
    const high = (): number => Math.floor(counter.value / WORD) % 2 ** 16;
    const isDue = (): boolean => scaled() >= kept.rtccmp0;
    const nextMatch = (): number =>
      counter.cycleOf(counter.value - (counter.value % (WORD * step())) + kept.rtccmp0 * step());
    const refresh = (): void => {
      counter.set(counter.value, (kept.rtccfg & ENABLED) !== 0);
      interrupt(isDue());
      clock.set(alarm, nextMatch());
    };
    const alarm = clock.createAlarm(refresh);
    const { kept, registers } = declareRegisters<'rtccfg' | 'rtccountlo' | 'rtccounthi' | 'rtcs' | 'rtccmp0'>(
      {
        rtccfg: {
          offset: 0x00,
          description: 'Configuration.',
          fields: {
            rtcscale: [[3, 0], 'The comparator sees the counter divided by 2 to this power.'],
            rtcenalways: [12, 'The counter runs.'],
            rtcip0: [28, 'The comparator has been reached.'],
          },
          read: (value) => (value & ~PENDING) | (isDue() ? PENDING : 0),
          steadyUntil: () => Math.min(nextMatch(), counter.nextMultipleOf(WORD * step())),
        },
        rtccountlo: {
          offset: 0x08,
          description: 'The low word of the counter.',
          read: () => counter.value % WORD,
          steadyUntil: () => counter.nextMultipleOf(1),
          cyclesPerCount: () => counter.cyclesPer(1),
          write: (value) => counter.set(high() * WORD + value),
        },
        rtccounthi: {
          offset: 0x0c,
          description: 'The high 16 bits of the counter.',
          read: high,
          steadyUntil: () => counter.nextMultipleOf(WORD),
          write: (value) => counter.set((value & 0xffff) * WORD + (counter.value % WORD)),
        },
        rtcs: {
          offset: 0x10,
          description: 'The scaled counter.',
          access: 'read-only',
          read: scaled,
          steadyUntil: () => counter.nextMultipleOf(step()),
          cyclesPerCount: () => counter.cyclesPer(step()),
        },
        rtccmp0: { offset: 0x20, description: 'The comparator.', reset: 0xffffffff },
      },
      refresh,
    );
    clockLine.onRateChange.push(refresh);
    return { registers, states: [counter.state, kept], refresh };
  },
});
