/** Memory and code as one hart sees them: now, or as it did before a trap changed its mode or its page table. */

import { AddressSpace } from '../engine/memory/address-space';
import type { Predecoded } from '../engine/predecoded';
import { type Hart, Privilege } from '../hart/hart';
import { sizeOfInstruction } from '../isa/encoding';
import type { Processor } from '../machine/processor';
import type { System } from '../machine/system';

export type Translation = Pick<Hart, 'satp' | 'privilege'>;

export class View {
  readonly processor: Processor;
  readonly space: AddressSpace;

  /** Without `translation`, it follows the hart. */
  constructor(
    private readonly system: System,
    readonly hartId: number,
    private readonly translation?: Translation,
  ) {
    this.processor = system.processors[hartId];
    const { hart, engine } = this.processor;
    const { id, isa, linear, protection } = hart;
    // These are all that a walk of the page table looks at.
    const earlier =
      translation &&
      ({ id, isa, linear, protection, satp: translation.satp, privilege: translation.privilege } as Hart);
    this.space =
      earlier && (earlier.satp.isPaged || hart.satp.isPaged)
        ? new AddressSpace(earlier, system.bus, engine.port)
        : engine.space;
  }

  get xlen(): number {
    return this.processor.hart.isa.xlen;
  }

  get privilege(): number {
    return (this.translation ?? this.processor.hart).privilege;
  }

  /** The same hart's, with another translation. */
  under(translation: Translation): View {
    return new View(this.system, this.hartId, translation);
  }

  /** The same hart's, with no translation. */
  get physical(): View {
    return this.under({ satp: this.processor.hart.satp, privilege: Privilege.machine });
  }

  hasMemory(address: number, size: number): boolean {
    return address >= 0 && this.space.reaches(address, size, false);
  }

  instructionAt(address: number): Predecoded {
    const { space, processor } = this;
    const { code } = processor.engine.interpreter;
    if (space === processor.engine.space) return code.peek(address);
    return code.peekAs(address, space.bytesAt(address, sizeOfInstruction(space.peek(address, 1).at(0) ?? 0)));
  }
}
