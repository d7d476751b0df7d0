/** One register whose low bits are output pins, such as PicoSoC's LEDs. */

import { defineDevice } from '../../board/device-model';
import { describeRegister, eachBit, forever } from '../../board/registers';
import { lowestBit } from '../../support/bit-sets';
import { whole } from '../../support/schema';

export const OUTPUT_PORT = defineDevice({
  description: 'Output pins',
  size: 4,
  pins: ({ bits }) => ({ count: bits, canBeInputs: false }),
  options: { bits: { ...whole(1, 16, 'Its pins.'), default: 8 } },
  create({ pins, options: { bits } }) {
    const drivers = pins.map((pin) => pin.addDriver());
    const state = { output: 0 };
    const drive = (stale: number): void => {
      for (let rest = stale; rest !== 0; rest &= rest - 1)
        drivers[lowestBit(rest)].drive((state.output & rest & -rest) !== 0);
    };
    const allPins = 2 ** bits - 1;
    const register = {
      ...describeRegister('output', {
        offset: 0,
        description: 'The levels of the pins.',
        fields: eachBit('pin', bits),
      }),
      value: () => state.output,
      steadyUntil: forever,
      write(value: number) {
        const changed = (value ^ state.output) & allPins;
        state.output ^= changed;
        drive(changed);
      },
    };
    return { registers: [register], states: [state], refresh: () => drive(allPins) };
  },
});
