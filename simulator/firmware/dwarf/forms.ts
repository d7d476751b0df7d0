/** The ways in which DWARF 2 to 5 encode a value (DWARF 5, section 7.5.6), and the header that all units share. */

import { hex } from '../../support/format';
import { Reader, UnsupportedError } from '../reader';
import type { Sections } from './sections';

export interface Format {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

/** Strings and addresses that are given by index can be resolved only once the unit's bases are known. */
export type FormValue =
  bigint | number | string | Uint8Array | { readonly table: 'strings' | 'addresses'; readonly index: number };

export const Form = {
  addr: 0x01,
  block2: 0x03,
  block4: 0x04,
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  block: 0x09,
  block1: 0x0a,
  data1: 0x0b,
  flag: 0x0c,
  sdata: 0x0d,
  strp: 0x0e,
  udata: 0x0f,
  refAddr: 0x10,
  ref1: 0x11,
  ref2: 0x12,
  ref4: 0x13,
  ref8: 0x14,
  refUdata: 0x15,
  indirect: 0x16,
  secOffset: 0x17,
  exprloc: 0x18,
  flagPresent: 0x19,
  strx: 0x1a,
  addrx: 0x1b,
  data16: 0x1e,
  lineStrp: 0x1f,
  refSig8: 0x20,
  implicitConst: 0x21,
  loclistx: 0x22,
  rnglistx: 0x23,
  strx1: 0x25,
  strx4: 0x28,
  addrx1: 0x29,
  addrx4: 0x2c,
} as const;

/** `ref_sup4`, `strp_sup`, `ref_sup8`, `GNU_ref_alt` and `GNU_strp_alt`. */
const SUPPLEMENTARY_FORMS = [0x1c, 0x1d, 0x24, 0x1f20, 0x1f21];

const FIXED_SIZES = new Map<number, number>([
  [Form.data1, 1],
  [Form.flag, 1],
  [Form.ref1, 1],
  [Form.data2, 2],
  [Form.ref2, 2],
  [Form.data4, 4],
  [Form.ref4, 4],
  [Form.data8, 8],
  [Form.ref8, 8],
  [Form.refSig8, 8],
]);

/** Reads the length that starts a unit, and returns a reader that ends with the unit but counts from the section's start. */
export function readUnit(section: Reader): { reader: Reader; offsetSize: number } {
  const short = section.u32();
  const offsetSize = short === 0xffffffff ? 8 : 4;
  const start = section.skip(offsetSize === 8 ? section.unsigned(8) : short);
  return { reader: new Reader(section.bytes.subarray(0, section.position), section.name, start), offsetSize };
}

export function checkVersion(version: number, section: string): number {
  if (version >= 2 && version <= 5) return version;
  throw new UnsupportedError(`${section} has DWARF version ${version}, and only 2 to 5 are known`);
}

export function readForm(reader: Reader, form: number, format: Format, sections: Pick<Sections, 'string'>): FormValue {
  const size = FIXED_SIZES.get(form);
  if (size !== undefined) return size === 8 ? reader.u64() : reader.unsigned(size);
  if (form >= Form.strx1 && form <= Form.strx4)
    return { table: 'strings', index: reader.unsigned(form - Form.strx1 + 1) };
  if (form >= Form.addrx1 && form <= Form.addrx4)
    return { table: 'addresses', index: reader.unsigned(form - Form.addrx1 + 1) };
  switch (form) {
    case Form.addr:
      return reader.address(format.addressSize);
    case Form.block1:
      return reader.take(reader.u8());
    case Form.block2:
      return reader.take(reader.u16());
    case Form.block4:
      return reader.take(reader.u32());
    case Form.block:
    case Form.exprloc:
      return reader.take(reader.uleb());
    case Form.data16:
      return reader.take(16);
    case Form.string:
      return reader.string();
    case Form.strp:
      return sections.string('.debug_str', reader.unsigned(format.offsetSize));
    case Form.lineStrp:
      return sections.string('.debug_line_str', reader.unsigned(format.offsetSize));
    case Form.strx:
      return { table: 'strings', index: reader.uleb() };
    case Form.addrx:
      return { table: 'addresses', index: reader.uleb() };
    case Form.sdata:
      return narrowed(reader.longLeb(true));
    case Form.udata:
      return narrowed(reader.longLeb(false));
    case Form.refUdata:
    case Form.loclistx:
    case Form.rnglistx:
      return reader.uleb();
    case Form.refAddr:
      return reader.unsigned(format.version === 2 ? format.addressSize : format.offsetSize);
    case Form.secOffset:
      return reader.unsigned(format.offsetSize);
    case Form.flagPresent:
      return 1;
    case Form.indirect: {
      const actual = reader.uleb();
      if (actual !== Form.indirect) return readForm(reader, actual, format, sections);
    }
  }
  if (SUPPLEMENTARY_FORMS.includes(form))
    throw new UnsupportedError(`${reader.name} refers to a supplementary file, as dwz makes, which is not read`);
  throw new UnsupportedError(`${reader.name} uses the unknown form ${hex(form, 2)}`);
}

function narrowed(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const NO_STRINGS = { string: () => '' };

/** Faster than reading, above all for strings. */
export function skipForm(reader: Reader, form: number, format: Format): void {
  const size = form === Form.strp || form === Form.lineStrp ? format.offsetSize : FIXED_SIZES.get(form);
  if (size !== undefined) reader.skip(size);
  else if (form === Form.string) while (reader.u8() !== 0);
  else if (form !== Form.implicitConst) readForm(reader, form, format, NO_STRINGS);
}
