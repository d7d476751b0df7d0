/** Writes a trace as lines of nine fields between tabs, and four more with several harts or once addresses are translated. */

import type { Predecoded } from '../../engine/predecoded';
import type { Machine } from '../../machine/machine';
import { hex, printable } from '../../support/format';
import { Describer } from './describer';
import type { Access, Mode, Moment, TraceWriter } from './events';

const HEADINGS = '# cycle\tmode\ttask\tpc\tevent\taddress\tvalue\twhat\twhere';
const MORE_HEADINGS = '\thart\tasid\tphysical-pc\tphysical-address';
const LETTERS: Readonly<Record<Mode, string>> = { user: 'U', supervisor: 'S', machine: 'M' };

export class TextWriter implements TraceWriter {
  private readonly describer: Describer;
  private isWide: boolean;

  constructor(
    machine: Machine,
    private readonly write: (text: string) => void,
  ) {
    this.describer = new Describer(machine);
    this.isWide = machine.harts > 1;
    this.writeHeadings();
  }

  instruction(moment: Moment, instruction: Predecoded): void {
    const { describer } = this;
    this.line(moment, `exec\t-\t${describer.result(moment, instruction) ?? '-'}`, describer.instruction(instruction));
  }

  access(moment: Moment, access: Access): void {
    const { address, physical, size, isStore, value } = access;
    const fields = `${isStore ? 'store' : 'load'}\t${hex(address)}\t${hex(value, 2 * size)}`;
    this.line(moment, fields, this.describer.data(access), physical);
  }

  trap(moment: Moment, cause: string): void {
    this.line(moment, 'trap\t-\t-', cause);
  }

  end(): void {}

  private writeHeadings(): void {
    this.write(`${HEADINGS}${this.isWide ? MORE_HEADINGS : ''}\n`);
  }

  private line(moment: Moment, fields: string, what: string, physical?: number): void {
    const { hart, cycle, mode, task, pc, physicalPc, asid } = moment;
    if (asid !== undefined && !this.isWide) {
      this.isWide = true;
      this.writeHeadings();
    }
    const place = this.describer.code(pc);
    const where = printable(place.line ? `${place.function} ${place.line}` : place.function);
    const more = this.isWide ? `\t${hart}\t${asid ?? '-'}\t${hexOrDash(physicalPc)}\t${hexOrDash(physical)}` : '';
    const start = `${cycle}\t${LETTERS[mode]}\t${printable(task)}\t${hex(pc)}`;
    this.write(`${start}\t${fields}\t${printable(what)}\t${where}${more}\n`);
  }
}

function hexOrDash(address: number | undefined): string {
  return address === undefined ? '-' : hex(address);
}
