/**
 * Makes one site's accesses to a device register or a CSR, with the register looked up once for each address. Translated
 * code charges the cycles itself. Whatever is unusual is refused, and then the interpreter runs the instruction.
 */

import type { Bus } from '../../../board/bus';
import type { Clock } from '../../../board/clock';
import type { DeviceRegister } from '../../../board/device';
import type { PlacedDevice } from '../../../board/placed-device';
import type { CsrFile } from '../../../hart/csrs';
import { type Hart, Privilege } from '../../../hart/hart';
import { Permission } from '../../../hart/protection';
import type { Interpreter } from '../../interpreter/interpreter';
import type { Mmu } from '../../memory/mmu';
import type { Predecoded } from '../../predecoded';
import type { BoundInstruction } from '../analysis/graph';
import type { PlainAccess } from '../analysis/plain-access';
import type { Burst } from './burst';
import { CYCLE } from './fuel';
import { LONGEST_PERIOD, type SteadyReads } from './steady-reads';

export interface BoundAccessParts {
  readonly hart: Hart;
  readonly csrs: CsrFile;
  readonly bus: Bus;
  readonly clock: Clock;
  readonly mmu: Mmu;
  readonly interpreter: Interpreter;
  readonly burst: Burst;
  readonly steadyReads: SteadyReads;
}

type Promising = Pick<DeviceRegister, 'steadyUntil' | 'cyclesPerCount'>;

const LARGEST_WORD = 2 ** 32 - 1;

export class BoundAccess {
  readonly waitStates: number;
  private readonly access: PlainAccess | undefined;
  private readonly owedCycles: number;
  private readonly owedInstructions: number;
  /** The indices of the registers among the words of the linear memory. */
  private readonly baseIndex: number;
  private readonly dataIndex: number;
  /** The base register and the watchpoints for which the rest has been looked up. */
  private base = 0;
  private watchpointVersion = -1;
  private address = 0;
  private device: PlacedDevice | undefined = undefined;
  private register: DeviceRegister | undefined = undefined;
  /** The access is the whole of a 32-bit register. */
  private isWord = false;

  constructor(
    private readonly parts: BoundAccessParts,
    private readonly instruction: Predecoded,
    { access, waitStates }: BoundInstruction,
    private readonly outcome: number,
    owed: number,
  ) {
    const isPlainCsr = access?.kind === 'csr' && !parts.csrs.numbered(access.offset)?.steadyUntil;
    this.access = isPlainCsr ? undefined : access;
    this.waitStates = waitStates;
    this.owedCycles = Math.floor(owed / CYCLE) | 0;
    this.owedInstructions = (owed - this.owedCycles * CYCLE) | 0;
    this.baseIndex = parts.hart.registerOffset(access?.base ?? 0) >> 2;
    this.dataIndex = parts.hart.registerOffset(access?.data ?? 0) >> 2;
  }

  /** Returns whether it has made the access. If not, it has changed nothing. */
  run(): boolean {
    const { hart, interpreter, burst, steadyReads } = this.parts;
    const { access, instruction } = this;
    burst.showTime(this.owedCycles, this.owedInstructions);
    hart.pc = instruction.address;
    if (access) return access.kind === 'csr' ? this.readCounter(access) : this.accessDevice(access);
    steadyReads.forget();
    return interpreter.makeEffects(instruction);
  }

  private accessDevice(access: PlainAccess): boolean {
    const { hart, interpreter, steadyReads } = this.parts;
    const { words } = hart.linear;
    const base = words[this.baseIndex];
    if (base !== this.base || interpreter.port.watchpointVersion !== this.watchpointVersion) this.bind(access, base);
    const { register, device } = this;
    if (!register || !device) return false;
    if ((hart.protection.isActive || hart.satp.isPaged) && !this.isAllowed(access)) return false;
    if (access.kind === 'store') {
      steadyReads.forget();
      if (this.isWord) register.write?.(words[this.dataIndex] >>> 0);
      else device.write(this.address, access.size, words[this.dataIndex]);
      return true;
    }
    const until = register.steadyUntil?.() ?? 0;
    let value: number;
    if (this.isWord) {
      value = register.value() | 0;
      register.afterRead?.();
    } else {
      const spare = access.isSigned ? 32 - 8 * access.size : 0;
      value = (device.read(this.address, access.size) << spare) >> spare;
    }
    this.finishRead(access, value, until, this.isWord ? register : undefined);
    return true;
  }

  private readCounter(access: PlainAccess): boolean {
    const csr = this.parts.csrs.accessible(access.offset, false);
    if (!csr?.steadyUntil) return false;
    this.finishRead(access, csr.read() | 0, csr.steadyUntil(), csr);
    return true;
  }

  private finishRead({ data }: PlainAccess, value: number, steadyUntil: number, counter: Promising | undefined): void {
    const { hart, clock, burst, steadyReads } = this.parts;
    const { outcome, base } = this;
    if (data !== 0) hart.linear.words[this.dataIndex] = value;
    if (steadyUntil <= clock.now) {
      steadyReads.forget();
      return;
    }
    // The cycle at which the fuel, as translated code has it at this site, is zero.
    const end = burst.end + this.owedCycles;
    const period = steadyUntil < end ? counter?.cyclesPerCount?.() : undefined;
    if (period === undefined || period > LONGEST_PERIOD || steadyUntil - period > clock.now) {
      steadyReads.remember(outcome, base, value, steadyUntil < end ? end - steadyUntil : 0, CYCLE, LONGEST_PERIOD);
      return;
    }
    const wrapsAt = steadyUntil + (LARGEST_WORD - (value >>> 0)) * period;
    steadyReads.remember(outcome, base, value, Math.max(0, end - wrapsAt), end - steadyUntil + period, period);
  }

  private bind({ offset, size, kind }: PlainAccess, base: number): void {
    const { bus, interpreter } = this.parts;
    const { port } = interpreter;
    const address = (base + offset) >>> 0;
    const device = address % size !== 0 || bus.memoryAt(address, size) ? undefined : bus.deviceAt(address, size);
    const register = device?.hasWindow ? undefined : device?.registerAt(address);
    const waitsForHarts = port.sharesDevices && (kind === 'store' || !register?.followsTime);
    const isPlain = device?.waitStates === this.waitStates && !waitsForHarts && !port.isWatched(address, size);
    this.base = base;
    this.watchpointVersion = port.watchpointVersion;
    this.address = address;
    this.device = device;
    this.register = isPlain ? register : undefined;
    this.isWord =
      device !== undefined && size === 4 && register?.size === 4 && device.base + register.offset === address;
  }

  private isAllowed({ kind, size }: PlainAccess): boolean {
    const { hart, mmu } = this.parts;
    const permission = kind === 'store' ? Permission.write : Permission.read;
    const inMachineMode = hart.dataPrivilege === Privilege.machine;
    return !mmu.translates('load') && hart.protection.allows(this.address, size, permission, inMachineMode);
  }
}
