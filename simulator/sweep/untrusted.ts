/** A value of unknown shape, and the way to it. Each reader gives what is asked for, or throws an error at that place. */

import { InputError } from '../support/errors';
import { grouped } from '../support/format';
import { type AxisValue, SWEEP_LIMITS } from './model';

type Path = readonly (string | number)[];

export class Untrusted {
  constructor(
    private readonly value: unknown,
    private readonly errorAt: (path: Path, reason: string) => InputError = (_, reason) => new InputError(reason),
    private readonly path: Path = [],
  ) {}

  error(reason: string): InputError {
    return this.errorAt(this.path, reason);
  }

  get keys(): string[] {
    return Object.keys(this.object);
  }

  at(key: string): Untrusted {
    const { object } = this;
    return new Untrusted(Object.hasOwn(object, key) ? object[key] : undefined, this.errorAt, [...this.path, key]);
  }

  optional<Result>(read: (value: Untrusted) => Result): Result | undefined {
    return this.value === undefined ? undefined : read(this);
  }

  list(most: number): Untrusted[] {
    const { value, errorAt, path } = this;
    if (!Array.isArray(value)) throw this.misfit('a list');
    if (value.length > most)
      throw this.error(`${this.name} has ${grouped(value.length)} entries; the limit is ${grouped(most)}`);
    return Array.from(value, (each, index) => new Untrusted(each, errorAt, [...path, index]));
  }

  text(longest: number = SWEEP_LIMITS.value): string {
    const { value } = this;
    if (typeof value === 'string' && value.length <= longest) return value;
    throw this.misfit(`a string of at most ${grouped(longest)} characters`);
  }

  whole(least = 0): number {
    const { value } = this;
    if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
    throw this.misfit(least === 0 ? 'a whole number that is not negative' : 'a whole number');
  }

  amount(): number {
    const { value } = this;
    if (typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
    throw this.misfit('a number that is not negative');
  }

  scalar(): AxisValue {
    const { value } = this;
    if (typeof value === 'string') return this.text();
    if (value === null || typeof value === 'boolean') return value;
    // JSON has no negative zero.
    if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
    throw this.misfit('a number, a string, true, false or null');
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const choice = choices.find((each) => each === this.value);
    if (choice === undefined) throw this.misfit(`one of ${choices.join(', ')}`);
    return choice;
  }

  private get object(): Readonly<Record<string, unknown>> {
    const { value } = this;
    if (typeof value !== 'object' || value === null || Array.isArray(value)) throw this.misfit('an object');
    return value as Record<string, unknown>;
  }

  private get name(): string {
    const key = this.path.findLast((each) => typeof each === 'string');
    if (key === undefined) return 'it';
    return typeof this.path.at(-1) === 'number' ? `each of "${key}"` : `"${key}"`;
  }

  private misfit(wanted: string): InputError {
    return this.error(this.value === undefined ? `${this.name} is missing` : `${this.name} must be ${wanted}`);
  }
}
