/** Memory and code as one hart sees them: now, or as it did before a trap changed its mode or its page table. */

import { AddressSpace } from '../engine/memory/address-space';
import type { Predecoded } from '../engine/predecoded';
import { FIRST_FLOAT } from '../firmware/dwarf/expression';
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

  /** An integer or floating-point register of the hart as it is now, by its number in DWARF. */
  readRegister(number: number): bigint {
    const { hart } = this.processor;
    const { mainRegisters, floats } = hart.isa;
    const { offset, stride } = floats && number >= FIRST_FLOAT ? floats.registers : mainRegisters;
    return this.readLinear(hart.stateOffset + offset + (number % FIRST_FLOAT) * stride, stride);
  }

  /** An unsigned integer, if it lies in one memory and addresses are physical. It is quicker than `space.peek`. */
  readUnpaged(address: number, size: number): bigint | undefined {
    const memory = this.space.isPaged ? undefined : this.system.bus.memoryAt(address, size);
    return memory && this.readLinear(memory.offset + address - memory.base, size);
  }

  instructionAt(address: number): Predecoded {
    const { space, processor } = this;
    const { code } = processor.engine.interpreter;
    if (space === processor.engine.space) return code.peek(address);
    return code.peekAs(address, space.bytesAt(address, sizeOfInstruction(space.peek(address, 1).at(0) ?? 0)));
  }

  private readLinear(offset: number, size: number): bigint {
    const { linear } = this.processor.hart;
    if (size === 4) return BigInt(linear.view.getUint32(offset, true));
    return size === 8 ? linear.view.getBigUint64(offset, true) : linear.readInteger(offset, size);
  }
}
