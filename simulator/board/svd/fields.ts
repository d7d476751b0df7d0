/** Reads the fields of an SVD file's register, and the names of their values. */

import type { NamedValue } from '../device';
import type { Spreader } from './arrays';
import type { SvdElement } from './elements';
import type { Rules, SvdField } from './model';
import { rulesIn, writeConstraintIn } from './properties';

/** `room` is the number of bits that the register can have. */
export function fieldsIn(register: SvdElement, outer: Rules, room: number, spreader: Spreader): SvdField[] {
  // Some vendors leave out the <fields> around them.
  const elements = [...register.all('fields'), register].flatMap((list) => list.all('field'));
  return elements.flatMap((element) => element.unlessFlawed(() => fieldsOf(element, outer, room, spreader)) ?? []);
}

function fieldsOf(element: SvdElement, outer: Rules, room: number, spreader: Spreader): SvdField[] {
  const { low, width } = bitsOf(element);
  const copies = spreader.copiesOf(element);
  const high = low + copies[copies.length - 1].shift + width - 1;
  const reason = `bit ${high} is past the end of the register`;
  if (low >= room) throw element.flaw(reason);
  if (high >= room) element.warn(reason, `the <field> ends at bit ${room - 1}`);
  const lists = element
    .all('enumeratedValues')
    .flatMap((list) => list.unlessFlawed(() => namedValuesIn(list, width, spreader)) ?? []);
  const valuesFor = (usage: string): NamedValue[] | undefined => {
    const fitting = lists.filter((list) => list.usage.includes(usage));
    // The name for all other values comes last.
    const values = fitting.flatMap((list) => list.values).sort((a, b) => Number(a.mask === 0) - Number(b.mask === 0));
    return fitting.length > 0 ? values : undefined;
  };
  const shared = {
    ...rulesIn(element, outer),
    width,
    values: valuesFor('read'),
    writeValues: lists.some(({ usage }) => usage !== 'read-write') ? valuesFor('write') : undefined,
    constraint: writeConstraintIn(element),
  };
  return copies.map(({ name, description, shift }) => ({ ...shared, name, description, low: low + shift }));
}

/** Its own way of giving its bits counts before that of a field which it derives from. */
function bitsOf(field: SvdElement): { low: number; width: number } {
  const element = field.lineage.find((each) =>
    ['bitRange', 'lsb', 'bitOffset'].some((tag) => each.own(tag).length > 0),
  );
  if (!element) throw field.flaw('this <field> has no <bitRange>, <bitOffset> or <lsb>');
  const range = element.own('bitRange').at(-1);
  const numberIn = (tag: string): number => Number(field.require(tag).number);
  let [low, high] = [0, 0];
  if (range) {
    const ends = /^\[\s*(\d{1,9})\s*(?::\s*(\d{1,9})\s*)?\]$/.exec(range.text);
    if (!ends) throw range.flaw(`a <bitRange> is written as [7:0], and not as ${range.quoted}`);
    [high, low] = [Number(ends[1]), Number(ends[2] ?? ends[1])];
  } else if (element.own('lsb').length > 0) {
    [low, high] = [numberIn('lsb'), numberIn('msb')];
  } else {
    const width = field.find('bitWidth');
    if (width?.number === 0n) width.warn('<bitWidth> must be 1 or more', 'it is taken as 1');
    low = numberIn('bitOffset');
    high = low + Math.max(1, Number(width?.number ?? 1)) - 1;
  }
  return { low: Math.min(low, high), width: Math.abs(high - low) + 1 };
}

function namedValuesIn(list: SvdElement, width: number, spreader: Spreader): { usage: string; values: NamedValue[] } {
  const usage = list.find('usage');
  if (usage && !/^(read|write|read-write)$/i.test(usage.text))
    throw usage.flaw(`<usage> must be read, write or read-write, and not ${usage.quoted}`);
  const elements = list.all('enumeratedValue');
  spreader.count(list, elements.length);
  return {
    usage: usage?.text.toLowerCase() ?? 'read-write',
    values: elements.flatMap((element) => element.unlessFlawed(() => namedValue(element, width)) ?? []),
  };
}

/** An `x` in a binary number stands for either digit. */
function namedValue(element: SvdElement, width: number): NamedValue {
  const [name, description] = [element.find('name')?.text ?? '', element.find('description')?.text];
  if (element.find('isDefault')?.isTrue) return { name, description, value: 0, mask: 0 };
  const given = element.require('value');
  const pattern = /^(?:#|0b)([01x]{1,32})$/i.exec(given.text)?.[1] ?? '';
  const value = pattern ? Number.parseInt(pattern.replace(/x/gi, '0'), 2) : Number(given.number);
  if (value >= 2 ** Math.min(width, 32)) throw given.flaw(`the <value> ${given.quoted} does not fit in its field`);
  const ignored = Number.parseInt(`0${pattern.replace(/1/g, '0').replace(/x/gi, '1')}`, 2);
  return { name, description, value, mask: ~ignored };
}
