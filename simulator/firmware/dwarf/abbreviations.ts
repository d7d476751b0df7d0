/** A table of `.debug_abbrev` (DWARF 5, section 7.5.3). It is read only as far as it is needed. */

import { type Allowance, OBJECT_SIZE } from '../allowance';
import { MalformedError, type Reader } from '../reader';
import { Form } from './forms';

export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly attributes: readonly { readonly name: number; readonly form: number; readonly constant?: number }[];
}

/** Some forms take no room in an entry, so an entry's size does not bound its attributes. */
const MOST_ATTRIBUTES = 128;

export class Abbreviations {
  private readonly known = new Map<number, Abbreviation>();

  constructor(
    private readonly table: Reader,
    private readonly allowance: Allowance,
  ) {}

  /** Code 0, which ends a list of entries, has none. */
  numbered(code: number): Abbreviation | undefined {
    if (code === 0) return undefined;
    const { table, known } = this;
    while (!known.has(code)) {
      const next = table.uleb();
      if (next === 0) {
        table.position--;
        throw new MalformedError(`${table.name} lacks abbreviation ${code}`);
      }
      known.set(next, this.read());
    }
    return known.get(code);
  }

  private read(): Abbreviation {
    const { table } = this;
    const [tag, hasChildren] = [table.uleb(), table.u8() !== 0];
    const attributes: Abbreviation['attributes'][number][] = [];
    for (let name = table.uleb(), form = table.uleb(); name !== 0; name = table.uleb(), form = table.uleb()) {
      if (attributes.length === MOST_ATTRIBUTES)
        throw new MalformedError(`${table.name} gives an entry more than ${MOST_ATTRIBUTES} attributes`);
      attributes.push({ name, form, constant: form === Form.implicitConst ? table.sleb() : undefined });
    }
    this.allowance.spend(OBJECT_SIZE * (1 + attributes.length), table.name);
    return { tag, hasChildren, attributes };
  }
}
