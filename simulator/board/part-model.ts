/** How a kind of part describes itself. A part is wired to a chip's pins, has no address, and is untouched by the chip's resets. */

import type { Restore } from '../support/saving';
import type { Members } from '../support/schema';
import type { Clock } from './clock';
import type { Console } from './console';
import type { ControlledMemory, OptionSchema, OptionsOf } from './device-model';
import type { Net } from './nets';

export interface PartContext<Options = Readonly<Record<string, unknown>>> {
  readonly name: string;
  /** With the defaults that the model declares. */
  readonly options: Options;
  /** By the names that the model gives them. */
  readonly pins: Readonly<Record<string, Net>>;
  readonly clock: Clock;
  readonly console: Console;
  memoryNamed(name: string | undefined): ControlledMemory | undefined;
}

export interface Part {
  /** All that it remembers. Snapshots copy these objects shallowly, so a field's value is replaced and never changed. */
  readonly states: readonly object[];
  /** For what `states` cannot hold. */
  save?(): Restore;
}

export interface PartModel<Options = Readonly<Record<string, unknown>>> {
  readonly description: string;
  /** Each has to be wired. */
  readonly pins: readonly string[];
  /** A JSON Schema for each option, with its `default`. Without this, any options are passed on unchecked. */
  readonly options?: Readonly<Record<string, OptionSchema>>;
  /** Why the options do not go together, if they do not. */
  refusalOf?(options: Options): string | undefined;
  create(context: PartContext<Options>): Part;
}

/** @internal Gives `create` the types that follow from the declarations. */
export function definePart<const Declared extends Members>(
  model: PartModel<OptionsOf<Declared>> & { readonly options: Declared },
): PartModel<OptionsOf<Declared>> {
  return model;
}
