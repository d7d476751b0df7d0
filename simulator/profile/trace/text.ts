/** Writes a trace as lines of nine fields between tabs. */

import type { Predecoded } from '../../engine/predecoded';
import { ABI_NAMES } from '../../isa/register-names';
import type { Machine } from '../../machine';
import { hex, printable } from '../../support/format';
import { Describer } from './describer';
import type { Access, Moment, TraceWriter } from './events';

export class TextWriter implements TraceWriter {
  private readonly describer: Describer;

  constructor(
    private readonly machine: Machine,
    private readonly write: (text: string) => void,
  ) {
    this.describer = new Describer(machine);
    write('# cycle\tmode\ttask\tpc\tevent\taddress\tvalue\twhat\twhere\n');
  }

  /** The value is what it left in its register, or in the lowest if it writes several. */
  instruction(moment: Moment, instruction: Predecoded): void {
    const { writes } = instruction;
    const register = 31 - Math.clz32(writes & -writes);
    const value = writes ? `${ABI_NAMES[register]}=${hex(this.machine.system.hart.readRegister(register))}` : '-';
    this.line(moment, `exec\t-\t${value}`, this.describer.instruction(instruction));
  }

  access(moment: Moment, { address, size, isStore, value }: Access): void {
    const fields = `${isStore ? 'store' : 'load'}\t${hex(address)}\t${hex(value, 2 * size)}`;
    this.line(moment, fields, this.describer.data(address));
  }

  trap(moment: Moment, cause: string): void {
    this.line(moment, 'trap\t-\t-', cause);
  }

  end(): void {}

  private line({ cycle, mode, task, pc }: Moment, fields: string, what: string): void {
    const place = this.describer.code(pc);
    const where = printable(place.line ? `${place.function} ${place.line}` : place.function);
    const letter = mode === 'machine' ? 'M' : 'U';
    this.write(`${cycle}\t${letter}\t${printable(task)}\t${hex(pc)}\t${fields}\t${printable(what)}\t${where}\n`);
  }
}
