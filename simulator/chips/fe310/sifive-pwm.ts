/** SiFive's PWM: a counter with four comparators, whose outputs are interrupts and can go to pins. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, catchingUp, declareRegisters, type FieldSpec, type RegisterSpec } from '../../board/registers';
import { whole } from '../../support/schema';

const STICKY = 1 << 8;
const ZERO_ON_COMPARE = 1 << 9;
const DEGLITCH = 1 << 10;
const ALWAYS = 1 << 12;
const ONE_SHOT = 1 << 13;
const CENTER_SHIFT = 16;
const GANG_SHIFT = 24;
const PENDING_SHIFT = 28;
const CHANNELS = [0, 1, 2, 3];

const perChannel = (suffix: string, low: number, description: string): Record<string, FieldSpec> =>
  Object.fromEntries(CHANNELS.map((channel) => [`pwmcmp${channel}${suffix}`, [low + channel, description]]));

export const SIFIVE_PWM = defineDevice({
  description: 'Pulse-width modulator',
  size: 0x1000,
  interrupts: CHANNELS.length,
  outputs: CHANNELS.map(String),
  options: { bits: { ...whole(1, 16, 'The width of its comparators.'), default: 16 } },
  create({ name, clock, signals, createLazyAlarm, interrupt, interruptLines, options: { bits } }) {
    const range = 2 ** bits;
    const countMask = range * 2 ** 15 - 1;
    /**
     * The counter was `count` at the cycle `at`. Since the last write, the latest period began at `startedAt`, and the one before it was
     * `period` cycles long. From then on the outputs repeat.
     */
    const state = { count: 0, at: 0, startedAt: -Infinity, period: Infinity, hasRestarted: false };
    const outputs = CHANNELS.map((channel) => signals.named(`${name}.${channel}`));
    const isRunning = (): boolean => (kept.pwmcfg & (ALWAYS | ONE_SHOT)) !== 0;
    const scale = (): number => kept.pwmcfg & 0xf;
    const step = (): number => 1 << scale();
    const countAt = (cycle: number): number => (state.count + (isRunning() ? cycle - state.at : 0)) & countMask;
    const scaled = (count: number): number => (count >> scale()) & (range - 1);
    const isCentred = (channel: number): boolean => bitsIn(kept.pwmcfg, CENTER_SHIFT + channel) === 1;
    const isReached = (channel: number, limit: number, value: number): boolean =>
      (isCentred(channel) && value >= range / 2 ? range - 1 - value : value) >= limit;
    const restartsAt = (count: number): boolean =>
      (kept.pwmcfg & ZERO_ON_COMPARE) !== 0 && isReached(0, kept.pwmcmp0, scaled(count));
    const restarts = (): boolean => restartsAt(state.count);

    /** Sets the outputs by the counter, and the alarm for the next cycle at which they can change. */
    const compare = (startsPeriod: boolean): void => {
      const value = scaled(state.count);
      const holds = kept.pwmcfg & STICKY || (kept.pwmcfg & DEGLITCH && !startsPeriod);
      const limits = [kept.pwmcmp0, kept.pwmcmp1, kept.pwmcmp2, kept.pwmcmp3];
      let pending = holds ? kept.pwmcfg >>> PENDING_SHIFT : 0;
      let next = range;
      for (const channel of CHANNELS) {
        const limit = limits[channel];
        if (isCentred(channel) && value >= range / 2) pending &= ~(1 << channel);
        if (isReached(channel, limit, value)) pending |= 1 << channel;
        if (limit > value) next = Math.min(next, limit);
        if (isCentred(channel) && range - limit > value) next = Math.min(next, range - limit);
      }
      kept.pwmcfg = ((kept.pwmcfg & 0x0fffffff) | (pending << PENDING_SHIFT)) >>> 0;
      signals.backdatedTo = state.at;
      for (const channel of CHANNELS) {
        const isEnded = bitsIn(kept.pwmcfg, GANG_SHIFT + channel) & bitsIn(pending, (channel + 1) % CHANNELS.length);
        outputs[channel].set(bitsIn(pending, channel) === 1 && !isEnded);
        interrupt(bitsIn(pending, channel) === 1, channel);
      }
      signals.backdatedTo = undefined;
      const wait = restarts() ? 1 : (next - value) * step() - (state.count & (step() - 1));
      // A counter that is held at zero has nothing to wait for.
      const isHeld = restarts() && state.count === 0 && !(kept.pwmcfg & ONE_SHOT);
      const at = isRunning() && !isHeld ? state.at + wait : Infinity;
      const mayStop = (kept.pwmcfg & ONE_SHOT) !== 0 || restartsAt(0);
      alarm.set(at, mayStop ? at : Infinity, state.period);
    };
    const alarm = createLazyAlarm({
      outputs: [...outputs, ...interruptLines],
      ring(at) {
        const isRestart = restarts();
        state.count = isRestart ? 0 : countAt(at);
        state.at = at;
        const startsPeriod = (state.count & (range * step() - 1)) === 0;
        if (startsPeriod) {
          kept.pwmcfg = (kept.pwmcfg & ~ONE_SHOT) >>> 0;
          state.period = at - state.startedAt;
          state.startedAt = at;
          state.hasRestarted = isRestart;
        }
        compare(startsPeriod);
      },
      skip(cycles) {
        if (!state.hasRestarted) state.count = (state.count + cycles) & countMask;
        state.at += cycles;
        state.startedAt += cycles;
      },
    });
    const present = (): number => (restarts() && state.count === 0 ? 0 : countAt(clock.now));
    const nextMultipleOf = (size: number): number =>
      isRunning() ? Math.min(alarm.at, clock.now + size - (present() % size)) : Infinity;
    const storing = (each: string, mask: number) => (value: number) => {
      Object.assign(state, { count: present(), at: clock.now, startedAt: -Infinity, period: Infinity });
      if (each === 'pwmcount') state.count = value & mask;
      else kept[each] = (value & mask) >>> 0;
    };

    const specs: Record<string, RegisterSpec> = {
      pwmcfg: {
        offset: 0x00,
        description: 'Configuration.',
        fields: {
          pwmscale: [[3, 0], 'The comparators see the counter divided by 2 to this power.'],
          pwmsticky: [8, 'A pending bit stays set until it is written.'],
          pwmzerocmp: [9, 'The counter starts again when it reaches comparator 0.'],
          pwmdeglitch: [10, 'A pending bit stays set until the period ends.'],
          pwmenalways: [12, 'The counter runs.'],
          pwmenoneshot: [13, 'The counter runs for one period.'],
          ...perChannel('center', CENTER_SHIFT, 'The pulse lies in the middle of the period.'),
          ...perChannel('gang', GANG_SHIFT, 'The next comparator ends the pulse.'),
          ...perChannel('ip', PENDING_SHIFT, 'The comparator has been reached.'),
        },
        steadyUntil: () => alarm.at,
        write: storing('pwmcfg', 0xff0f370f),
      },
      pwmcount: {
        offset: 0x08,
        description: 'The counter.',
        read: present,
        steadyUntil: () => nextMultipleOf(1),
        write: storing('pwmcount', countMask),
      },
      pwms: {
        offset: 0x10,
        description: 'The scaled counter.',
        access: 'read-only',
        read: () => scaled(present()),
        steadyUntil: () => nextMultipleOf(step()),
      },
    };
    for (const channel of CHANNELS) {
      const each = `pwmcmp${channel}`;
      specs[each] = {
        offset: 0x20 + 4 * channel,
        description: `Comparator ${channel}.`,
        reset: range - 1,
        write: storing(each, range - 1),
      };
    }
    const { kept, registers } = declareRegisters(specs, () => compare(false));
    return { registers: catchingUp(clock, registers), states: [state, kept], refresh: () => compare(true) };
  },
});
