/** What an SVD file says of a register or a field besides its place: size, access, reset value and side effects. */

import { hex } from '../../support/format';
import { nearestName } from '../../support/nearest';
import type { Access } from '../device';
import { parseNumber, type SvdElement } from './elements';
import { READ_ACTIONS, type Rules, WRITE_RULES, type WriteConstraint } from './model';

/** What each level hands down to the registers in it. */
export interface Defaults {
  readonly bits: number;
  readonly rules: Rules;
  readonly reset: bigint;
  /** The bits whose reset value is defined. */
  readonly resetMask: bigint;
}

export const DEVICE_DEFAULTS: Defaults = { bits: 32, rules: { access: 'read-write' }, reset: 0n, resetMask: -1n };

/** The spellings of `<access>` that have one meaning, with only their letters. */
const ACCESSES: readonly [RegExp, Access][] = [
  [/^(read(only)?|ro?)$/, 'read-only'],
  [/^(write(only|once)?|wo?)$/, 'write-only'],
  [/^(read(or|and)?write(once)?|writeread|rw)$/, 'read-write'],
];

export function defaultsIn(element: SvdElement, outer: Defaults): Defaults {
  const [size, reset, resetMask] = ['size', 'resetValue', 'resetMask'].map((tag) => element.find(tag));
  // The wrong size would give a register the bytes of its neighbours.
  const bits = element.tag === 'register' ? size?.number : size?.unlessFlawed(() => size.number);
  return {
    bits: Number(bits ?? outer.bits),
    rules: rulesIn(element, outer.rules),
    reset: reset ? resetValueOf(reset) : outer.reset,
    resetMask: resetMask?.unlessFlawed(() => resetMask.number) ?? outer.resetMask,
  };
}

export function rulesIn(element: SvdElement, outer: Rules): Rules {
  const access = element.find('access');
  const rules = { ...outer, ...(access && accessOf(access, outer)) };
  return {
    ...rules,
    onWrite: choiceIn(element.find('modifiedWriteValues'), WRITE_RULES) ?? rules.onWrite,
    onRead: choiceIn(element.find('readAction'), READ_ACTIONS) ?? rules.onRead,
  };
}

export function writeConstraintIn(element: SvdElement): WriteConstraint | undefined {
  const given = element.find('writeConstraint');
  return given?.unlessFlawed(() => {
    if (given.find('writeAsRead')?.isTrue) return 'asRead';
    if (given.find('useEnumeratedValues')?.isTrue) return 'named';
    const range = given.find('range');
    return range && { least: Number(range.require('minimum').number), most: Number(range.require('maximum').number) };
  });
}

/** Vendors write `0xX2` for digits that vary, and `0x92/0x91` for chips that differ. */
function resetValueOf(element: SvdElement): bigint {
  const { text } = element;
  const exact = parseNumber(text);
  if (exact !== undefined) return exact;
  const [, radix, digits] = /^(0x|0b|#)([\dx_a-f]+)(?: ?\/.*)?$/i.exec(text) ?? [];
  const value = (radix ? parseNumber(radix + digits.replace(/x/gi, '0').replaceAll('_', '')) : undefined) ?? 0n;
  const outcome = /^[\dxa-f]*x[\dxa-f]*$/i.test(digits ?? '')
    ? 'each X is taken as 0'
    : `it is taken as ${hex(value, 1)}`;
  element.warn(`<resetValue> must be a number, and not ${element.quoted}`, outcome);
  return value;
}

/** Vendors also write prose here, such as "Read or Write 1 to Clear". */
function accessOf(element: SvdElement, outer: Rules): Rules {
  const letters = element.text.toLowerCase().replace(/[^a-z\d]/g, '');
  const known = ACCESSES.find(([spelling]) => spelling.test(letters))?.[1];
  if (known) return { access: known, isWrittenOnce: letters.endsWith('once') };
  const [reads, writes] = [letters.includes('read'), letters.includes('write')];
  const access = writes ? (reads ? 'read-write' : 'write-only') : reads ? 'read-only' : outer.access;
  const clears = writes && letters.includes('1toclear');
  element.warn(
    `there is no <access> ${element.quoted}`,
    `it is taken as ${access}${clears ? ', where a 1 clears' : ''}`,
  );
  return { access, ...(clears && { onWrite: 'oneToClear' }) };
}

function choiceIn<Choice extends string>(
  element: SvdElement | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  return element?.unlessFlawed(() => {
    const text = element.text.toLowerCase();
    const choice = choices.find((each) => each.toLowerCase() === text);
    if (choice) return choice;
    const meant = nearestName(element.text.slice(0, 40), choices);
    throw element.flaw(`there is no <${element.tag}> ${element.quoted}${meant ? ` (did you mean "${meant}"?)` : ''}`);
  });
}
