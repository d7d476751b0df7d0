/** One register whose low bits are output pins, such as PicoSoC's LEDs. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, declareRegisters, eachBit } from '../../board/registers';
import { whole } from '../../support/schema';

export const OUTPUT_PORT = defineDevice({
  description: 'Output pins',
  size: 4,
  pins: ({ bits }) => ({ count: bits, canBeInputs: false }),
  options: { bits: { ...whole(1, 16, 'Its pins.'), default: 8 } },
  create({ pins, options: { bits } }) {
    const drivers = pins.map((pin) => pin.addDriver());
    const refresh = (): void => {
      for (const [number, driver] of drivers.entries()) driver.drive(bitsIn(kept.output, number) === 1);
    };
    const { kept, registers } = declareRegisters<'output'>(
      { output: { offset: 0, description: 'The levels of the pins.', fields: eachBit('pin', bits) } },
      refresh,
    );
    return { registers, states: [kept], refresh };
  },
});
