/** What the user does to a run from outside, logged with its moment, so that another launch can do it again. */

import { InputError } from '../simulator';
import type { Debugger } from '../simulator/debug';
import { inputNaming } from '../simulator/support/options';
import { group, type ValueOf } from '../simulator/support/schema';
import { checked } from '../simulator/support/validation';
import { INPUT_ACTION, type LoggedInput, MOST_INPUTS } from './launch-schema';

const ACTION = group('', INPUT_ACTION);

export class Inputs {
  readonly log: LoggedInput[] = [];
  /** The changes from outside that are not in the log, such as a variable that was set. */
  private unlogged = 0;

  constructor(private readonly session: Debugger) {}

  /** Whether the log is enough to repeat the run. */
  get areAll(): boolean {
    return this.unlogged === 0;
  }

  /** To be called for every change from outside. After going backwards, it undoes what had come later. */
  noteIntervention(): void {
    const { moment } = this.session.machine.system;
    this.log.length = this.log.findLastIndex(({ cycle }) => cycle <= moment) + 1;
    this.unlogged++;
  }

  type(text: unknown): void {
    this.give({ text });
  }

  drive(pin: unknown, level: unknown): void {
    this.give({ pin: pin ?? null, level });
  }

  /** To be called before the run. */
  schedule(inputs: readonly LoggedInput[]): void {
    let last = 0;
    for (const input of inputs) {
      if (input.cycle < last)
        throw new InputError('"inputs" in the launch configuration must be in the order of each "cycle"');
      last = input.cycle;
      this.session.history.schedule(last, this.actionOf(input));
      this.log.push(input);
    }
  }

  private give(request: object): void {
    const input = checked(ACTION, inputNaming(request));
    const { history, machine } = this.session;
    history.intervene(this.actionOf(input));
    if (this.log.length >= MOST_INPUTS) return;
    this.log.push({ ...input, cycle: machine.system.moment });
    this.unlogged--;
  }

  /** History repeats an action in every replay, so it must not be one that fails. */
  private actionOf({ text, pin, level }: ValueOf<typeof ACTION>): () => void {
    const { machine } = this.session;
    if (pin === undefined) {
      if (text === undefined) throw new InputError('input needs a "text"');
      return () => machine.type(Buffer.from(text));
    }
    if (!machine.system.signals.find(pin)?.onDriven)
      throw new InputError(`board "${machine.board.name}" has no input pin "${pin}"`);
    return () => machine.drivePin(pin, level);
  }
}
