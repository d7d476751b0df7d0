/** The words that a trace has for instructions and addresses. Each is worked out once. */

import type { Predecoded } from '../../engine/predecoded';
import { disassemble } from '../../isa/disassemble';
import { ABI_NAMES, FLOAT_NAMES } from '../../isa/register-names';
import { locate, namingFor } from '../../machine/location';
import type { Machine } from '../../machine/machine';
import { lowestBit } from '../../support/bit-sets';
import { hex } from '../../support/format';
import { UNKNOWN } from '../model';
import { shortPlace } from '../words';
import type { Access, Moment } from './events';

const MOST_REMEMBERED = 1 << 16;

export class Describer {
  private readonly texts = new WeakMap<Predecoded, string>();
  private readonly places = new Map<number, { readonly function: string; readonly line: string }>();

  constructor(private readonly machine: Machine) {}

  instruction(instruction: Predecoded): string {
    const text = this.texts.get(instruction) ?? disassemble(instruction, namingFor(this.machine));
    this.texts.set(instruction, text);
    return text;
  }

  /** What an instruction has just left in its register, or in the lowest if it writes several. */
  result(moment: Moment, { writes, specialised }: Predecoded): string | undefined {
    const { hart } = this.machine.system.processors[moment.hart];
    const { xlen, mainRegisters, floats } = hart.isa;
    const set = writes || (specialised?.floatWrites ?? 0);
    const file = writes ? mainRegisters : floats?.registers;
    if (set === 0 || !file) return undefined;
    const number = lowestBit(set);
    const value = writes && xlen === 32 ? hart.readRegister(number) : hart.readFromFile(file, number);
    return `${(writes ? ABI_NAMES : FLOAT_NAMES)[number]}=${hex(value, file.width / 4)}`;
  }

  code(pc: number): { readonly function: string; readonly line: string } {
    const known = this.places.get(pc);
    if (known) return known;
    const { function: within, line } = locate(this.machine, pc);
    const place = { function: within?.name ?? UNKNOWN, line: shortPlace(line ?? {}) };
    if (this.places.size === MOST_REMEMBERED) this.places.clear();
    this.places.set(pc, place);
    return place;
  }

  /** The variable, or else the memory or the device. */
  data({ address, physical }: Access): string {
    const { programs, system } = this.machine;
    for (const { symbols } of programs) {
      const name = symbols.describe(address);
      if (name) return name;
    }
    return (system.bus.memoryAt(physical, 1) ?? system.bus.deviceAt(physical, 1))?.name ?? '';
  }
}
