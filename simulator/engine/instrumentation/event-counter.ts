/** What both engines tell whoever counts the events that cost energy. `profile/events` has the ledger that does. */

import type { Memory } from '../../board/bus';
import type { Predecoded } from '../predecoded';
import type { Charge } from '../translator/runtime/fuel';

/** The number of an event, and how often it happens. */
export type Occurrence = readonly [event: number, times: number];

export type CacheKind = 'instructions' | 'data';

export interface EventCounter {
  /** Whether the sums over all addresses are kept up as the run goes, which only regions need. */
  readonly keepsSums: boolean;
  /** Where those sums lie in the linear memory, eight bytes each, for translated code to add to. */
  readonly sumsOffset: number;
  /** While translated code calls back: what it has run, and not yet added to the sums. */
  unsummed: readonly Occurrence[];

  /** The interpreter starts on an instruction. What is noted from here on counts only if `retire` follows. */
  begin(): void;
  noteAccess(memory: Memory, isStore: boolean): void;
  noteDeviceAccess(device: string, isStore: boolean): void;
  retire(instruction: Predecoded): void;

  fill(instruction: Predecoded, cache: CacheKind, memory: Memory, lines: number): void;
  missTlb(instruction: Predecoded): void;
  sleep(instruction: Predecoded, cycles: number): void;

  /** For what translated code has run so many times. With `isSummed`, it has added that to the sums itself. */
  addCharges(charges: readonly Charge[], times: number, isSummed: boolean): void;
  /** What one run of these charges adds to the sums. */
  sumOf(charges: readonly Charge[]): Occurrence[];
}
