/** Range lists and location lists, in the formats of DWARF 4 and DWARF 5 (sections 2.6.2 and 2.17.3). */

import { wrapAddress } from '../../support/address';
import { OBJECT_SIZE } from '../allowance';
import type { AddressRange } from '../image';
import { MalformedError, type Reader } from '../reader';
import { At } from './constants';
import type { Unit } from './unit';

/** The kinds of entry in a range list. A location list has one more, `default`, and numbers the later ones up by one. */
const Kind = {
  end: 0,
  baseIndex: 1,
  indexIndex: 2,
  indexLength: 3,
  offsetPair: 4,
  base: 5,
  startEnd: 6,
  startLength: 7,
} as const;
const DEFAULT_LOCATION = 5;
const GNU_VIEW_PAIR = 9;
const EVERYWHERE: AddressRange = { address: 0, end: Infinity };

export function readRangeList(unit: Unit, value: number, isIndex: boolean): AddressRange[] {
  const { sections } = unit.info;
  const isOld = unit.format.version < 5;
  const reader = isOld
    ? sections.reader('.debug_ranges', value)
    : open(unit, '.debug_rnglists', At.rnglists_base, value, isIndex);
  const start = reader.position;
  sections.allowance.spend(OBJECT_SIZE, reader.name);
  try {
    return [...(isOld ? oldEntries(unit, reader) : entries(unit, reader, false))];
  } finally {
    // A range takes at least three bytes. A list that turns out to be damaged has taken its time too.
    sections.allowance.spend((OBJECT_SIZE * (reader.position - start)) / 3, reader.name);
  }
}

/** The expression that holds at `pc`, if any. */
export function readLocationList(unit: Unit, value: number, isIndex: boolean, pc: number): Uint8Array | undefined {
  const isOld = unit.format.version < 5;
  const reader = isOld
    ? unit.info.sections.reader('.debug_loc', value)
    : open(unit, '.debug_loclists', At.loclists_base, value, isIndex);
  let fallback: Uint8Array | undefined;
  for (const range of isOld ? oldEntries(unit, reader) : entries(unit, reader, true)) {
    const expression = reader.take(isOld ? reader.u16() : reader.uleb());
    if (range === EVERYWHERE) fallback = expression;
    else if (pc >= range.address && pc < range.end) return expression;
  }
  return fallback;
}

function open(unit: Unit, section: string, baseAttribute: number, value: number, isIndex: boolean): Reader {
  if (!isIndex) return unit.info.sections.reader(section, value);
  const { offsetSize } = unit.format;
  const base = unit.base(baseAttribute);
  const offset = unit.info.sections.reader(section, base + offsetSize * value).unsigned(offsetSize);
  return unit.info.sections.reader(section, base + offset);
}

function* oldEntries(unit: Unit, reader: Reader): Generator<AddressRange> {
  const { addressSize } = unit.format;
  let base = unit.root.number(At.low_pc) ?? 0;
  for (;;) {
    const [start, end] = [reader.address(addressSize), reader.address(addressSize)];
    if (start === 0 && end === 0) return;
    if (start === wrapAddress(-1, 8 * addressSize)) base = end;
    else yield { address: base + start, end: base + end };
  }
}

function* entries(unit: Unit, reader: Reader, areLocations: boolean): Generator<AddressRange> {
  const direct = (): number => reader.address(unit.format.addressSize);
  const indexed = (): number => unit.addressAt(reader.uleb());
  const withLength = (address: number): AddressRange => ({ address, end: address + reader.uleb() });
  let base = unit.root.number(At.low_pc) ?? 0;
  for (let code = reader.u8(); code !== Kind.end; code = reader.u8()) {
    const kind = areLocations && code > DEFAULT_LOCATION ? code - 1 : code;
    if (areLocations && code === DEFAULT_LOCATION) yield EVERYWHERE;
    else if (areLocations && code === GNU_VIEW_PAIR) withLength(reader.uleb());
    else if (kind === Kind.baseIndex) base = indexed();
    else if (kind === Kind.base) base = direct();
    else if (kind === Kind.indexIndex) yield { address: indexed(), end: indexed() };
    else if (kind === Kind.indexLength) yield withLength(indexed());
    else if (kind === Kind.offsetPair) yield { address: base + reader.uleb(), end: base + reader.uleb() };
    else if (kind === Kind.startEnd) yield { address: direct(), end: direct() };
    else if (kind === Kind.startLength) yield withLength(direct());
    else throw new MalformedError(`${reader.name} has an entry of the unknown kind ${code}`);
  }
}
