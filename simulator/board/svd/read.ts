/** Reads the peripherals of a CMSIS-SVD file, with arrays and clusters spread out into plain registers. */

import { readInputFile } from '../../support/files';
import { grouped } from '../../support/format';
import type { Access, Field, NamedValue, RegisterInfo } from '../device';
import { maskOf } from '../registers';
import { ELEMENT_COST, parseSvd, SVD_LIMITS, type SvdElement } from './elements';

export interface SvdField extends Field {
  /** As the file says, such as `oneToClear` and `clear`. */
  readonly onWrite?: string | undefined;
  readonly onRead?: string | undefined;
}

export interface SvdRegister extends RegisterInfo, Pick<SvdField, 'onWrite' | 'onRead'> {
  readonly fields?: readonly SvdField[];
  readonly reset?: number;
}

export interface Peripheral {
  readonly name: string;
  readonly description?: string | undefined;
  readonly base: number;
  /** The bytes that it answers for. */
  readonly size: number;
  readonly registers: readonly SvdRegister[];
}

/** What each level hands down to the registers in it. */
interface Defaults {
  readonly bits: number;
  readonly access: Access;
  readonly reset: bigint;
}

const ADDRESS_SPACE = 2 ** 32;

/** A vendor's file takes up to a second, and the language server asks for the board after every edit. */
let last: { readonly bytes: Uint8Array; readonly peripherals: readonly Peripheral[] } | undefined;

export function readSvd(file: string): readonly Peripheral[] {
  const bytes = readInputFile(file, SVD_LIMITS.size);
  if (last && Buffer.compare(bytes, last.bytes) === 0) return last.peripherals;
  const device = parseSvd(file, bytes);
  if (device.tag !== 'device')
    throw device.error(`this is no SVD file: it starts with <${device.tag}> and not <device>`);
  last = { bytes, peripherals: new Reader().peripheralsOf(device) };
  return last.peripherals;
}

class Reader {
  private items = 0;
  private peripherals = 0;

  peripheralsOf(device: SvdElement): Peripheral[] {
    const outer = defaultsIn(device, { bits: 32, access: 'read-write', reset: 0n });
    return device
      .require('peripherals')
      .all('peripheral')
      .flatMap((element) => {
        const prefix = element.find('prependToName')?.text ?? '';
        const lists = element.lineage.flatMap((each) => each.own('registers'));
        const registers = this.registersIn(lists, defaultsIn(element, outer), prefix, 0, 0).sort(
          (a, b) => a.offset - b.offset,
        );
        const blocks = element
          .all('addressBlock')
          .map((block) => Number(block.require('offset').number + block.require('size').number));
        const used = registers.reduce((end, { offset, size }) => Math.max(end, offset + size), 0);
        const extent = blocks.reduce((end, block) => Math.max(end, block), used);
        return this.copiesOf(element).map(({ name, shift }, place) => {
          if (++this.peripherals > SVD_LIMITS.peripherals)
            throw element.error(
              `the file has more than ${grouped(SVD_LIMITS.peripherals)} peripherals, which is the limit`,
            );
          const base = Number(element.require('baseAddress').number) + shift;
          if (base + used > ADDRESS_SPACE)
            throw element.require('baseAddress').error(`${name} reaches past 0xffffffff`);
          this.count(element, place > 0 ? registers.reduce((sum, { fields = [] }) => sum + 1 + fields.length, 0) : 0);
          const size = Math.min(ADDRESS_SPACE - base, extent);
          return { name, description: element.find('description')?.text, base, size, registers };
        });
      });
  }

