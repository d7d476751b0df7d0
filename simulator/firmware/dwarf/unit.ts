/** One unit of `.debug_info` (DWARF 5, section 7.5.1). */

import { MalformedError, Reader } from '../reader';
import { At } from './constants';
import type { DebugInfo } from './debug-info';
import { Entry } from './entry';
import { checkVersion, Form, type Format, type FormValue, readUnit } from './forms';

export interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly attributes: readonly { readonly name: number; readonly form: number; readonly constant?: number }[];
}

const UnitType = { type: 2, skeleton: 4 } as const;

export class Unit {
  readonly offset: number;
  readonly end: number;
  readonly format: Format;
  readonly root: Entry;
  /** For a unit that holds one type: its signature, and the type's offset. */
  readonly type: { readonly signature: bigint; readonly offset: number } | undefined;
  private readonly bytes: Uint8Array;
  private readonly abbreviations = new Map<number, Abbreviation>();
  /** Where the abbreviations that have not been needed yet begin. */
  private readonly table: Reader;

  /** Reads the unit at the section's position, and leaves that after it. */
  constructor(
    readonly info: DebugInfo,
    section: Reader,
  ) {
    this.offset = section.position;
    const { reader, offsetSize } = readUnit(section);
    this.end = section.position;
    this.bytes = reader.bytes;
    const version = checkVersion(reader.u16(), section.name);
    const [unitType, earlySize] = version === 5 ? reader.take(2) : [];
    this.table = info.sections('.debug_abbrev', reader.unsigned(offsetSize));
    this.format = { version, offsetSize, addressSize: earlySize ?? reader.u8() };
    if (this.format.addressSize !== 4 && this.format.addressSize !== 8)
      throw new MalformedError('a unit has an odd address size');
    if (unitType === UnitType.skeleton) throw new MalformedError('split DWARF (-gsplit-dwarf) is not supported');
    if (unitType === UnitType.type)
      this.type = { signature: reader.u64(), offset: this.offset + reader.unsigned(offsetSize) };
    const rootOffset = reader.position;
    const abbreviation = this.abbreviation(reader.uleb());
    if (!abbreviation) throw new MalformedError('a unit is empty');
    this.root = new Entry(this, rootOffset, abbreviation, reader.position, undefined);
  }

  readerAt(position: number): Reader {
    return new Reader(this.bytes, '.debug_info', position);
  }

  /** Code 0, which ends a list of entries, has none. */
  abbreviation(code: number): Abbreviation | undefined {
    if (code === 0) return undefined;
    const { table, abbreviations } = this;
    while (!abbreviations.has(code)) {
      const next = table.uleb();
      if (next === 0) {
        table.position--;
        throw new MalformedError(`${table.name} lacks abbreviation ${code}`);
      }
      const [tag, hasChildren] = [table.uleb(), table.u8() !== 0];
      const attributes: Abbreviation['attributes'][number][] = [];
      for (let name = table.uleb(), form = table.uleb(); name !== 0; name = table.uleb(), form = table.uleb()) {
        attributes.push({ name, form, constant: form === Form.implicitConst ? table.sleb() : undefined });
      }
      abbreviations.set(next, { tag, hasChildren, attributes });
    }
    return abbreviations.get(code);
  }

  entryAt(offset: number): Entry {
    let entry = this.root;
    while (entry.offset !== offset) {
      const { children } = entry;
      let [low, high] = [0, children.length];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (children[middle].offset <= offset) low = middle + 1;
        else high = middle;
      }
      if (low === 0) throw new MalformedError('.debug_info refers to an entry that is not there');
      entry = children[low - 1];
    }
    return entry;
  }

  /** Looks up a string or an address that is given by index. */
  resolve(value: FormValue): number | bigint | string | Uint8Array {
    if (typeof value !== 'object' || value instanceof Uint8Array) return value;
    if (value.table === 'addresses') return this.addressAt(value.index);
    const { offsetSize } = this.format;
    const table = this.info.sections('.debug_str_offsets', this.base(At.str_offsets_base) + offsetSize * value.index);
    return this.info.sections('.debug_str', table.unsigned(offsetSize)).string();
  }

  addressAt(index: number): number {
    const { addressSize } = this.format;
    return this.info.sections('.debug_addr', this.base(At.addr_base) + addressSize * index).unsigned(addressSize);
  }

  /** Where the unit's part of a table begins. */
  base(attribute: number): number {
    return this.root.sectionOffset(attribute) ?? 0;
  }
}
