/** `fflags`, `frm` and `fcsr`, which are views of registers that the description of F declares. */

import type { Csr } from '../csr';
import type { Hart } from '../hart';

export const FS_DIRTY = 3;
const FLAG_BITS = 5;

export function floatCsrs({ isa: { floats }, linear: { words }, stateOffset }: Hart): Csr[] {
  if (!floats) return [];
  const [flags, rounding, status] = [floats.flags, floats.rounding, floats.status].map(
    ({ offset }) => (stateOffset + offset) / 4,
  );
  const whole = (): number => (words[rounding] << FLAG_BITS) | words[flags];
  const view = (number: number, name: string, low: number, width: number): Csr => {
    const mask = (2 ** width - 1) << low;
    return {
      number,
      name,
      isEnabled: () => words[status] !== 0,
      read: () => (whole() & mask) >> low,
      write(value, isByInstruction) {
        const bits = (whole() & ~mask) | ((value << low) & mask);
        words[flags] = bits % 2 ** FLAG_BITS;
        words[rounding] = bits >> FLAG_BITS;
        if (isByInstruction) words[status] = FS_DIRTY;
      },
    };
  };
  return [view(0x001, 'fflags', 0, FLAG_BITS), view(0x002, 'frm', FLAG_BITS, 3), view(0x003, 'fcsr', 0, 8)];
}
