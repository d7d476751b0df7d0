/**
 * Hazard3, with the fast multiplier, two division steps a cycle and the branch predictor. It fetches a word a cycle into
 * a buffer of three halfwords, and runs an instruction a cycle from there. A _chunk_ is what one fetch brings: a word, or
 * half of one at either end of a jump.
 */

import { compare, FALSE, not, TRUE } from '../../ir/simplify';
import { sizeOfInstruction } from '../../isa/encoding';
import { A0, RA, SP } from '../../isa/register-names';
import { blockingCycles, type Overrides } from '../../timing/custom';
import type { Cost, Predictor, TimingModel, TimingState, Token } from '../../timing/model';
import { type Routine, type Storage, type Table, word } from '../../timing/routine';
import { stalls } from '../../timing/stalls';
import { CostTable, StateTable } from '../../timing/states';

/** Times count from the cycle in which the next instruction could run, or for one that is issued, in which it does. */
interface State {
  /** When the last chunk entered the buffer, and when it would have if a predicted branch had cut it short. */
  readonly entered: number;
  readonly enteredIfCut: number;
  /** When the last three halfwords were used up, the latest first. */
  readonly used: readonly number[];
  /** The next instruction starts in the last chunk. */
  readonly hasHalf: boolean;
  /** It starts in the first word after a jump, which is fetched without a look at the predictor. */
  readonly isInFirstWord: boolean;
  /** The register that the instruction before loads, and whether that was `lr.w` or `sc.w`. */
  readonly loading: number;
  readonly isExclusive: boolean;
  readonly isIssued: boolean;
}

/** What the backward branches ahead of an instruction have, as flags: a target in mid-word, or a start in its word. */
const Loops = { toMidWord: 1, inSameWord: 2 } as const;

/** All that the wait before an instruction depends on. Of its address, only the place in the word counts. */
interface Issuing {
  readonly size: number;
  readonly address: number;
  /** It needs what the instruction before is loading. */
  readonly isHeld: boolean;
  readonly waitState: number;
  readonly loops: number;
}

/** Anything earlier than this has the same effect. */
const LONG_AGO = -3;
/** A jump asks for its target at once. That is in the buffer one cycle later, and can run in the next. */
const FLUSHED: State = {
  entered: -2,
  enteredIfCut: -2,
  used: [LONG_AGO, LONG_AGO, LONG_AGO],
  hasHalf: false,
  isInFirstWord: true,
  loading: 0,
  isExclusive: false,
  isIssued: false,
};
/** The bytes before a branch over which the buffer's past can still decide whether its target arrives in time. */
const MEMORY = 10;
const DIVISION_CYCLES = 18;
const AMO_CYCLES = 4;

export class Hazard3Timing implements TimingModel, Predictor {
  readonly firstCounts = { cycle: 0, instret: 0 };
  /** A trap is taken from the stage after the one that jumps. */
  readonly trapCycles = 3;
  readonly afterJump: TimingState;
  readonly predictor = this;
  private readonly states = new StateTable<State>();
  private readonly waits = new CostTable();
  private readonly costs = new CostTable();
  /** By the cycles that the jump loses, in place of a state. */
  private readonly flushes = new CostTable();
  /** The last backward branch that was taken, by the address after it. */
  private readonly lastLoop: Table;

  constructor(
    storage: Storage,
    private readonly overrides: Overrides | undefined,
  ) {
    this.afterJump = this.states.numberOf(FLUSHED);
    this.lastLoop = storage.table('last loop', 1);
  }

  issue(number: TimingState, token: Token): Cost {
    const state = this.states.at(number);
    if (state.isIssued) return this.waits.of(number, 0, () => ({ cycles: 0, state: number }));
    const { size, address } = token;
    const isHeld =
      (state.loading !== 0 && ((sourcesOf(token) >>> state.loading) & 1) === 1) ||
      (state.isExclusive && token.class === 'atomic');
    const waitState = size === 4 || !isMidWord(address) ? token.fetchWait : 0;
    const loops = loopsAhead(token);
    const event = 32 * waitState + 8 * loops + 4 * Number(isHeld) + (address & 2) + (size >> 2);
    return this.waits.of(number, event, () => this.wait(state, { size, address, isHeld, waitState, loops }));
  }

