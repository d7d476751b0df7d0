/** Numbers the states of a model that has too many kinds of them to list. */

import type { TimingState } from './model';

export class StateTable<State extends object> {
  private readonly states: State[] = [];
  private readonly numbers = new Map<string, TimingState>();

  /** Equal states must have their keys in one order. */
  numberOf(state: State): TimingState {
    const key = Object.values(state).join('/');
    let number = this.numbers.get(key);
    if (number === undefined) {
      number = this.states.push(state) - 1;
      this.numbers.set(key, number);
    }
    return number;
  }

  at(number: TimingState): State {
    return this.states[number];
  }
}
