/** Finds the functions in a graph, with the instructions that each can reach and the registers that it changes. */

import { A0, CALLEE_SAVED, GP, RA, SP, TP } from '../isa/register-names';
import { bit, setOf } from './effects';
import type { Graph, Step } from './graph';

export const SAVED = setOf(CALLEE_SAVED);
/** t0 to t6, and a0 to a7. */
export const VOLATILE = ~(SAVED | setOf([0, RA, SP, GP, TP]));
export const ARGUMENTS = 0xff << A0;

/** Functions can share code, so the walks are cut short at this many times the size of the program. */
const EFFORT = 8;
/** Compilers move parts of a function out under these names. */
const FRAGMENT = /^OUTLINED_FUNCTION|\.cold(\.\d+)?$/;

export class FlowFunction {
  /** In the order of the source. */
  body: Step[] = [];
  /** The labels that an indirect jump in it may go to. */
  cases: Step[] = [];
  readonly callees = new Set<FlowFunction>();
  ownWrites = 0;
  /** With those that its callees write. */
  writes = 0;
  unsetAtStart = 0;
  /** Until it has been analysed, it is taken to return. */
  returns = true;

  constructor(
    readonly entry: Step,
    /** The program starts here, so nothing has called it. */
    readonly isStart: boolean,
  ) {}

  get name(): string {
    return this.entry.label?.name ?? 'the program';
  }
}

export class Functions {
  private readonly byEntry = new Map<Step, FlowFunction>();
  private effort: number;

  constructor(
    private readonly graph: Graph,
    start: Step | undefined,
  ) {
    this.effort = EFFORT * graph.steps.length;
    for (const step of graph.steps) {
      const isStart = step === start && (!step.label || step.label.name === '_start');
      if (isStart || step === start || startsFunction(step)) this.byEntry.set(step, new FlowFunction(step, isStart));
    }
    for (const each of this.byEntry.values()) this.walk(each);
  }

  at(step: Step | undefined): FlowFunction | undefined {
    return step && this.byEntry.get(step);
  }

  /** Each comes after those that it calls, but for recursion. */
  calleesFirst(): FlowFunction[] {
    const ordered: FlowFunction[] = [];
    const seen = new Set<FlowFunction>();
    const path: [FlowFunction | undefined, Iterator<FlowFunction>][] = [[undefined, this.byEntry.values()]];
    while (path.length > 0) {
      const [caller, callees] = path[path.length - 1];
      const { value: callee, done } = callees.next();
      if (done) {
        path.pop();
        if (!caller) break;
        for (const { writes } of caller.callees) caller.writes |= writes;
        ordered.push(caller);
      } else if (!seen.has(callee)) {
        seen.add(callee);
        path.push([callee, callee.callees.values()]);
      }
    }
    return ordered;
  }

  private walk(owner: FlowFunction): void {
    const reached = new Set([owner.entry]);
    const follow = (step: Step | undefined): void => {
      const other = this.at(step);
      if (other && other !== owner) owner.callees.add(other);
      else if (step) reached.add(step);
    };
    for (const step of reached) {
      if (this.effort-- < 0) return;
      const { kind, target, next, effect } = step;
      owner.ownWrites |= effect.writes;
      owner.writes |= effect.writes | (kind === 'ecall' ? bit(A0) : 0);
      const isCall = kind === 'call' || kind === 'millicode';
      if ((isCall || kind === 'jump') && !target) owner.writes |= VOLATILE;
      if (kind === 'call') follow(this.at(target)?.entry);
      if (kind === 'branch' || kind === 'jump') follow(target);
      if (kind === 'plain' || kind === 'branch' || ((isCall || kind === 'ecall') && !this.at(next))) follow(next);
      if (kind === 'indirect' && !(effect.reads & bit(RA))) {
        owner.writes |= VOLATILE;
        if (owner.cases.length === 0) owner.cases = this.casesAfter(owner.entry);
        owner.cases.forEach(follow);
      }
    }
    owner.body = [...reached].sort((a, b) => a.index - b.index);
  }

  private casesAfter(entry: Step): Step[] {
    const { steps } = this.graph;
    const cases: Step[] = [];
    for (let index = entry.index + 1; index < steps.length && !this.byEntry.has(steps[index]); index++) {
      if (steps[index].isAddressTaken) cases.push(steps[index]);
      this.effort--;
    }
    return cases;
  }
}

/** It is called or said to be a function, or it has a label that nothing else leads to. */
function startsFunction({ label, isCalled, isJumpedTo, isFallenInto, isAddressTaken }: Step): boolean {
  if (label && FRAGMENT.test(label.name)) return false;
  if (isCalled || label?.type === 'function') return true;
  if (!label || isFallenInto) return false;
  return label.binding !== 'local' || (!isJumpedTo && !isAddressTaken);
}
