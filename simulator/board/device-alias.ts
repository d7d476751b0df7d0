/** A second place of a device's registers on the bus. A load there is a plain one, and a store can set, clear or toggle bits. */

import type { DeviceAlias } from './device-model';
import { PlacedDevice } from './placed-device';

export class AliasOfDevice extends PlacedDevice {
  constructor(
    private readonly original: PlacedDevice,
    private readonly alias: DeviceAlias,
  ) {
    const { name, base, size, device, waitStates, description } = original;
    super(name, base + alias.offset, size, device, waitStates, description);
  }

  /** A flag that a written 1 clears is written as it is given, and the other such flags as 0. */
  override write(address: number, size: number, value: number): void {
    const { write, offset } = this.alias;
    let [old, flags] = [0, 0];
    for (let byte = 0; write && byte < size; byte++) old |= this.peek(address + byte) << (8 * byte);
    const register = write && this.registerAt(address);
    if (register) flags = (register.actsOnOne ?? 0) >>> (8 * (address - this.base - register.offset));
    const changed = write === 'set' ? old | value : write === 'clear' ? old & ~value : old ^ value;
    this.original.write(address - offset, size, (changed & ~flags) | (value & flags));
  }
}