  /** `lists` are an element's own and those that it derives from. An earlier one wins where names are the same. */
  private registersIn(
    lists: readonly SvdElement[],
    outer: Defaults,
    prefix: string,
    start: number,
    depth: number,
  ): SvdRegister[] {
    const seen = new Set<string>();
    const elements = lists.flatMap((list) => {
      list.spend(ELEMENT_COST * list.children.length);
      const fresh = list.children.filter(
        (each) => /^(register|cluster)$/.test(each.tag) && !seen.has(each.require('name').text),
      );
      for (const each of fresh) seen.add(each.require('name').text);
      return fresh;
    });
    return elements.flatMap((element) => {
      if (depth > SVD_LIMITS.nesting) throw element.error('this cluster holds one that derives from it');
      const defaults = defaultsIn(element, outer);
      const offset = start + Number(element.require('addressOffset').number);
      return this.copiesOf(element).flatMap(({ name, shift, index }) =>
        element.tag === 'cluster'
          ? this.registersIn(element.lineage, defaults, `${prefix}${name}.`, offset + shift, depth + 1)
          : this.wordsOf(element, defaults, prefix + name, offset + shift, index),
      );
    });
  }

  /** A register of more than 32 bits becomes one for each word. */
  private wordsOf(
    element: SvdElement,
    { bits, access, reset }: Defaults,
    name: string,
    offset: number,
    index: string,
  ): SvdRegister[] {
    if (bits < 1 || bits > 128)
      throw (element.find('size') ?? element).error(`${name} has ${bits} bits, and a register can have 1 to 128`);
    element.spend(name.length);
    const fields = (element.find('fields')?.all('field') ?? []).flatMap((field) => this.fieldsOf(field, access));
    const description = descriptionOf(element, index);
    return Array.from({ length: Math.ceil(bits / 32) }, (_, word) => {
      const size = Math.min(4, Math.ceil(bits / 8) - 4 * word);
      // Vendors give a register fewer bits than its fields need.
      const own = fields.flatMap((field) => {
        const [low, end] = [Math.max(0, field.low - 32 * word), Math.min(32, field.low + field.width - 32 * word)];
        return end > low ? { ...field, low, width: end - low } : [];
      });
      const onWrite = element.find('modifiedWriteValues')?.text;
      const acting = (own.length > 0 ? own : [{ low: 0, width: 32, onWrite }]).filter((each) =>
        (each.onWrite ?? onWrite)?.startsWith('one'),
      );
      return {
        name: word === 0 ? name : `${name}_${word}`,
        description,
        offset: offset + 4 * word,
        size: own.reduce((most, field) => Math.max(most, bytesToHold(field)), size),
        access,
        fields: own.sort((a, b) => a.low - b.low),
        actsOnOne: acting.reduce((all, each) => all | maskOf(each), 0),
        reset: Number(BigInt.asUintN(32, reset >> BigInt(32 * word))),
        onWrite,
        onRead: element.find('readAction')?.text,
      };
    });
  }

  private fieldsOf(element: SvdElement, access: Access): SvdField[] {
    const { low, width } = bitsOf(element);
    const lists = element.all('enumeratedValues');
    const readable = lists.find((list) => list.find('usage')?.text !== 'write') ?? lists.at(0);
    const values = readable
      ?.all('enumeratedValue')
      .flatMap(namedValue)
      .sort((a, b) => Number(a.mask === 0) - Number(b.mask === 0));
    this.count(element, values?.length ?? 0);
    return this.copiesOf(element).map(({ name, shift, index }) => ({
      name,
      description: descriptionOf(element, index),
      low: low + shift,
      width,
      access: accessIn(element) ?? access,
      values,
      onWrite: element.find('modifiedWriteValues')?.text,
      onRead: element.find('readAction')?.text,
    }));
  }

  /** One, or one for each place in an array. */
  private copiesOf(element: SvdElement): { name: string; index: string; shift: number }[] {
    const name = element.require('name').text;
    const dimension = name.includes('%s') ? element.require('dim') : undefined;
    const count = Number(dimension?.number ?? 1);
    this.count(dimension ?? element, count);
    if (!dimension) return [{ name, index: '', shift: 0 }];
    const step = Number(element.require('dimIncrement').number);
    const given = element.find('dimIndex')?.text ?? '0-';
    const [, first] = /^(\d{1,20}|[a-z])\s*-/i.exec(given) ?? [];
    const listed = given.split(',').map((each) => each.trim());
    if (!first && listed.length < count)
      throw element.require('dimIndex').error(`this lists ${listed.length} names for ${count} places`);
    return Array.from({ length: count }, (_, place) => {
      const index = first ? countOn(first, place) : listed[place];
      element.spend(name.length + index.length);
      return { name: name.replace('%s', index), index, shift: place * step };
    });
  }

