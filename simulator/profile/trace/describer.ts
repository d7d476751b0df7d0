/** The words that a trace has for instructions and addresses. Each is worked out once. */

import { disassemble } from '../../assembler/disassemble';
import type { Predecoded } from '../../engine/predecoded';
import { locate, namingFor } from '../../location';
import type { Machine } from '../../machine';
import { UNKNOWN } from '../model';
import { shortPlace } from '../words';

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
  data(address: number): string {
    const { programs, system } = this.machine;
    for (const { symbols } of programs) {
      const name = symbols.describe(address);
      if (name) return name;
    }
    return (system.bus.memoryAt(address, 1) ?? system.bus.deviceAt(address, 1))?.name ?? '';
  }
}