  execute(number: TimingState, token: Token, taken: boolean, operand: number, isMispredicted = false): Cost {
    const state = this.states.at(number);
    const { name, size } = token;
    const isPredicted = isLoop(token) && !state.isInFirstWord && taken !== isMispredicted;
    const cycles = token.custom ? blockingCycles(token, operand, this.overrides) : workOf(token, operand);
    if (taken !== isPredicted || name === 'fence.i') {
      // cm.popret moves sp in the cycle that any other jump loses.
      const branch = name.startsWith('cm.') ? 0 : token.class === 'system' ? this.trapCycles - 1 : 1;
      const flushing = (): Cost => ({ cycles: cycles + branch, state: this.afterJump, stalls: stalls({ branch }) });
      return this.flushes.of(branch, cycles, flushing);
    }
    const endsInMidWord = isMidWord(token.address + size);
    const isExclusive = name.startsWith('lr.') || name.startsWith('sc.');
    const isLoad = isExclusive || (token.class === 'load' && !name.startsWith('cm.'));
    const loading = isLoad && token.writes !== 0 ? 31 - Math.clz32(token.writes) : 0;
    const flags = 8 * Number(isPredicted) + 4 * Number(isExclusive) + 2 * Number(endsInMidWord) + (size >> 2);
    return this.costs.of(number, 512 * cycles + 16 * loading + flags, () => {
      const shifted = (time: number): number => Math.max(LONG_AGO, time - cycles);
      const entered = shifted(isPredicted && endsInMidWord ? state.enteredIfCut : state.entered);
      const done: State = {
        entered,
        enteredIfCut: entered,
        used: [-1, ...(size === 4 ? [-1] : []), ...state.used.map(shifted)].slice(0, 3),
        hasHalf: endsInMidWord && !isPredicted,
        isInFirstWord: state.isInFirstWord && endsInMidWord && size === 2,
        loading,
        isExclusive,
        isIssued: false,
      };
      return { cycles, state: this.states.numberOf(done) };
    });
  }

  private wait(state: State, { size, address, isHeld, waitState, loops }: Issuing): Cost {
    let { entered, enteredIfCut } = state;
    let buffered = Number(state.hasHalf);
    for (let isHalf = buffered === 0 && isMidWord(address); 2 * buffered < size; isHalf = false) {
      // A chunk enters once there is room for it among the three halfwords.
      enteredIfCut = Math.max(entered + 1, state.used[2 - buffered]);
      entered = isHalf ? enteredIfCut : Math.max(entered + 1, state.used[1 - buffered]);
      buffered += isHalf ? 1 : 2;
    }
    const branch = Math.max(0, entered + 1);
    const loadUse = branch === 0 && isHeld ? 1 : 0;
    const wait = branch + loadUse;

    // What cannot matter is forgotten, so that the translator meets an instruction in few states.
    const shifted = (time: number): number => (loops & Loops.toMidWord ? Math.max(LONG_AGO, time - wait) : -1);
    const issued: State = {
      entered: shifted(entered),
      enteredIfCut: shifted(enteredIfCut),
      used: state.used.map(shifted),
      hasHalf: false,
      isInFirstWord: state.isInFirstWord && (loops & Loops.inSameWord) !== 0,
      loading: 0,
      isExclusive: false,
      isIssued: true,
    };
    const cycles = wait + waitState;
    return {
      cycles,
      state: this.states.numberOf(issued),
      stalls: cycles > 0 ? stalls({ branch, loadUse, waitState }) : undefined,
    };
  }

  routineFor(state: TimingState, token: Token, taken: boolean): Routine | undefined {
    if (!isLoop(token)) return undefined;
    if (this.states.at(state).isInFirstWord) return taken ? this.takenUnseen : undefined;
    return taken ? this.taken : this.notTaken;
  }

