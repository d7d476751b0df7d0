/** One unit of `.debug_info` (DWARF 5, section 7.5.1), or of DWARF 4's `.debug_types`. */

import { MalformedError, Reader } from '../reader';
import type { Abbreviations } from './abbreviations';
import { At } from './constants';
import type { DebugInfo } from './debug-info';
import { Entry } from './entry';
import { checkVersion, type Format, type FormValue, readUnit } from './forms';

const UnitType = { type: 2, skeleton: 4 } as const;

export class Unit {
  readonly offset: number;
  readonly end: number;
  readonly format: Format;
  readonly root: Entry;
  /** For a unit that holds one type: its signature, and the type's offset. */
  readonly type: { readonly signature: bigint; readonly offset: number } | undefined;
  readonly abbreviations: Abbreviations;
  /** The section, up to the end of the unit. */
  private readonly contents: Reader;

  /** Reads the unit at the section's position, and leaves that after it. */
  constructor(
    readonly info: DebugInfo,
    section: Reader,
  ) {
    this.offset = section.position;
    const { reader, offsetSize } = readUnit(section);
    this.end = section.position;
    this.contents = reader;
    const version = checkVersion(reader.u16(), section.name);
    const [unitType, earlySize] = version === 5 ? reader.take(2) : [];
    this.abbreviations = info.abbreviationsAt(reader.unsigned(offsetSize));
    this.format = { version, offsetSize, addressSize: earlySize ?? reader.u8() };
    if (this.format.addressSize !== 4 && this.format.addressSize !== 8)
      throw new MalformedError('a unit has an odd address size');
    if (unitType === UnitType.skeleton) reader.skip(8);
    if (unitType === UnitType.type || section.name === '.debug_types')
      this.type = { signature: reader.u64(), offset: this.offset + reader.unsigned(offsetSize) };
    const rootOffset = reader.position;
    const abbreviation = this.abbreviations.numbered(reader.uleb());
    if (!abbreviation) throw new MalformedError('a unit is empty');
    this.root = new Entry(this, rootOffset, abbreviation, reader.position, undefined);
  }

  /** With split DWARF, only its lines and ranges are in the program. */
  get isSkeleton(): boolean {
    return this.root.has(At.dwo_name) || this.root.has(At.GNU_dwo_name);
  }

  readerAt(position: number): Reader {
    return new Reader(this.contents.bytes, this.contents.name, position);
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
    const table = this.info.sections.reader(
      '.debug_str_offsets',
      this.base(At.str_offsets_base) + offsetSize * value.index,
    );
    return this.info.sections.string('.debug_str', table.unsigned(offsetSize));
  }

  addressAt(index: number): number {
    const { addressSize } = this.format;
    return this.info.sections.reader('.debug_addr', this.base(At.addr_base) + addressSize * index).address(addressSize);
  }

  /** Where the unit's part of a table begins. */
  base(attribute: number): number {
    return this.root.sectionOffset(attribute) ?? 0;
  }
}
