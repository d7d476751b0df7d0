/** The Goldfish real-time clock of QEMU's virt machine. It counts simulated nanoseconds from 0, which is the start of 1970. */

import { defineDevice } from '../../board/device-model';
import { declareRegisters } from '../../board/registers';

const NANOSECONDS = 1e9;

const join = (low: number, high: number): bigint => (BigInt(high) << 32n) | BigInt(low);
const wordOf = (value: bigint, half: number): number => Number(BigInt.asUintN(32, value >> BigInt(32 * half)));

export const GOLDFISH_RTC = defineDevice({
  description: 'Goldfish real-time clock',
  size: 0x24,
  interrupts: 1,
  treeBinding: { name: 'rtc', properties: () => ({ compatible: 'google,goldfish-rtc' }) },
  options: {},
  create({ clock, interrupt }) {
    /** From the simulated time to the one that firmware has set. */
    const setting = { offset: 0n };
    const state = { isPending: false };
    const elapsed = (): bigint => BigInt(clock.ticks(NANOSECONDS));
    const time = (): bigint => BigInt.asUintN(64, elapsed() + setting.offset);
    const setTime = (value: bigint): void => {
      setting.offset = value - elapsed();
    };
    const refresh = (): void => {
      const left = kept.ALARM_STATUS ? join(kept.ALARM_LOW, kept.ALARM_HIGH) - time() : undefined;
      if (left !== undefined && left <= 0n) {
        kept.ALARM_STATUS = 0;
        state.isPending = true;
      }
      clock.set(alarm, left && left > 0n ? clock.cycleOfTick(Number(elapsed() + left), NANOSECONDS) : Infinity);
      interrupt(state.isPending && kept.IRQ_ENABLED === 1);
    };
    const alarm = clock.createAlarm(refresh);
    const { kept, registers } = declareRegisters<
      | 'TIME_LOW'
      | 'TIME_HIGH'
      | 'ALARM_LOW'
      | 'ALARM_HIGH'
      | 'IRQ_ENABLED'
      | 'CLEAR_ALARM'
      | 'ALARM_STATUS'
      | 'CLEAR_INTERRUPT'
    >(
      {
        TIME_LOW: {
          offset: 0x00,
          description: 'The low word of the time in nanoseconds. A read latches the high word.',
          read: () => wordOf(time(), 0),
          steadyUntil: (): number =>
            kept.TIME_HIGH === wordOf(time(), 1) ? clock.cycleOfTick(clock.ticks(NANOSECONDS) + 1, NANOSECONDS) : 0,
          afterRead() {
            kept.TIME_HIGH = wordOf(time(), 1);
          },
          write: (value) => setTime(join(value, wordOf(time(), 1))),
        },
        TIME_HIGH: {
          offset: 0x04,
          description: 'The high word, as it was when the low word was read.',
          write: (value) => setTime(join(wordOf(time(), 0), value)),
        },
        ALARM_LOW: {
          offset: 0x08,
          description: 'The low word of the time of the alarm. A write starts the alarm.',
          write(value) {
            kept.ALARM_LOW = value;
            kept.ALARM_STATUS = 1;
          },
        },
        ALARM_HIGH: { offset: 0x0c, description: 'Its high word.' },
        IRQ_ENABLED: { offset: 0x10, description: 'The interrupt.', fields: { enabled: [0, 'The alarm interrupts.'] } },
        CLEAR_ALARM: {
          offset: 0x14,
          description: 'A write stops the alarm.',
          access: 'write-only',
          write() {
            kept.ALARM_STATUS = 0;
          },
        },
        ALARM_STATUS: { offset: 0x18, description: '1 while the alarm is still to ring.', access: 'read-only' },
        CLEAR_INTERRUPT: {
          offset: 0x1c,
          description: 'A write ends the interrupt.',
          access: 'write-only',
          write() {
            state.isPending = false;
          },
        },
      },
      refresh,
    );
    clock.onRateChange.push(refresh);
    return { registers, states: [state, kept], retained: [setting], refresh };
  },
});
