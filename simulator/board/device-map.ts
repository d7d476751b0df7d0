/** Finds the device at an address in constant time, however many there are: by its page, and within a shared page by its byte. */

import type { PlacedDevice } from './placed-device';

const PAGE_SHIFT = 12;
const PAGE = 1 << PAGE_SHIFT;
const ADDRESS_SPACE = 2 ** 32;

/** The one device that a page has, or for each byte the index of its device among `owners`. */
interface Page {
  readonly owners: readonly (PlacedDevice | undefined)[];
  readonly indices: Uint16Array | undefined;
}

export class DeviceMap {
  private readonly devices: PlacedDevice[] = [];
  /** A page is worked out when it is first used, since an SVD file can have thousands and a window can span 65,536. */
  private readonly pages = new Map<number, Page>();
  /** An access looks its device up more than once, and firmware mostly stays with one device. */
  private lastNumber = -1;
  private lastPage: Page | undefined = undefined;

  /** Where it overlaps an earlier one, that answers. */
  add(device: PlacedDevice): void {
    this.devices.push(device);
    this.pages.clear();
    this.lastNumber = -1;
  }

  /** The device that holds all of the `size` bytes at `address`. */
  at(address: number, size: number): PlacedDevice | undefined {
    if (!(address >= 0 && address < ADDRESS_SPACE)) return undefined;
    const number = address >>> PAGE_SHIFT;
    if (number !== this.lastNumber) {
      this.lastPage = this.pages.get(number) ?? this.survey(number);
      this.lastNumber = number;
    }
    const page = this.lastPage;
    const device = page?.owners[page.indices ? page.indices[address & (PAGE - 1)] : 0];
    return device && address >= device.base && address + size <= device.base + device.size ? device : undefined;
  }

  private survey(number: number): Page | undefined {
    const start = number * PAGE;
    const owners = this.devices.filter(({ base, size }) => base < start + PAGE && start < base + size);
    if (owners.length === 0) return undefined;
    const indices = owners.length > 1 ? new Uint16Array(PAGE).fill(owners.length) : undefined;
    for (const [index, { base, size }] of [...owners.entries()].reverse())
      indices?.fill(index, Math.max(0, base - start), Math.min(PAGE, base + size - start));
    const page = { owners, indices };
    this.pages.set(number, page);
    return page;
  }
}
