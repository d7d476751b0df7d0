/** A hart's loads and stores in full: alignment, protection, devices, and stores to code or to watched bytes. */

import type { Bus, Memory } from '../board/bus';
import { Exception } from '../hart/causes';
import { type Hart, Privilege } from '../hart/hart';
import { Permission } from '../hart/protection';
import type { DirtyPages } from './dirty-pages';
import { type Guards, Mark } from './guards';

export interface PortListener {
  /** The access fails, and the instruction with it. */
  raise(code: number, address: number): void;
  /** The access goes to this memory, or to a device. */
  accessed(memory: Memory | undefined, address: number, isStore: boolean): void;
  codeChanged(address: number, size: number, isByStore: boolean): void;
  /** Returns whether the instruction is to be abandoned before this access. */
  watchpointReached(watchpoint: Watchpoint, isStore: boolean): boolean;
}

export interface Watchpoint {
  readonly address: number;
  readonly size: number;
  readonly onLoad: boolean;
  readonly onStore: boolean;
}

interface Watch {
  readonly address: number;
  readonly size: number;
  readonly afterStore: (address: number) => void;
}

/** Addresses are unsigned. Loads give a word signed, and anything narrower zero-extended. */
export class MemoryPort {
  /** Sees each store of the firmware that is not translated. */
  onStore: ((address: number, size: number) => void) | undefined = undefined;
  /** The same for loads and stores, with their values. */
  onAccess: ((address: number, size: number, isStore: boolean, value: number) => void) | undefined = undefined;
  private readonly view: DataView;
  private readonly watches: Watch[] = [];
  private watchpoints: readonly Watchpoint[] = [];

  constructor(
    private readonly hart: Hart,
    private readonly bus: Bus,
    private readonly guards: Guards,
    private readonly dirtyPages: DirtyPages | undefined,
    private readonly allowsMisaligned: boolean,
    private readonly listener: PortListener,
  ) {
    this.view = hart.linear.view;
  }

  load(address: number, size: number, isForUpdate: boolean): number {
    if (!this.check(address, size, isForUpdate ? Permission.read | Permission.write : Permission.read)) return 0;
    if (this.stopsAtWatchpoint(address, size, false)) return 0;
    const memory = this.bus.memoryAt(address, size);
    this.listener.accessed(memory, address, false);
    const value = memory
      ? this.read(memory.offset + address - memory.base, size)
      : (this.bus.deviceAt(address, size)?.read(address, size) ?? 0);
    this.onAccess?.(address, size, false, value);
    return value;
  }

  checkStore(address: number, size: number): boolean {
    return this.check(address, size, Permission.write) && !this.stopsAtWatchpoint(address, size, true);
  }

  /** Makes a store that `checkStore` has passed. */
  store(address: number, size: number, value: number): void {
    const memory = this.bus.memoryAt(address, size);
    this.listener.accessed(memory, address, true);
    this.onStore?.(address, size);
    this.onAccess?.(address, size, true, value);
    if (memory) {
      this.storeInMemory(memory, address, size, value);
      return;
    }
    this.bus.deviceAt(address, size)?.write(address, size, value);
  }

  /** Changes memory from outside the hart. Returns false if the bytes are not all in one memory. */
  write(address: number, bytes: Uint8Array): boolean {
    const memory = this.bus.memoryAt(address, bytes.length);
    if (!memory) return false;
    const target = this.bus.bytesAt(address, bytes.length) as Uint8Array;
    const guarded = Math.min(bytes.length, memory.base + this.guards.unguardedFrom(memory) - address);
    for (let index = 0; index < guarded; index++) {
      if (target[index] !== bytes[index]) this.listener.codeChanged(address + index, 1, false);
    }
    target.set(bytes);
    this.dirtyPages?.mark(memory, address, bytes.length);
    return true;
  }

  /** The same for memory or a device, as a debugger does it. */
  poke(address: number, bytes: Uint8Array): void {
    if (!this.write(address, bytes)) this.bus.deviceAt(address, bytes.length)?.writeBytes(address, bytes);
  }

  watch(address: number, size: number, afterStore: Watch['afterStore']): void {
    this.watches.push({ address, size, afterStore });
    this.guards.setFlag(address, size, Mark.host, true);
  }

  setWatchpoints(watchpoints: readonly Watchpoint[]): void {
    const flag = ({ address, size, onLoad, onStore }: Watchpoint, isSet: boolean): void => {
      if (onLoad) this.guards.setFlag(address, size, Mark.watchesLoads, isSet);
      if (onStore) this.guards.setFlag(address, size, Mark.watchesStores, isSet);
    };
    for (const old of this.watchpoints) flag(old, false);
    for (const watchpoint of watchpoints) flag(watchpoint, true);
    this.guards.setChecksLoads(watchpoints.some(({ onLoad }) => onLoad));
    this.watchpoints = watchpoints;
  }

  private check(address: number, size: number, permissions: number): boolean {
    const { bus, hart } = this;
    const isStore = (permissions & Permission.write) !== 0;
    if (!this.allowsMisaligned && (address & (size - 1)) !== 0) {
      this.listener.raise(isStore ? Exception.misalignedStore : Exception.misalignedLoad, address);
      return false;
    }
    const memory = bus.memoryAt(address, size);
    const isMapped = memory ? !(isStore && memory.isReadOnly) : bus.deviceAt(address, size) !== undefined;
    if (isMapped && hart.protection.allows(address, size, permissions, hart.dataPrivilege === Privilege.machine)) {
      return true;
    }
    this.listener.raise(isStore ? Exception.storeFault : Exception.loadFault, address);
    return false;
  }

  private stopsAtWatchpoint(address: number, size: number, isStore: boolean): boolean {
    for (const watchpoint of this.watchpoints) {
      const overlaps = address < watchpoint.address + watchpoint.size && address + size > watchpoint.address;
      const isWatched = overlaps && (isStore ? watchpoint.onStore : watchpoint.onLoad);
      if (isWatched && this.listener.watchpointReached(watchpoint, isStore)) return true;
    }
    return false;
  }

  private storeInMemory(memory: Memory, address: number, size: number, value: number): void {
    this.dirtyPages?.mark(memory, address, 1);
    const offset = memory.offset + address - memory.base;
    const isGuarded = this.read(offset + this.guards.distance, size) !== 0;
    const old = isGuarded ? this.read(offset, size) : 0;
    if (size === 4) this.view.setInt32(offset, value, true);
    else if (size === 2) this.view.setInt16(offset, value, true);
    else this.view.setInt8(offset, value);
    if (!isGuarded) return;
    if (this.read(offset, size) !== old) this.listener.codeChanged(address, size, true);
    for (const watch of this.watches) {
      if (address < watch.address + watch.size && address + size > watch.address) watch.afterStore(address);
    }
  }

  private read(offset: number, size: number): number {
    if (size === 4) return this.view.getInt32(offset, true);
    return size === 2 ? this.view.getUint16(offset, true) : this.view.getUint8(offset);
  }
}
