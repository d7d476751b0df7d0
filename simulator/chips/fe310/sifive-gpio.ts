/** SiFive's GPIO: 32 pins, each with its own interrupt and two hardware functions. */

import { defineDevice } from '../../board/device-model';
import type { Net } from '../../board/nets';
import { bitsIn, declareRegisters, eachBit, type RegisterSpec } from '../../board/registers';
import type { Signal } from '../../board/signals';
import { lowestBit } from '../../support/bit-sets';
import { mapOf } from '../../support/schema';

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

/** What a pin can be given to: a `line` of a port, or else a plain output. */
interface HardwareFunction {
  readonly signal: Signal;
  readonly line: Net | undefined;
}

type Name = keyof typeof DESCRIPTIONS;

export const SIFIVE_GPIO = defineDevice({
  description: 'General-purpose pins',
  size: 0x1000,
  interrupts: PINS,
  pins: () => ({ count: PINS, canBeInputs: true }),
  options: {
    functions: {
      ...mapOf(
        { type: 'array', maxItems: 2, items: { type: ['string', 'null'] } },
        'By pin, the signals of its two hardware functions, such as PWM1.0 or UART0.tx.',
      ),
      names: 'signal',
    },
  },
  create({ pins, nets, signals, interrupt, options }) {
    /** As last applied: the pins that are outputs, their values or else the pull-ups, the levels, and the interrupts. */
    const state = { outputs: 0, own: 0, levels: 0, raised: 0 };
    const drivers = pins.map((pin) => pin.addDriver());
    const functions = pins.map((_, number) =>
      options.functions?.[number]?.map((name) =>
        name ? { signal: signals.named(name), line: nets.find(name) } : undefined,
      ),
    );
    const functionOf = (number: number): HardwareFunction | undefined =>
      bitsIn(kept.iof_en, number) ? functions[number]?.[bitsIn(kept.iof_sel, number)] : undefined;
    /** While it sets its pins, it samples them once at the end and not at each change. */
    let isDriving = false;

    const setPins = (stale: number): void => {
      const { iof_en, output_en, output_val, out_xor, pue } = kept;
      let outputs = output_en & ~iof_en;
      let values = output_val & ~iof_en;
      for (let rest = iof_en | 0; rest !== 0; rest &= rest - 1) {
        const number = lowestBit(rest);
        const source = functionOf(number);
        if (source && (source.line?.isOutput ?? true)) outputs |= 1 << number;
        if (source?.signal.level) values |= 1 << number;
      }
      const own = ((values ^ out_xor) & outputs) | (pue & ~outputs);
      const changed = stale | (outputs ^ state.outputs) | (own ^ state.own);
      state.outputs = outputs;
      state.own = own;
      isDriving = true;
      for (let rest = changed; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const driver = drivers[lowestBit(rest)];
        if (outputs & bit) driver.drive((own & bit) !== 0);
        else if (own & bit) driver.pull(true);
        else driver.release();
      }
      isDriving = false;
    };
    const setInterrupts = (stale: number): void => {
      const { rise_ip, rise_ie, fall_ip, fall_ie, high_ip, high_ie, low_ip, low_ie } = kept;
      const raised = (rise_ip & rise_ie) | (fall_ip & fall_ie) | (high_ip & high_ie) | (low_ip & low_ie);
      const changed = stale | (raised ^ state.raised);
      state.raised = raised;
      for (let rest = changed; rest !== 0; rest &= rest - 1) interrupt((raised & rest & -rest) !== 0, lowestBit(rest));
    };
    const sample = (stale: number): void => {
      const was = kept.input_val;
      const is = state.levels & kept.input_en;
      kept.input_val = is >>> 0;
      kept.rise_ip = (kept.rise_ip | (is & ~was)) >>> 0;
      kept.fall_ip = (kept.fall_ip | (was & ~is)) >>> 0;
      kept.high_ip = (kept.high_ip | is) >>> 0;
      kept.low_ip = (kept.low_ip | ~is) >>> 0;
      setInterrupts(stale);
    };
    /** Firmware that toggles a pin comes here at each store, so it visits only the pins that change, and the `stale` ones. */
    const update = (stale = 0): void => {
      setPins(stale);
      sample(stale);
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
      pin.routedLine = () => functionOf(number)?.line;
      pin.onChange(() => {
        state.levels = pin.level ? state.levels | (1 << number) : state.levels & ~(1 << number);
        if (!isDriving) sample(0);
      });
      for (const source of functions[number] ?? []) source?.signal.listeners.push(update);
    }
    const refresh = (): void => {
      state.levels = pins.reduce((levels, { level }, number) => levels | (Number(level) << number), 0);
      update(ALL_PINS);
    };
    return { registers, states: [state, kept], refresh };
  },
});
