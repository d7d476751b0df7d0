/**
 * PicoRV32. It runs one instruction at a time and meanwhile fetches the next over its only bus, so an instruction
 * ends when both its own work and that fetch are done. Times here count from the cycle in which it is launched.
 * Signal names are those of picorv32.v.
 */

import { sizeOfInstruction } from '../../isa/encoding';
import { flag, type Group, type ValueOf, whole } from '../../support/schema';
import { blockingCycles, type Overrides } from '../../timing/custom';
import type { Cost, TimingModel, TimingState, Token } from '../../timing/model';
import { stalls } from '../../timing/stalls';

/** @internal */
export const PICORV32_SETTINGS = {
  barrelShifter: flag('A shift takes the same time, however far it goes.'),
  fastMultiplier: flag('The multiplier is the fast one, and not the serial one.'),
  fetchWaitStates: whole(0, 1000, "The wait states of each fetch, on top of the board's."),
  dataWaitStates: whole(0, 1000, "The wait states of each load and store, on top of the board's."),
};

export type PicoRV32Parameters = Required<ValueOf<Group<typeof PICORV32_SETTINGS>>> & {
  readonly instructions?: Overrides;
};

/** The state is the number of times that the instruction is fetched with nothing in the halfword buffer. */
const IN_SEQUENCE = 0;
const FETCHED_ONCE = 1;
const FETCHED_TWICE = 2;

/** The cycle in which each kind of instruction asks for its successor (`mem_do_rinst`). */
const ASKS_AT = { jal: 1, alu: 2, counter: 3, shift: 3, jalr: 4, fastMultiply: 5, serial32: 39, serial64: 71 };

export class PicoRV32Timing implements TimingModel {
  readonly afterJump = FETCHED_ONCE;
  readonly trapCycles: number;
  readonly firstCounts: TimingModel['firstCounts'];
  /** The core as it would be with no wait states, which tells their cost from the rest. */
  private readonly unhindered: Sequencer;
  /** By the wait states of the memory that the code lies in. */
  private readonly sequencers = new Map<number, Sequencer>();

  constructor(private readonly parameters: PicoRV32Parameters) {
    const fetch = 1 + parameters.fetchWaitStates;
    // An estimate: the core has no standard traps. It is what jalr costs.
    this.trapCycles = ASKS_AT.jalr + fetch + 1;
    // The first fetch takes time, and an instruction is counted when it is launched.
    this.firstCounts = { cycle: fetch + 3, instret: 1 };
    this.unhindered = new Sequencer({ ...parameters, fetchWaitStates: 0, dataWaitStates: 0 });
  }

  issue(state: TimingState, token: Token): Cost {
    const { cycles, state: next } = this.sequencerFor(token).issue(state, token);
    const branch = Math.min(1, cycles);
    return { cycles, state: next, stalls: cycles > 0 ? stalls({ branch, waitState: cycles - branch }) : undefined };
  }

  execute(_: TimingState, token: Token, taken: boolean, operand: number): Cost {
    const sequencer = this.sequencerFor(token);
    const { cycles, state } = sequencer.execute(token, taken, operand);
    // A long shift hides a slow fetch, but the reasons may not depend on the operand.
    const least = this.unhindered.execute(token, taken, 0).cycles;
    const waitState = sequencer.execute(token, taken, 0).cycles - least;
    const branch = taken && token.class === 'branch' ? least - this.unhindered.execute(token, false, 0).cycles : 0;
    return { cycles, state, stalls: waitState > 0 || branch > 0 ? stalls({ branch, waitState }) : undefined };
  }

  private sequencerFor({ fetchWait }: Token): Sequencer {
    const { parameters, sequencers } = this;
    let sequencer = sequencers.get(fetchWait);
    if (!sequencer) {
      sequencer = new Sequencer({ ...parameters, fetchWaitStates: parameters.fetchWaitStates + fetchWait });
      sequencers.set(fetchWait, sequencer);
    }
    return sequencer;
  }
}

class Sequencer {
  /** The cycles for which one instruction word holds the bus. */
  private readonly fetch: number;