  readonly afterFlush: Routine = () => ({
    isQuiet: FALSE,
    isWrong: FALSE,
    updates: [{ when: TRUE, writes: [this.lastLoop.write(word(0))] }],
  });

  private readonly takenUnseen: Routine = ({ next }) => ({
    isQuiet: FALSE,
    isWrong: TRUE,
    updates: [{ when: TRUE, writes: [this.lastLoop.write(next)] }],
  });

  private readonly taken: Routine = (site) => ({
    ...this.takenUnseen(site),
    isQuiet: compare('eq', this.lastLoop.read(), site.next),
  });

  private readonly notTaken: Routine = (site) => ({
    ...this.afterFlush(site),
    isQuiet: not(compare('eq', this.lastLoop.read(), site.next)),
    isWrong: TRUE,
  });
}

function isMidWord(address: number): boolean {
  return (address & 2) !== 0;
}

function isLoop(token: Token): boolean {
  return token.class === 'branch' && (((token.directTarget ?? token.address) - token.address) | 0) < 0;
}

/** The `Loops` flags of the backward branches that start within `MEMORY` bytes of straight code, by their encodings. */
function loopsAhead(token: Token): number {
  const { address } = token;
  let loops = 0;
  for (let offset = 0; offset <= MEMORY; ) {
    const half = byteAt(token, offset) | (byteAt(token, offset + 1) << 8);
    const isWide = (half & 0x7f) === 0x63 && byteAt(token, offset + 3) >= 0x80;
    if (isWide || (half & 0xd003) === 0xd001) {
      if (isMidWord(address + offset) !== ((half & (isWide ? 0x100 : 0x8)) !== 0)) loops |= Loops.toMidWord;
      if ((address + offset) >>> 2 === address >>> 2) loops |= Loops.inSameWord;
    }
    // jal and jalr, and their compressed forms. What follows may be data.
    if ((half & 0x77) === 0x67 || (half & 0x6003) === 0x2001 || (half & 0xe07f) === 0x8002) break;
    offset += sizeOfInstruction(half);
  }
  return loops;
}

function byteAt(token: Token, offset: number): number {
  return offset < token.size ? (token.word >>> (8 * offset)) & 0xff : token.byteAfter(offset - token.size);
}

/** The registers that it waits for if a load is still bringing them. */
function sourcesOf(token: Token): number {
  const { class: kind, name, word: bits, size } = token;
  if (token.custom) return token.reads;
  const field = (low: number): number => 1 << ((bits >>> low) & 31);
  // The decoder takes these fields for registers even where they hold a CSR's number or an immediate.
  if (kind === 'csr') return field(15) | field(20);
  if (name === 'cm.mvsa01') return 1 << A0;
  if (name === 'cm.mva01s') return 1 << (((bits >>> 7) & 7) + ((bits >>> 7) & 6 ? 16 : 8));
  if (kind !== 'store') return token.reads;
  // The data of a store are not needed until a stage later.
  return size === 4 ? field(15) : (bits & 3) === 0 ? 1 << (8 + ((bits >>> 7) & 7)) : 1 << SP;
}

function workOf(token: Token, operand: number): number {
  const { name } = token;
  if (token.class === 'divide') {
    const [isByZero, isDividendNegative, isDivisorNegative] = [operand >> 2 === 33, operand & 2, operand & 1];
    // The operands may be negated before the steps, and the results after them.
    const before = isDividendNegative || !isDivisorNegative;
    const after = isDividendNegative || (isDivisorNegative && !isByZero);
    return DIVISION_CYCLES + Number(Boolean(before)) + Number(Boolean(after));
  }
  if (name.startsWith('amo')) return AMO_CYCLES;
  if (!name.startsWith('cm.')) return 1;
  if (name.startsWith('cm.mv')) return 2;
  // One step for each register and one for sp. A return adds its jump, which waits if ra was the last to be loaded.
  const returning = { 'cm.popret': token.writes === ((1 << RA) | (1 << SP)) ? 2 : 1, 'cm.popretz': 2 }[name] ?? 0;
  return token.accesses + 1 + returning;
}
