/** The registers of descriptions that have CSR numbers. */

import { InputError, type Place } from '../support/errors';
import { hex } from '../support/format';
import type { CsrSpace, CustomCsr, Registers } from './scope';

export class CustomCsrs implements CsrSpace {
  readonly all: CustomCsr[] = [];

  constructor(
    readonly width: number,
    private readonly isStandard: (number: number) => boolean,
    private readonly allocate: (name: string, place: Place) => Registers,
  ) {}

  at(number: number, place: Place, name = `csr_${number.toString(16)}`): CustomCsr | undefined {
    if (this.isStandard(number)) return undefined;
    if (!this.all.some((csr) => csr.number === number)) this.map(this.allocate(name, place), number, false, place);
    return this.all.find((csr) => csr.number === number);
  }

  /** The elements of an array take one number after another. */
  map({ file, isArray }: Registers, first: number, isReadOnly: boolean, place: Place): void {
    if (file.width > this.width)
      throw new InputError(`a CSR has at most ${this.width} bits, and "${file.name}" has ${file.width}`, place);
    for (let index = 0; index < file.count; index++) {
      const number = first + index;
      if (number < 0 || number > 0xfff) throw new InputError('the numbers of CSRs go from 0 to 0xfff', place);
      const other = this.isStandard(number) ? 'a standard CSR' : this.all.find((csr) => csr.number === number)?.name;
      if (other)
        throw new InputError(
          `${hex(number, 3)} is taken by ${other}. 0x800 to 0x8ff are for custom CSRs, and 0xcc0 to 0xcff for read-only ones.`,
          place,
        );
      // The privileged specification makes the top quarter of the numbers read-only.
      this.all.push({
        number,
        name: file.name + (isArray ? index : ''),
        file,
        index,
        isReadOnly: isReadOnly || number >= 0xc00,
      });
    }
  }
}
