/** The rows of the in-memory device, as lanes of one, two or four bytes. */

import type { DeviceRows } from '../../../board/device';
import { type Restore, saveAll, saveArray } from '../../../support/saving';

export class Rows implements DeviceRows {
  readonly contents: Uint8Array;
  private readonly view: DataView;
  private readonly lanes: Uint8Array;

  constructor(
    readonly count: number,
    readonly bytes: number,
  ) {
    this.contents = new Uint8Array(count * bytes);
    this.view = new DataView(this.contents.buffer);
    this.lanes = new Uint8Array(count).fill(1);
  }

  laneBytes(row: number): number {
    return this.lanes[row];
  }

  noteLanes(first: number, count: number, size: number): void {
    this.lanes.fill(size, first, first + count);
  }

  /** Signed. */
  get(offset: number, size: number): number {
    if (size === 4) return this.view.getInt32(offset, true);
    return size === 2 ? this.view.getInt16(offset, true) : this.view.getInt8(offset);
  }

  /** It keeps the low bits. */
  set(offset: number, size: number, value: number): void {
    if (size === 4) this.view.setInt32(offset, value, true);
    else if (size === 2) this.view.setInt16(offset, value, true);
    else this.view.setInt8(offset, value);
  }

  /** Why the rows up to this one cannot be used, if they cannot. */
  refusalOf(last: number): string | undefined {
    return last < this.count ? undefined : `it needs row ${last}, and the last is ${this.count - 1}`;
  }

  save(): Restore {
    return saveAll(saveArray(this.contents), saveArray(this.lanes));
  }
}
