/** Memory as a hart's present mode sees it, for a debugger or the host. Permissions do not count, and looking has no effect. */

import type { Bus } from '../../board/bus';
import { type Hart, Privilege } from '../../hart/hart';
import { PAGE_SIZE, pageOf, walk } from '../../hart/paging';
import type { MemoryPort } from './port';

export class AddressSpace {
  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    private readonly port: MemoryPort,
  ) {}

  get isPaged(): boolean {
    return this.hart.satp.isPaged && this.hart.privilege !== Privilege.machine;
  }

  /** Translates by the page table, whatever a TLB holds. With `isPaged`, it does so even in machine mode. */
  physicalOf(address: number, isPaged = this.isPaged): number | undefined {
    if (!isPaged) return address;
    const found = walk(this.hart, this.bus, pageOf(address));
    return 'failure' in found ? undefined : found.frame * PAGE_SIZE + (address % PAGE_SIZE);
  }

  /** Reads memory or device registers. The result ends early where nothing is mapped. */
  peek(address: number, size: number, isPaged = this.isPaged): Uint8Array {
    const parts: Uint8Array[] = [];
    for (const [physical, length] of this.pieces(address, size, isPaged)) {
      const part = this.bus.peek(physical, length);
      parts.push(part);
      if (part.length < length) break;
    }
    return parts.length === 1 ? parts[0] : new Uint8Array(Buffer.concat(parts));
  }

  /** The bytes, if all are in memory. The result may be a view of that memory, and must not be changed. */
  bytesAt(address: number, size: number): Uint8Array | undefined {
    if (!this.isPaged) return this.bus.bytesAt(address, size);
    return this.reaches(address, size, false) ? this.peek(address, size) : undefined;
  }

  /** Whether all the bytes are in memory or, `withDevices`, in devices. */
  reaches(address: number, size: number, withDevices: boolean): boolean {
    const { bus } = this;
    let reached = 0;
    for (const [physical, length] of this.pieces(address, size, this.isPaged)) {
      if (!bus.memoryAt(physical, length) && !(withDevices && bus.deviceAt(physical, length))) return false;
      reached += length;
    }
    return reached === size;
  }

  /** Returns false, and changes nothing, unless `reaches` holds for all the bytes. */
  write(address: number, bytes: Uint8Array, withDevices = false): boolean {
    if (!this.reaches(address, bytes.length, withDevices)) return false;
    let done = 0;
    for (const [physical, length] of [...this.pieces(address, bytes.length, this.isPaged)]) {
      this.port.poke(physical, bytes.subarray(done, done + length));
      done += length;
    }
    return true;
  }

  /** Splits a virtual range into physical ones, up to the first page that is not mapped. */
  private *pieces(address: number, size: number, isPaged: boolean): Generator<[physical: number, length: number]> {
    if (!isPaged) yield [address, size];
    for (let at = address; isPaged && at < address + size; ) {
      const physical = this.physicalOf(at, true);
      if (physical === undefined) return;
      const length = Math.min(address + size - at, PAGE_SIZE - (at % PAGE_SIZE));
      yield [physical, length];
      at += length;
    }
  }
}
