/** A hart's architectural state, and how it enters and leaves a trap (privileged specification, "Machine-Level ISA"). */

import type { RegisterFile } from '../ir/expression';
import type { InstructionSet } from '../isa/instruction-set';
import type { LinearMemory } from '../support/linear-memory';
import { type Restore, saveAll, saveArray, saveFields } from '../support/saving';
import { Interrupt, type Trap } from './causes';
import { Protection } from './protection';

export const Privilege = { user: 0, machine: 3 } as const;

export const Mstatus = { MIE: 1 << 3, MPIE: 1 << 7, MPP: 3 << 11, MPRV: 1 << 17, TW: 1 << 21 } as const;

const MPP_SHIFT = 11;
const VECTORED = 1;
const INTERRUPT_PRIORITY = Object.values(Interrupt);

export interface TrapObserver {
  /** Called before the trap changes anything. */
  entering(trap: Trap): void;
  left(): void;
}

export class Hart {
  trapObserver: TrapObserver | undefined = undefined;
  /** Called after any change of `mip` or `mie`. */
  onReview: (() => void) | undefined = undefined;
  pc = 0;
  privilege: number = Privilege.machine;
  /** The instructions completed since reset, whatever firmware does to `minstret`. */
  retired = 0;
  isWaiting = false;
  /** Firmware has written `mtvec`. */
  hasTrapVector = false;
  readonly csr = { mstatus: 0, mie: 0, mip: 0, mtvec: 0, mscratch: 0, mepc: 0, mcause: 0, mtval: 0, mcounteren: 0 };
  readonly protection = new Protection();
  /** Where the registers that the descriptions declare lie in the linear memory. */
  readonly stateOffset: number;

  constructor(
    readonly id: number,
    readonly isa: InstructionSet,
    readonly linear: LinearMemory,
    /** Called when the run loop has to look at this hart before the next instruction. */
    readonly needsAttention: () => void,
    /** The bytes of the registers, and after them of the branch predictor. */
    private readonly stateSize = isa.stateSize,
  ) {
    this.stateOffset = linear.allocate(stateSize);
    this.resetFiles(isa.registerFiles);
  }

  readFromFile({ offset, stride }: RegisterFile, index: number): bigint {
    return this.linear.readInteger(this.stateOffset + offset + index * stride, stride);
  }

  writeToFile({ offset, stride, width }: RegisterFile, index: number, value: bigint): void {
    this.linear.writeInteger(this.stateOffset + offset + index * stride, stride, BigInt.asUintN(width, value));
  }

  /** Where an integer register lies in the linear memory. */
  registerOffset(number: number): number {
    const { offset, stride } = this.isa.mainRegisters;
    return this.stateOffset + offset + number * stride;
  }

  readRegister(number: number): number {
    return this.linear.view.getUint32(this.registerOffset(number), true);
  }

  writeRegister(number: number, value: number): void {
    if (number !== 0) this.linear.view.setUint32(this.registerOffset(number), value, true);
  }

  setPending(interrupt: number, level: boolean): void {
    this.csr.mip = level ? this.csr.mip | (1 << interrupt) : this.csr.mip & ~(1 << interrupt);
    this.reviewState();
  }

  /** To be called after a change that may enable an interrupt or alter what memory is in reach. */
  reviewState(): void {
    this.onReview?.();
    if (this.protection.isActive || this.interruptToTake() !== undefined) this.needsAttention();
  }

  /** What ends a `wfi`, whether or not interrupts are enabled as a whole. */
  get hasEnabledInterruptPending(): boolean {
    return (this.csr.mip & this.csr.mie) !== 0;
  }

  interruptToTake(): number | undefined {
    const { mip, mie, mstatus } = this.csr;
    if ((mip & mie) === 0 || (this.privilege === Privilege.machine && !(mstatus & Mstatus.MIE))) return undefined;
    return INTERRUPT_PRIORITY.find((interrupt) => mip & mie & (1 << interrupt));
  }

  /** The privilege with which loads and stores are made. */
  get dataPrivilege(): number {
    return this.csr.mstatus & Mstatus.MPRV ? this.previousPrivilege : this.privilege;
  }

  private get previousPrivilege(): number {
    return (this.csr.mstatus & Mstatus.MPP) >> MPP_SHIFT;
  }

  handlerOf({ isInterrupt, code }: Trap): number {
    const { mtvec } = this.csr;
    return ((mtvec & ~3) + (isInterrupt && (mtvec & 3) === VECTORED ? 4 * code : 0)) >>> 0;
  }

  enterTrap(trap: Trap): void {
    const { csr } = this;
    this.trapObserver?.entering(trap);
    csr.mepc = this.pc;
    csr.mcause = (trap.isInterrupt ? 2 ** (this.isa.xlen - 1) : 0) + trap.code;
    csr.mtval = trap.value;
    const wasEnabled = csr.mstatus & Mstatus.MIE ? Mstatus.MPIE : 0;
    csr.mstatus &= ~(Mstatus.MIE | Mstatus.MPIE | Mstatus.MPP);
    csr.mstatus |= wasEnabled | (this.privilege << MPP_SHIFT);
    this.privilege = Privilege.machine;
    this.pc = this.handlerOf(trap);
  }

  /** `mret`. Returns the address at which to go on. */
  leaveTrap(): number {
    const { csr } = this;
    this.privilege = this.previousPrivilege;
    const enabled = csr.mstatus & Mstatus.MPIE ? Mstatus.MIE : 0;
    csr.mstatus &= ~(Mstatus.MIE | Mstatus.MPP | (this.privilege === Privilege.machine ? 0 : Mstatus.MPRV));
    csr.mstatus |= enabled | Mstatus.MPIE;
    this.trapObserver?.left();
    this.reviewState();
    return csr.mepc;
  }

  /** The integer registers keep their values, which a reset leaves undefined. */
  reset(pc: number): void {
    Object.assign(this, { pc, privilege: Privilege.machine, isWaiting: false, hasTrapVector: false });
    Object.assign(this.csr, { mstatus: 0, mie: 0, mtvec: 0, mcause: 0 });
    this.protection.configurations.fill(0);
    this.protection.configure(0, 0);
    this.resetFiles(this.isa.customRegisters.map(({ file }) => file));
  }

  private resetFiles(files: readonly RegisterFile[]): void {
    for (const file of files)
      for (const [index, value] of file.resetValues.entries()) this.writeToFile(file, index, value);
  }

  save(): Restore {
    const { protection, linear, stateOffset, stateSize } = this;
    return saveAll(
      saveFields<Hart>(this, 'pc', 'privilege', 'retired', 'isWaiting', 'hasTrapVector'),
      saveFields(this.csr),
      saveArray(linear.bytes.subarray(stateOffset, stateOffset + stateSize)),
      saveFields(protection),
      saveArray(protection.configurations),
      saveArray(protection.addresses),
    );
  }
}
