/** Follows every path through a function until its states settle. Paths with different stack depths are kept apart. */

import type { Dialect } from '../firmware/hosting';
import { RA } from '../isa/register-names';
import { bit, membersOf } from './effects';
import type { FlowFunction, Functions } from './functions';
import type { Step } from './graph';
import { type State, valueAtStart } from './state';
import { applyCall, applyPlain, applyService } from './transfer';

const MOST_DEPTHS = 3;
const MOST_ROUNDS = 30;
const NEVER_RETURNS =
  /^_*(exit|abort|assert_fu?nc|assert_fail|(sig)?longjmp|stack_chk_fail|cxa_(re)?throw|Unwind_Resume)$/;

/** One of the states in which a step is reached. */
export interface Arrival {
  readonly step: Step;
  readonly state: State;
  /** The first way here: the arrival before, and the step at which the path left the run that starts there. */
  readonly from: Way | undefined;
  isPending: boolean;
}

export interface Way {
  readonly arrival: Arrival;
  readonly last: Step;
}

export interface Observer {
  before?(step: Step, state: State): void;
  after?(step: Step, state: State): void;
  edge?(from: Step, to: Step): void;
  /** Control goes back to the caller, through `ra` unless `isDirect`, or on to a function that will. */
  leave?(way: Way, state: State, isDirect: boolean): void;
}

export class Paths {
  returns = false;
  private readonly arrivals = new Map<Step, Arrival[]>();
  private pending: Arrival[] = [];
  /** Ways past a call that may never return, as a compiler may know. They are taken if no other leads there. */
  private doubtful: [Step, State, Way][] = [];
  private isSettled = false;
  private growsInLoop = false;
  private shrinksInLoop = false;

  constructor(
    private readonly owner: FlowFunction,
    private readonly functions: Functions,
    private readonly dialect: Dialect,
    start: State,
  ) {
    this.arrive(owner.entry, start, undefined);
    const observer: Observer = {
      leave: () => {
        this.returns = true;
      },
    };
    for (let round = 0, effort = 0; this.pending.length > 0; round++) {
      for (const arrival of this.pending.splice(0).sort((a, b) => a.step.index - b.step.index)) {
        arrival.isPending = false;
        this.run(arrival, observer);
        effort++;
      }
      if (round > MOST_ROUNDS && effort > MOST_ROUNDS * owner.body.length) {
        this.returns = true;
        this.arrivals.clear();
        break;
      }
      if (this.pending.length > 0) continue;
      const unreached = this.doubtful.splice(0).filter(([step]) => !this.arrivals.has(step));
      for (const [step, state, way] of unreached) this.arrive(step, state, way);
    }
    this.isSettled = true;
  }

  /** It pushes in one loop and pops in another, and whether those match is beyond this analysis. */
  get hasCountedStack(): boolean {
    return this.growsInLoop && this.shrinksInLoop;
  }

  /** Goes over every path once more, with the settled states. */
  replay(observer: Observer): void {
    for (const arrivals of this.arrivals.values()) for (const arrival of arrivals) this.run(arrival, observer);
  }

  private run(arrival: Arrival, observer: Observer): void {
    const state = arrival.state.copy();
    for (let step: Step | undefined = arrival.step; step; ) {
      observer.before?.(step, state);
      const goesOn = this.apply(step, state, arrival, observer);
      observer.after?.(step, state);
      const next: Step | undefined = goesOn ? step.next : undefined;
      if (next && (next.isJumpedTo || next.isAddressTaken || this.functions.at(next))) {
        this.fallInto(next, state, { arrival, last: step }, observer);
        return;
      }
      if (next) observer.edge?.(step, next);
      step = next;
    }
  }

  /** Returns whether the next instruction can follow. */
  private apply(step: Step, state: State, arrival: Arrival, observer: Observer): boolean {
    switch (step.kind) {
      case 'plain':
        applyPlain(step, state);
        return true;
      case 'branch':
      case 'jump':
        this.jump(step.target, state, { arrival, last: step }, observer);
        return step.kind === 'branch';
      case 'call': {
        const callee = this.functions.at(step.target);
        applyCall(step, callee, state);
        return mayReturn(step, callee);
      }
      case 'millicode':
        state.forget();
        return true;
      case 'ecall':
        return applyService(this.dialect, state);
      case 'indirect':
        this.jumpIndirectly(state, { arrival, last: step }, observer);
        return false;
      default:
        return false;
    }
  }

  private fallInto(next: Step, state: State, way: Way, observer: Observer): void {
    const { kind, unit, target } = way.last;
    // What ends a function and is no jump, such as a call or an ebreak, is not expected to come back.
    if (this.functions.at(next) && (kind === 'call' || kind === 'ecall' || unit.isGenerated)) return;
    const isDoubtful =
      unit.isGenerated && ((kind === 'call' && !target) || way.last.effect.definition?.class === 'system');
    if (isDoubtful && !this.isSettled) this.doubtful.push([next, state, way]);
    else this.jump(next, state, way, observer);
  }

  private jump(target: Step | undefined, state: State, way: Way, observer: Observer): void {
    const other = this.functions.at(target);
    if (target && (!other || other === this.owner)) {
      observer.edge?.(way.last, target);
      if (!this.isSettled) this.arrive(target, state, way);
    } else if (mayReturn(way.last, other)) {
      // A plain jump to a name that is not defined may be to a label that is yet to be written.
      if (other || way.last.isRelocated) observer.leave?.(way, state, false);
      else this.returns = true;
    }
  }

  /** With a frame on the stack it picks a case. With none it may as well be a tail call, and is not followed. */
  private jumpIndirectly(state: State, way: Way, observer: Observer): void {
    const { reads } = way.last.effect;
    const isReturn = reads === bit(RA) || state.values[membersOf(reads)[0]] === valueAtStart(RA);
    if (isReturn) observer.leave?.(way, state, reads !== bit(RA));
    else if (state.depth !== 0) for (const step of this.owner.cases) this.jump(step, state, way, observer);
    if (!isReturn) this.returns = true;
  }

  private arrive(step: Step, state: State, from: Way | undefined): void {
    const known = this.arrivals.get(step) ?? [];
    this.arrivals.set(step, known);
    const { depth } = state;
    let arrival = known.find((each) => each.state.depth === depth);
    if (arrival && !arrival.state.merge(state)) return;
    if (!arrival && known.length >= MOST_DEPTHS) {
      const depths = known.map((each) => each.state.depth ?? 0);
      this.growsInLoop ||= (depth ?? 0) < Math.min(...depths);
      this.shrinksInLoop ||= (depth ?? 0) > Math.max(...depths);
      return;
    }
    if (!arrival) {
      arrival = { step, state: state.copy(), from, isPending: false };
      known.push(arrival);
    }
    if (!arrival.isPending) this.pending.push(arrival);
    arrival.isPending = true;
  }
}

function mayReturn({ targetName = '' }: Step, callee: FlowFunction | undefined): boolean {
  return callee ? callee.returns : !NEVER_RETURNS.test(targetName);
}
