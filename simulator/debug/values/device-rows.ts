/** The rows of a device as values. They are reached by their physical address, whatever a hart has mapped. */

import type { DeviceRows } from '../../board/device';
import type { PlacedDevice } from '../../board/placed-device';
import { bytesOf, integerOf } from '../../support/bytes';
import { InputError } from '../../support/errors';
import type { Debugger } from '../debugger';
import { arrayOf, integerType } from './types';
import type { Storage, Value } from './value';

/** An array of the lanes in which it was last written. Bytes are unsigned, and wider lanes signed. */
export function deviceRowValue(session: Debugger, placed: PlacedDevice, rows: DeviceRows, row: number): Value {
  const size = rows.laneBytes(row);
  const start = placed.base + row * rows.bytes;
  const isWithin = (position: number, bits: number): boolean => position >= 0 && position + bits <= 8 * rows.bytes;
  const storage: Storage = {
    read: (position, bits) =>
      isWithin(position, bits) ? integerOf(session.machine.system.bus.peek(start + position / 8, bits / 8)) : undefined,
    write(position, bits, value) {
      if (!isWithin(position, bits)) throw new InputError(`row ${row} has no such lane`);
      session.history.intervene(() => placed.writeBytes(start + position / 8, bytesOf(value, bits / 8)));
    },
  };
  const lane = integerType(`${size > 1 ? 'signed' : 'unsigned'}<${8 * size}>`, size, size > 1);
  return { type: arrayOf(lane, rows.bytes / size), storage, position: 0 };
}
