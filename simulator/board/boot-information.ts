/** What tells OpenSBI where the next stage of firmware lies. */

import { bytesOf } from '../support/bytes';

/** "OSBI", and the version of the structure. */
const [DYNAMIC_MAGIC, DYNAMIC_VERSION] = [0x4942534f, 2];
const SUPERVISOR_MODE = 1;

/** OpenSBI's `fw_dynamic_info`, with no options, and hart 0 to boot on. */
export function dynamicInfoOf(nextStage: number, xlen: number): Uint8Array {
  const fields = [DYNAMIC_MAGIC, DYNAMIC_VERSION, nextStage, SUPERVISOR_MODE, 0, 0];
  return Buffer.concat(fields.map((field) => bytesOf(field, xlen / 8)));
}
