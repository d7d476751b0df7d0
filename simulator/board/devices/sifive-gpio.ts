/** SiFive's GPIO: 32 pins, each with its own interrupt and two hardware functions. */

import type { DeviceModel } from '../device';
import { declareRegisters, eachBit, type RegisterSpec } from '../registers';

const PINS = 32;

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
    const pins = Array.from({ length: PINS }, (_, number) => signals.named(`${name}.${number}`, 'pin'));
    const functions = pins.map((_, number) =>
      options.functions?.[number]?.map((each) => (each ? signals.named(each) : undefined)),
    );

    const refreshPin = (number: number): void => {
      const bit = 1 << number;
      const pin = pins[number];
      const source = kept.iof_en & bit ? functions[number]?.[Number((kept.iof_sel & bit) !== 0)] : undefined;
      const own = kept.output_en & ~kept.iof_en & bit ? (kept.output_val & bit) !== 0 : undefined;
      const output = source ? source.level : own;
      pin.set(
        output === undefined
          ? (pin.driven ?? (pin.restsHigh || (kept.pue & bit) !== 0))
          : output !== ((kept.out_xor & bit) !== 0),
      );
      const was = kept.input_val & bit;
      const is = pin.level ? kept.input_en & bit : 0;
      kept.input_val = ((kept.input_val & ~bit) | is) >>> 0;
      kept.rise_ip = (kept.rise_ip | (is & ~was)) >>> 0;
      kept.fall_ip = (kept.fall_ip | (was & ~is)) >>> 0;
      kept.high_ip = (kept.high_ip | is) >>> 0;
      kept.low_ip = (kept.low_ip | (bit & ~is)) >>> 0;
      const edges = (kept.rise_ip & kept.rise_ie) | (kept.fall_ip & kept.fall_ie);
      interrupt(((edges | (kept.high_ip & kept.high_ie) | (kept.low_ip & kept.low_ie)) & bit) !== 0, number);
    };
    const refresh = (): void => {
      for (let number = 0; number < PINS; number++) refreshPin(number);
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
    const { kept, registers } = declareRegisters(Object.fromEntries(specs) as Record<Name, RegisterSpec>, refresh);
    for (const [number, pin] of pins.entries()) {
      pin.onDriven = () => refreshPin(number);
      for (const source of functions[number] ?? []) source?.listeners.push(pin.onDriven);
    }
    return { registers, states: [kept], refresh };
  },
};
