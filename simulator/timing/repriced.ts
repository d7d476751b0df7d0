/** A core on which some instructions have another price, for asking what faster hardware would buy. */

import type { Cost, Predictor, TimingModel, TimingState, Token } from './model';
import type { CacheShape } from './settings';

/** The place of an instruction that stands for a whole group. */
export interface Fused {
  readonly cycles: number;
  /** The registers that the group reads. */
  readonly reads: number;
}

/** In cycles, each at least 1. */
export interface Prices {
  /** By mnemonic, or by class. */
  readonly instructions: ReadonlyMap<string, number>;
  /** By the address of a function. A call does all its work at once, with this price. */
  readonly functions: ReadonlyMap<number, number>;
  /** By the address of a group's last instruction. */
  readonly groups: ReadonlyMap<number, Fused>;
  /** The addresses of the other members, which take no time. */
  readonly absorbed: ReadonlySet<number>;
}

/** With groups, no more instructions than this complete in a cycle. */
export const LARGEST_GROUP = 6;

/** `c.srai` is `srai`. */
export const uncompressed = (mnemonic: string): string =>
  mnemonic.replace(/^c\.(addi|[ls][wd])?(16sp|4spn|sp)$|^c\./, '$1');

/** The token of a custom instruction that holds the core for so many cycles, in the place of `token`. */
export function asCustom(token: Token, cycles: number, reads = token.reads): Token {
  const custom = { cycles, interval: undefined, varies: undefined };
  const members = { class: 'custom', name: '', custom, reads, accesses: 0 };
  return Object.create(token, Object.getOwnPropertyDescriptors(members));
}

export class RepricedTiming implements TimingModel {
  readonly afterJump: TimingState;
  readonly trapCycles: number;
  readonly firstCounts: TimingModel['firstCounts'];
  readonly predictor: Predictor | undefined;
  readonly instructionCache: CacheShape | undefined;
  readonly dataCache: CacheShape | undefined;
  readonly mostPerCycle: number;

  constructor(
    private readonly core: TimingModel,
    private readonly prices: Prices,
  ) {
    this.afterJump = core.afterJump;
    this.trapCycles = core.trapCycles;
    this.firstCounts = core.firstCounts;
    this.predictor = core.predictor;
    this.instructionCache = core.instructionCache;
    this.dataCache = core.dataCache;
    this.mostPerCycle = prices.absorbed.size > 0 ? LARGEST_GROUP : 1;
  }

  issue(state: TimingState, token: Token): Cost {
    if (this.prices.absorbed.has(token.address)) return { cycles: 0, state };
    return this.core.issue(state, this.seenAs(token, this.priceOf(token)));
  }

  execute(state: TimingState, token: Token, taken: boolean, operand: number, isMispredicted?: boolean): Cost {
    if (this.prices.absorbed.has(token.address)) return { cycles: 0, state };
    const cycles = this.priceOf(token);
    if (cycles === undefined) return this.core.execute(state, token, taken, operand, isMispredicted);
    return { cycles, state: this.core.execute(state, this.seenAs(token, cycles), taken, 0, isMispredicted).state };
  }

  private priceOf({ address, name, class: kind }: Token): number | undefined {
    const { instructions, functions, groups } = this.prices;
    const byName = instructions.get(name) ?? instructions.get(uncompressed(name));
    return functions.get(address) ?? groups.get(address)?.cycles ?? byName ?? instructions.get(kind);
  }

  /** A result is there when its price has passed. What changes the flow keeps its effect on the fetches. */
  private seenAs(token: Token, cycles: number | undefined): Token {
    if (cycles === undefined || /^(branch|jump|system|fence)/.test(token.class)) return token;
    return asCustom(token, cycles, this.prices.groups.get(token.address)?.reads);
  }
}
