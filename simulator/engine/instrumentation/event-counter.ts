/** The interface through which both engines report the events that cost energy. `profile/events` implements it. */

import type { Memory } from '../../board/bus';
import type { Predecoded } from '../predecoded';
import type { Charge } from '../translator/runtime/fuel';

/** The number of an event, and how often it happens. */
export type Occurrence = readonly [event: number, times: number];

export type CacheKind = 'instructions' | 'data';

export interface EventCounter {
  /** Whether a running sum of each event over all addresses is kept. Only the profiler's regions need that. */
  readonly keepsSums: boolean;
  /** Where the running sums lie in the linear memory, eight bytes each, for translated code to add to. */
  readonly sumsOffset: number;
  /** During a callback from translated code: the events that have happened and are not yet in the sums. */
  unsummed: readonly Occurrence[];

  /** The interpreter starts on an instruction. What is noted from here on counts only if `retire` follows. */
  begin(): void;
  noteAccess(memory: Memory, isStore: boolean): void;
  noteDeviceAccess(device: string, isStore: boolean): void;
  retire(instruction: Predecoded): void;

  fill(instruction: Predecoded, cache: CacheKind, memory: Memory, lines: number): void;
  missTlb(instruction: Predecoded): void;
  sleep(instruction: Predecoded, cycles: number): void;

  /**
   * Counts the events of charges that translated code has run `times` times. With `isSummed`, the sums already have
   * them.
   */
  addCharges(charges: readonly Charge[], times: number, isSummed: boolean): void;
  /** What one run of these charges adds to the sums. */
  sumOf(charges: readonly Charge[]): Occurrence[];
}
