/** SiFive's GPIO: 32 pins, each with its own interrupt and two hardware functions. */

import type { DeviceModel } from '../../board/device';
import { bitsIn, declareRegisters, eachBit, type RegisterSpec } from '../../board/registers';
import { lowestBit } from '../../support/bit-sets';

const PINS = 32;
const ALL_PINS = -1;

/** In the order of their addresses. */
const DESCRIPTIONS = {
  input_val: 'The level of each pin whose input is enabled.',
  input_en: 'The pins that are inputs.',
  output_en: 'The pins that are outputs.',
  output_val: 'The levels of the outputs.',
  pue: 'The pins with a pull-up.',
  ds: 'The pins with the stronger drive.',
  rise_ie: 'The pins that interrupt on a rise.',
  rise_ip: 'The pins that have risen. A written 1 clears it.',
  fall_ie: 'The pins that interrupt on a fall.',
  fall_ip: 'The pins that have fallen. A written 1 clears it.',
  high_ie: 'The pins that interrupt when high.',
  high_ip: 'The pins that have been high. A written 1 clears it.',
  low_ie: 'The pins that interrupt when low.',
  low_ip: 'The pins that have been low. A written 1 clears it.',
  iof_en: 'The pins that a peripheral controls.',
  iof_sel: 'Which of its two functions each of those has.',
  out_xor: 'The outputs that are inverted.',
};

type Name = keyof typeof DESCRIPTIONS;

export const SIFIVE_GPIO: DeviceModel = {
  description: 'General-purpose pins',
  size: 0x1000,
  interrupts: PINS,
  create({ name, signals, interrupt, options }) {
    /** As last applied: the pins that are outputs, their values or else the pull-ups, the levels, and the interrupts. */
    const state = { outputs: 0, own: 0, levels: 0, raised: 0 };
    const pins = Array.from({ length: PINS }, (_, number) => signals.named(`${name}.${number}`, 'pin'));
    const functions = pins.map((_, number) =>
      options.functions?.[number]?.map((each) => (each ? signals.named(each) : undefined)),
    );

    const levelOf = (number: number): boolean => {
      const { driven, restsHigh } = pins[number];
      const own = bitsIn(state.own, number) === 1;
      return bitsIn(state.outputs, number) ? own : (driven ?? (restsHigh || own));
    };
    const setPins = (stale: number): void => {
      const { iof_en, iof_sel, output_en, output_val, out_xor, pue } = kept;
      let [outputs, values] = [output_en & ~iof_en, output_val & ~iof_en];
      for (let rest = iof_en | 0; rest !== 0; rest &= rest - 1) {
        const number = lowestBit(rest);
        const source = functions[number]?.[bitsIn(iof_sel, number)];
        if (source) outputs |= 1 << number;
        if (source?.level) values |= 1 << number;
      }
      const own = ((values ^ out_xor) & outputs) | (pue & ~outputs);
      const changed = stale | (outputs ^ state.outputs) | (own ^ state.own);
      state.outputs = outputs;
      state.own = own;
      for (let rest = changed; rest !== 0; rest &= rest - 1) {
        const number = lowestBit(rest);
        const level = levelOf(number);
        state.levels = level ? state.levels | (1 << number) : state.levels & ~(1 << number);
        pins[number].set(level);
      }
    };
    const setInterrupts = (stale: number): void => {
      const { rise_ip, rise_ie, fall_ip, fall_ie, high_ip, high_ie, low_ip, low_ie } = kept;
      const raised = (rise_ip & rise_ie) | (fall_ip & fall_ie) | (high_ip & high_ie) | (low_ip & low_ie);
      const changed = stale | (raised ^ state.raised);
      state.raised = raised;
      for (let rest = changed; rest !== 0; rest &= rest - 1) interrupt((raised & rest & -rest) !== 0, lowestBit(rest));
    };
    /** Firmware that toggles a pin comes here at each store, so it visits only the pins that change, and the `stale` ones. */
    const update = (stale = 0): void => {
      setPins(stale);
      const was = kept.input_val;
      const is = state.levels & kept.input_en;
      kept.input_val = is >>> 0;
      kept.rise_ip = (kept.rise_ip | (is & ~was)) >>> 0;
      kept.fall_ip = (kept.fall_ip | (was & ~is)) >>> 0;
      kept.high_ip = (kept.high_ip | is) >>> 0;
      kept.low_ip = (kept.low_ip | ~is) >>> 0;
      setInterrupts(stale);
    };

    const fields = eachBit('pin', PINS);
    const specs = Object.entries(DESCRIPTIONS).map(([each, description], index): [string, RegisterSpec] => [
      each,
      {
        offset: 4 * index,
        description,
        fields,
        access: index === 0 ? 'read-only' : undefined,
        actsOnOne: each.endsWith('_ip') ? -1 : 0,
      },
    ]);
    const { kept, registers } = declareRegisters(Object.fromEntries(specs) as Record<Name, RegisterSpec>, update);
    for (const [number, pin] of pins.entries()) {
      pin.onDriven = () => update(1 << number);
      for (const source of functions[number] ?? []) source?.listeners.push(update);
    }
    return { registers, states: [state, kept], refresh: () => update(ALL_PINS) };
  },
};
