/** Where a board came from, a file or a program, so that the same checks can name the place of a fault in either. */

import type { InputError } from '../support/errors';
import type { Input, JsonPath } from '../support/validation';

export const LISTS = ['memories', 'devices', 'parts', 'leds', 'buttons'] as const;
export type List = (typeof LISTS)[number];

interface Named {
  readonly name: string;
}

export class BoardSource {
  /** What is accepted, and has no effect. */
  readonly warnings: string[] = [];

  constructor(
    readonly error: Input['error'],
    /** The entries that it gives itself. The others are inherited. */
    private readonly own: Readonly<Partial<Record<List, readonly Named[]>>>,
    /** In a program, a device may lie over another, and then hides it. */
    readonly letsDevicesHide = false,
  ) {}

  pathOf(list: List, entry: Named): JsonPath | undefined {
    const own = this.own[list] ?? [];
    const index = own.includes(entry) ? own.indexOf(entry) : own.findIndex(({ name }) => name === entry.name);
    return index < 0 ? undefined : [list, index];
  }

  /** Whether it gives a member of an entry itself. */
  gives(list: List, entry: Named, member: string): boolean {
    return this.own[list]?.some((own) => own.name === entry.name && member in own) ?? false;
  }

  errorAt(list: List, entry: Named, within: JsonPath, reason: string, atKey?: boolean): InputError {
    return this.error([...(this.pathOf(list, entry) ?? [list]), ...within], reason, atKey);
  }

  /** What an inherited entry deserves has been said of the board that it came from. */
  warnAt(list: List, entry: Named, within: JsonPath, reason: string): void {
    if (this.pathOf(list, entry)) this.warnings.push(this.errorAt(list, entry, within, reason, true).message);
  }
}
