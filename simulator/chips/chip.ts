/** What the folder of a family of chips gives to the simulator. */

import type { DeviceModel } from '../board/device-model';

export interface Chip {
  /** The contents of its `*.board.json` files. They are complete, and extend nothing. */
  readonly boards: readonly object[];
  /** By their names in a board file. Any board may use them. */
  readonly devices: Readonly<Record<string, DeviceModel<object>>>;
}
