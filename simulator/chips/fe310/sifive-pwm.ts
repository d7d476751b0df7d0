/** SiFive's PWM: a counter with four comparators, whose outputs are interrupts and can go to pins. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters, type FieldSpec, type RegisterSpec } from '../../board/registers';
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
  create({ name, clock, signals, interrupt, options: { bits } }) {
    const range = 2 ** bits;
    /** The counter was `count` at the cycle `at`. */
    const state = { count: 0, at: 0 };
    const outputs = CHANNELS.map((channel) => signals.named(`${name}.${channel}`));
    const isRunning = (): boolean => (kept.pwmcfg & (ALWAYS | ONE_SHOT)) !== 0;
    const step = (): number => 2 ** bitsIn(kept.pwmcfg, 3, 0);
    const countAt = (cycle: number): number => (state.count + (isRunning() ? cycle - state.at : 0)) % (range * 2 ** 15);
    const scaled = (count: number): number => Math.floor(count / step()) % range;
    const isCentred = (channel: number): boolean => bitsIn(kept.pwmcfg, CENTER_SHIFT + channel) === 1;
    const isReached = (channel: number, value: number): boolean =>
      (isCentred(channel) && value >= range / 2 ? range - 1 - value : value) >= kept[`pwmcmp${channel}`];
    const restarts = (): boolean => (kept.pwmcfg & ZERO_ON_COMPARE) !== 0 && isReached(0, scaled(state.count));

    /** Sets the outputs by the counter, and the alarm for the next cycle at which they can change. */
    const compare = (startsPeriod: boolean): void => {
      const value = scaled(state.count);
      const holds = kept.pwmcfg & STICKY || (kept.pwmcfg & DEGLITCH && !startsPeriod);
      let pending = holds ? kept.pwmcfg >>> PENDING_SHIFT : 0;
      let next = range;
      for (const channel of CHANNELS) {
        const limit = kept[`pwmcmp${channel}`];
        if (isCentred(channel) && value >= range / 2) pending &= ~(1 << channel);
        pending |= Number(isReached(channel, value)) << channel;
        for (const edge of isCentred(channel) ? [limit, range - limit] : [limit])
          if (edge > value) next = Math.min(next, edge);
      }
      kept.pwmcfg = ((kept.pwmcfg & 0x0fffffff) | (pending << PENDING_SHIFT)) >>> 0;
      signals.backdatedTo = state.at;
      for (const channel of CHANNELS) {
        const isEnded = bitsIn(kept.pwmcfg, GANG_SHIFT + channel) & bitsIn(pending, (channel + 1) % CHANNELS.length);
        outputs[channel].set(bitsIn(pending, channel) === 1 && !isEnded);
        interrupt(bitsIn(pending, channel) === 1, channel);
      }
      signals.backdatedTo = undefined;
      const wait = restarts() ? 1 : (next - value) * step() - (state.count % step());
      // A counter that is held at zero has nothing to wait for.
      clock.set(
        alarm,
        isRunning() && !(restarts() && state.count === 0 && !(kept.pwmcfg & ONE_SHOT)) ? state.at + wait : Infinity,
      );
    };
    const alarm = clock.createAlarm((at) => {
      state.count = restarts() ? 0 : countAt(at);
      state.at = at;
      const startsPeriod = state.count % (range * step()) === 0;
      if (startsPeriod) kept.pwmcfg = (kept.pwmcfg & ~ONE_SHOT) >>> 0;
      compare(startsPeriod);
    });
    const present = (): number => (restarts() && state.count === 0 ? 0 : countAt(clock.now));
    const nextMultipleOf = (size: number): number => (isRunning() ? clock.now + size - (present() % size) : Infinity);
    const storing = (each: string, mask: number) => (value: number) => {
      Object.assign(state, { count: present(), at: clock.now });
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
        write: storing('pwmcfg', 0xff0f370f),
      },
      pwmcount: {
        offset: 0x08,
        description: 'The counter.',
        read: present,
        steadyUntil: () => nextMultipleOf(1),
        write: storing('pwmcount', range * 2 ** 15 - 1),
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
    return { registers, states: [state, kept], refresh: () => compare(true) };
  },
});