  constructor(private readonly parameters: PicoRV32Parameters) {
    this.fetch = 1 + parameters.fetchWaitStates;
  }

  /** A jump to an instruction that lies across two words has to fetch the second as well. */
  issue(state: TimingState, token: Token): Cost {
    return { cycles: token.size === 4 && isMidWord(token.address) ? state * this.fetch : 0, state: IN_SEQUENCE };
  }

  execute(token: Token, taken: boolean, operand: number): Cost {
    if (token.custom) return this.custom(token, taken, operand);
    if (taken) return this.taken(token);
    const fetched = this.successorFetched(token, this.asksAt(token, operand));
    // A data access starts when the fetch has freed the bus.
    const accesses = token.class === 'atomic' ? 2 : Number(token.class === 'load' || token.class === 'store');
    return { cycles: fetched + accesses * (2 + this.parameters.dataWaitStates) + 1, state: IN_SEQUENCE };
  }

  /**
   * A co-processor holds `pcpi_valid` for the instruction's cycles, and gives `pcpi_ready` in the last. That port cannot
   * jump or reach memory, so those cost what they add to a standard instruction.
   */
  private custom(token: Token, taken: boolean, operand: number): Cost {
    const { instructions, dataWaitStates } = this.parameters;
    const work = blockingCycles(token, operand, instructions);
    const accesses = token.accesses * (2 + dataWaitStates);
    if (!taken) return { cycles: this.successorFetched(token, ASKS_AT.alu + work) + accesses + 1, state: IN_SEQUENCE };
    const jump = this.taken(token);
    return { ...jump, cycles: jump.cycles + work + accesses };
  }

  private asksAt(token: Token, amount: number): number {
    const { barrelShifter, fastMultiplier } = this.parameters;
    switch (token.class) {
      case 'shift':
        // The two-stage shifter moves four places a cycle, and then one.
        return barrelShifter ? ASKS_AT.alu : ASKS_AT.shift + (amount >> 2) + (amount & 3);
      case 'multiply':
        return fastMultiplier ? ASKS_AT.fastMultiply : ASKS_AT.serial32;
      case 'multiply_high':
        return fastMultiplier ? ASKS_AT.fastMultiply : ASKS_AT.serial64;
      case 'divide':
        return ASKS_AT.serial32;
      case 'csr':
      case 'system':
        return ASKS_AT.counter;
      default:
        return ASKS_AT.alu;
    }
  }

  /**
   * The cycle in which the following instruction is in hand. One that starts a word is prefetched from cycle 1. One
   * in mid-word starts in the halfword buffer, and its other half is not fetched until it is asked for.
   */
  private successorFetched(token: Token, asksAt: number): number {
    if (!isMidWord(token.address + token.size)) return Math.max(1 + this.fetch, asksAt);
    return sizeOfInstruction(token.byteAfter(0)) === 2 ? asksAt : asksAt + this.fetch;
  }

  private taken(token: Token): Cost {
    if (token.class !== 'branch') {
      const asksAt = token.class === 'jump' ? ASKS_AT.jal : ASKS_AT.jalr;
      return { cycles: asksAt + this.fetch + 1, state: FETCHED_ONCE };
    }
    // A branch lets the useless prefetch finish, and then fetches its target.
    const fetches = this.missesEndOfPrefetch(token) ? FETCHED_TWICE : FETCHED_ONCE;
    return { cycles: this.successorFetched(token, ASKS_AT.alu) + fetches * (1 + this.fetch) + 1, state: fetches };
  }

  /**
   * With wait states, `next_pc` turns to the target while the prefetch is still on the bus. If the target is in
   * mid-word, `mem_done` then judges the upper half of the prefetched word. Where that looks like the start of a
   * 32-bit instruction, the core goes on to fetch the target, takes it for the prefetch, and fetches it again.
   */
  private missesEndOfPrefetch(token: Token): boolean {
    if (this.fetch === 1 || isMidWord(token.address + token.size)) return false;
    return isMidWord(token.directTarget ?? 0) && sizeOfInstruction(token.byteAfter(2)) === 4;
  }
}

function isMidWord(address: number): boolean {
  return (address & 2) !== 0;
}