  private count(element: SvdElement, more: number): void {
    this.items += more;
    if (this.items > SVD_LIMITS.items) {
      throw element.error(
        `the file has more than ${grouped(SVD_LIMITS.items)} registers, fields and values, which is the limit`,
      );
    }
  }
}

/** The index that is `places` after the first of a range such as `0-3` or `A-D`. */
function countOn(first: string, places: number): string {
  return /\d/.test(first) ? String(Number(first) + places) : String.fromCharCode(first.charCodeAt(0) + places);
}

function descriptionOf(element: SvdElement, index: string): string | undefined {
  const parts = element.find('description')?.text.split('%s');
  element.spend((parts?.length ?? 0) * (ELEMENT_COST + index.length));
  return parts?.join(index);
}

function bytesToHold({ low, width }: Field): number {
  if (low + width > 16) return 4;
  return low + width > 8 ? 2 : 1;
}

function defaultsIn(element: SvdElement, outer: Defaults): Defaults {
  return {
    bits: Number(element.find('size')?.number ?? outer.bits),
    access: accessIn(element) ?? outer.access,
    reset: element.find('resetValue')?.number ?? outer.reset,
  };
}

function accessIn(element: SvdElement): Access | undefined {
  const text = element.find('access')?.text.toLowerCase();
  if (!text) return undefined;
  return !text.includes('write') ? 'read-only' : text.includes('read') ? 'read-write' : 'write-only';
}

/** Its own way of giving its bits counts before that of a field which it derives from. */
function bitsOf(field: SvdElement): { low: number; width: number } {
  const element = field.lineage.find((each) =>
    ['bitRange', 'lsb', 'bitOffset'].some((tag) => each.own(tag).length > 0),
  );
  if (!element) throw field.error('this <field> has no <bitRange>, <bitOffset> or <lsb>');
  const [range] = element.own('bitRange');
  const numberIn = (tag: string): number => Number(field.require(tag).number);
  let [low, high] = [0, 0];
  if (range) {
    const ends = /^\[\s*(\d+)\s*(?::\s*(\d+)\s*)?\]$/.exec(range.text);
    if (!ends) throw range.error(`a <bitRange> is written as [7:0], and not as "${range.text.slice(0, 40)}"`);
    [high, low] = [Number(ends[1]), Number(ends[2] ?? ends[1])];
  } else if (element.own('lsb').length > 0) {
    [low, high] = [numberIn('lsb'), numberIn('msb')];
  } else {
    low = numberIn('bitOffset');
    high = low + Math.max(1, Number(field.find('bitWidth')?.number ?? 1)) - 1;
  }
  return { low: Math.min(low, high), width: Math.abs(high - low) + 1 };
}

function namedValue(element: SvdElement): NamedValue[] {
  const [name, description] = [element.find('name')?.text ?? '', element.find('description')?.text];
  if (/^(true|1)$/.test(element.find('isDefault')?.text ?? '')) return [{ name, description, value: 0, mask: 0 }];
  const given = element.find('value');
  const pattern = /^(?:#|0b)([01x]{1,32})$/i.exec(given?.text ?? '')?.[1];
  if (!pattern) return given ? [{ name, description, value: Number(BigInt.asUintN(32, given.number)), mask: -1 }] : [];
  const ignored = Number.parseInt(pattern.replace(/1/g, '0').replace(/x/gi, '1'), 2);
  return [{ name, description, value: Number.parseInt(pattern.replace(/x/gi, '0'), 2), mask: ~ignored }];
}
