/** Reads the text that says where a region is. */

import { addressOfBits } from '../../support/address';
import { InputError } from '../../support/errors';

export interface RegionRequest {
  readonly name: string;
  readonly where: string;
}

/** `file` tells apart functions of one name. */
export type NamePlace = { readonly kind: 'name'; readonly name: string; readonly file?: string };
export type AddressPlace = { readonly kind: 'address'; readonly address: number };
export type LinesPlace = {
  readonly kind: 'lines';
  readonly file: string;
  readonly first: number;
  readonly last: number;
};
export type Point = AddressPlace | LinesPlace | (NamePlace & { readonly offset: number });

export type Where =
  NamePlace | AddressPlace | LinesPlace | { readonly kind: 'span'; readonly from: Point; readonly to: Point };

export const MOST_REGIONS = 256;
const LONGEST_WHERE = 4096;
const NUMBER = /^(0x[\da-f]+|\d+)$/i;
/** The dots of `../`, and of `...` among parameters, divide nothing. */
const DIVIDER = /(?<=[^/\\.,(\s])\s*\.\.\s*/;

/** `NAME=WHERE`, or a `WHERE` that is its own name. */
export function parseRegion(text: string): RegionRequest {
  const [, name = text, where = text] = /^((?:(?!operator\W)[^=])*)=(.*)$/s.exec(text) ?? [];
  if (name.trim() === '' || where.trim() === '') {
    throw new InputError(`"${text}" is not a region. Give NAME=FUNCTION, NAME=FROM..TO or NAME=FILE:FIRST-LAST.`);
  }
  return { name: name.trim(), where: where.trim() };
}

export function parseWhere(text: string): Where {
  if (text.length > LONGEST_WHERE) throw new InputError(`its place has more than ${LONGEST_WHERE} characters`);
  const divider = DIVIDER.exec(text);
  if (!divider) return parsePlace(text);
  const from = parsePoint(text.slice(0, divider.index));
  const rest = text.slice(divider.index + divider[0].length);
  if (rest === '') throw new InputError('there is nothing after the two dots; give a symbol, an address or FILE:LINE');
  const isLineOfSameFile = from.kind === 'lines' && /^\d+$/.test(rest);
  return { kind: 'span', from, to: parsePoint(isLineOfSameFile ? `${from.file}:${rest}` : rest) };
}

/** `text` is a decimal or hexadecimal number. */
export function parseAddress(text: string): number {
  const bits = BigInt(text);
  if (bits >= 2n ** 64n) throw new InputError(`the address ${text} has more than 64 bits`);
  return addressOfBits(bits);
}

function parsePoint(text: string): Point {
  const [, base = text, offset = '0'] = /^(.*\S)\s*\+\s*(0x[\da-f]+|\d+)$/is.exec(text) ?? [];
  const place = parsePlace(base);
  if (place.kind === 'name') return { ...place, offset: Number(offset) };
  if (place.kind === 'address') return { ...place, address: place.address + Number(offset) };
  if (base !== text || place.first !== place.last) throw new InputError(`each end is one line, and "${text}" is not`);
  return place;
}

function parsePlace(text: string): NamePlace | AddressPlace | LinesPlace {
  if (NUMBER.test(text)) return { kind: 'address', address: parseAddress(text) };
  const lines = /^(.+):(\d+)(?:-(\d+))?$/s.exec(text);
  if (lines) {
    const [first, last] = [Number(lines[2]), Number(lines[3] ?? lines[2])];
    if (first < 1) throw new InputError('lines count from 1');
    if (last < first) throw new InputError(`line ${last} comes before line ${first}`);
    return { kind: 'lines', file: lines[1], first, last };
  }
  const [, file, name = text] = /^(.+\.\w+):([^:].*)$/s.exec(text) ?? [];
  return { kind: 'name', name, file };
}
