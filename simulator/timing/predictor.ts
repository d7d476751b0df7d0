/** A dynamic branch predictor: a buffer of targets, a table of two-bit counters, and a stack of return addresses. */

import type { Expression } from '../ir/expression';
import { and, binary, compare, FALSE, not, or, select, TRUE } from '../ir/simplify';
import { T0 } from '../isa/register-names';
import type { Predictor, TimingState, Token } from './model';
import { type JumpSite, type Prediction, type Routine, type Storage, type Table, word } from './routine';

export interface PredictorSizes {
  readonly targets: number;
  /** A power of two. */
  readonly counters: number;
  readonly returns: number;
}

/**
 * The buffer is fully associative and replaces its oldest entry. So that a look-up is one comparison, an entry lies in a
 * slot by its address. Two jumps a multiple of 4 KiB apart displace each other, which in hardware they would not.
 */
const SLOTS = 2048;
const STRONGLY_TAKEN = 3;

type Update = Prediction['updates'][number];

export class DynamicPredictor implements Predictor {
  /** A tag is the address of the instruction after the jump, which is never 0. */
  private readonly tags: Table;
  private readonly targets: Table;
  private readonly slotsByAge: Table;
  private readonly oldest: Table;
  private readonly counters: Table;
  private readonly returns: Table;
  private readonly top: Table;

  constructor(
    private readonly sizes: PredictorSizes,
    storage: Storage,
  ) {
    this.tags = storage.table('tags', SLOTS);
    this.targets = storage.table('targets', SLOTS);
    this.slotsByAge = storage.table('slots by age', sizes.targets);
    this.oldest = storage.table('oldest', 1);
    this.counters = storage.table('counters', sizes.counters);
    this.returns = storage.table('returns', Math.max(1, sizes.returns));
    this.top = storage.table('top', 1);
  }

  routineFor(_: TimingState, token: Token, taken: boolean): Routine | undefined {
    if (token.class === 'branch') return taken ? this.taken : this.notTaken;
    if (token.class !== 'jump' && token.class !== 'jump_register') return undefined;
    const { linksIn, through, isReturn } = token.flow;
    if (this.sizes.returns === 0) return this.jump;
    if (linksIn !== undefined) return this.call;
    return isReturn || through === T0 ? this.return : this.jump;
  }

  private readonly taken: Routine = (site) => {
    const index = this.counterIndex(site);
    const counter = this.counters.read(index);
    const isSure = compare('eq', counter, word(STRONGLY_TAKEN));
    const count = { when: not(isSure), writes: [this.counters.write(binary('add', counter, word(1)), index)] };
    return {
      isQuiet: and(this.isKnown(site), isSure),
      isWrong: or(not(this.isKnown(site)), compare('ltu', counter, word(2))),
      updates: [count, this.insertion(site)],
    };
  };

  private readonly notTaken: Routine = (site) => {
    const index = this.counterIndex(site);
    const counter = this.counters.read(index);
    return {
      isQuiet: compare('eq', counter, word(0)),
      isWrong: and(this.isKnown(site), compare('geu', counter, word(2))),
      updates: [{ when: TRUE, writes: [this.counters.write(binary('sub', counter, word(1)), index)] }],
    };
  };

  private readonly jump: Routine = (site) => {
    const isRight = and(this.isKnown(site), compare('eq', this.targets.read(slotOf(site)), site.target));
    const retarget = { when: not(isRight), writes: [this.targets.write(site.target, slotOf(site))] };
    return { isQuiet: isRight, isWrong: not(isRight), updates: [retarget, this.insertion(site)] };
  };

  private readonly call: Routine = (site) => {
    const { isWrong, updates } = this.jump(site);
    const above = following(this.top.read(), this.sizes.returns);
    const push = { when: TRUE, writes: [this.returns.write(site.next, above), this.top.write(above)] };
    return { isQuiet: FALSE, isWrong, updates: [push, ...updates] };
  };

  private readonly return: Routine = ({ target }) => {
    const top = this.top.read();
    const below = select(compare('eq', top, word(0)), word(this.sizes.returns - 1), binary('sub', top, word(1)));
    const isWrong = compare('ne', this.returns.read(top), target);
    return { isQuiet: FALSE, isWrong, updates: [{ when: TRUE, writes: [this.top.write(below)] }] };
  };

  private isKnown(site: JumpSite): Expression {
    return compare('eq', this.tags.read(slotOf(site)), site.next);
  }

  private insertion(site: JumpSite): Update {
    const { tags, slotsByAge, oldest } = this;
    const age = oldest.read();
    const writes = [
      tags.write(word(0), slotsByAge.read(age)),
      tags.write(site.next, slotOf(site)),
      slotsByAge.write(slotOf(site), age),
      oldest.write(following(age, this.sizes.targets)),
    ];
    return { when: not(this.isKnown(site)), writes };
  }

  private counterIndex({ address }: JumpSite): Expression {
    return binary('and', binary('srl', address, word(1)), word(this.sizes.counters - 1));
  }
}

function slotOf({ address }: JumpSite): Expression {
  return binary('and', binary('srl', address, word(1)), word(SLOTS - 1));
}

function following(index: Expression, count: number): Expression {
  return select(compare('eq', index, word(count - 1)), word(0), binary('add', index, word(1)));
}
