/** One register whose low bits are output pins, such as PicoSoC's LEDs. */

import type { DeviceModel } from '../../board/device';
import { bitsIn, declareRegisters, eachBit } from '../../board/registers';

export const OUTPUT_PORT: DeviceModel = {
  description: 'Output pins',
  size: 4,
  create({ name, signals, options: { bits = 8 } }) {
    const pins = Array.from({ length: bits }, (_, number) => signals.named(`${name}.${number}`, 'pin'));
    const refresh = (): void => {
      for (const [number, pin] of pins.entries()) pin.set(bitsIn(kept.output, number) === 1);
    };
    const { kept, registers } = declareRegisters<'output'>(
      { output: { offset: 0, description: 'The levels of the pins.', fields: eachBit('pin', bits) } },
      refresh,
    );
    return { registers, states: [kept], refresh };
  },
};
