/** What the user does to a run from outside, logged with its moment, so that another launch can do it again. */

import { InputError } from '../simulator';
import type { Debugger } from '../simulator/debug';
import type { LoggedInput } from './events';

const MOST_LOGGED = 100_000;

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
  schedule(inputs: unknown): void {
    const wrong = new InputError('"inputs" in the launch configuration must be a list, in the order of each "cycle"');
    if (!Array.isArray(inputs) || inputs.length > MOST_LOGGED) throw wrong;
    let last = 0;
    for (const input of inputs) {
      if (!Number.isSafeInteger(input?.cycle) || input.cycle < last) throw wrong;
      last = input.cycle;
      this.session.history.schedule(last, this.actionOf(input));
      this.log.push(input);
    }
  }

  private give(input: object): void {
    const { history, machine } = this.session;
    history.intervene(this.actionOf(input));
    if (this.log.length >= MOST_LOGGED) return;
    this.log.push({ ...input, cycle: machine.system.moment });
    this.unlogged--;
  }

  /** History repeats an action in every replay, so it must not be one that fails. */
  private actionOf({ text, pin, level }: { text?: unknown; pin?: unknown; level?: unknown }): () => void {
    const { machine } = this.session;
    if (pin === undefined) {
      if (typeof text !== 'string') throw new InputError('input needs a "text"');
      return () => machine.type(Buffer.from(text));
    }
    if (typeof pin !== 'string') throw new InputError('"pin" must be the name of a pin, such as "GPIO0.2"');
    if (level !== undefined && typeof level !== 'boolean')
      throw new InputError('"level" must be true or false, or be left out to let go of the pin');
    if (!machine.system.signals.find(pin)?.onDriven)
      throw new InputError(`board "${machine.board.name}" has no input pin "${pin}"`);
    return () => machine.drivePin(pin, level);
  }
}
