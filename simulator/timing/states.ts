/** Numbers the states of a model that has too many kinds of them to list. */

import type { Cost, TimingState } from './model';

export class StateTable<State extends object> {
  private readonly states: State[] = [];
  private readonly numbers = new Map<string, TimingState>();
  private readonly transitions: Map<number | string, TimingState>[] = [];

  /** Equal states must have their keys in one order. */
  numberOf(state: State): TimingState {
    const key = Object.values(state).join('/');
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.states.push(state) - 1;
      this.numbers.set(key, number);
      this.transitions.push(new Map());
    }
    return number;
  }

  /** The state that `event` leads to. It is computed once, so the event must name all that `compute` depends on. */
  following(from: TimingState, event: number | string, compute: () => State): TimingState {
    let number = this.transitions[from].get(event);
    if (number === undefined) {
      number = this.numberOf(compute());
      this.transitions[from].set(event, number);
    }
    return number;
  }

  at(number: TimingState): State {
    return this.states[number];
  }
}

/** Remembers a model's answers, since a large program asks the same few questions about many instructions. */
export class CostTable {
  private readonly byState: (Map<number, Cost> | undefined)[] = [];

  /** The cost is computed once, so `event` must name all that `compute` depends on besides the state. */
  of(state: TimingState, event: number, compute: () => Cost): Cost {
    this.byState[state] ??= new Map();
    const known = this.byState[state];
    let cost = known.get(event);
    if (!cost) {
      cost = compute();
      known.set(event, cost);
    }
    return cost;
  }
}
