/** What a name means in a frame, by the scope rules of C and C++, and failing those by the symbol table. */

import { At, Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { entryAddress } from '../../firmware/dwarf/functions';
import type { Firmware } from '../../firmware/firmware';
import { FLOAT_NAMES } from '../../isa/register-names';
import { bitsOfAddress } from '../../support/address';
import type { Frame } from '../stack/call-stack';
import { constantOf, isType, readType } from '../values/dwarf-types';
import { REGISTER_NAMES, registerValue } from '../values/registers';
import { arrayOf, BOOL, builtInType, CODE, pointerTo, type Type, UNSIGNED, VOID, wordType } from '../values/types';
import { bitsOf, memberNamed, memberNamesOf, targetOf, temporary, type Value, valueAt } from '../values/value';
import { declaredIn, isDefinition, isDiscarded, isVariable, localsOf, variableValue } from '../values/variables';

function constantNamed(name: string, xlen: number): Value | undefined {
  if (name === 'true' || name === 'false') return temporary(BOOL, BigInt(name === 'true'));
  if (name !== 'NULL' && name !== 'nullptr') return undefined;
  return temporary(
    pointerTo(() => VOID, xlen / 8),
    0n,
  );
}

/** The frame's own comes first. */
function imagesOf({ program, stack }: Frame): Firmware[] {
  return [...new Set([program, ...stack.session.machine.programs])];
}

export function findValue(frame: Frame, name: string): Value | undefined {
  const { session } = frame.stack;
  const isValue = (entry: Entry): boolean =>
    isDefinition(entry) || (entry.tag === Tag.subprogram && entry.ranges.length > 0);
  const local = scopedEntries(frame).findLast((entry) => entry.name === name && (isValue(entry) || isDiscarded(entry)));
  if (local) return valueOfEntry(frame, local);
  const self = thisObject(frame);
  const member = self && memberNamed(session, self, name);
  if (member) return member;
  const constant = constantNamed(name, frame.physical.view.xlen);
  // Assembly has no names but its symbols, and there `a0` means the register.
  const register = frame.outermost?.has(At.frame_base) ? undefined : registerValue(frame, name);
  if (constant ?? register) return constant ?? register;
  const global = findGlobal(frame, name, isValue);
  return global ? valueOfEntry(frame, global) : symbolValue(frame, name);
}

/** Why `findValue` has found nothing. */
export function whyUnknown(frame: Frame, name: string): string {
  if (findGlobal(frame, name, isDiscarded)) return `"${name}" is not in the program: the linker discarded it`;
  return `there is no "${name}" here`;
}

export function findType(frame: Frame, name: string, isTagged: boolean): Type | undefined {
  const isWanted = (entry: Entry): boolean => isType(entry) && !(isTagged && entry.tag === Tag.typedef);
  const local = scopedEntries(frame).findLast(
    (entry) => entry.name === name && (isWanted(entry) || (!isTagged && isVariable(entry))),
  );
  if (local) return isType(local) ? readType(local) : undefined;
  const entry = findGlobal(frame, name, (each) => isWanted(each) || (!isTagged && isDefinition(each)));
  return entry && isType(entry) ? readType(entry) : undefined;
}

/** For completion. */
export function namesInScope(frame: Frame): string[] {
  const { program } = frame;
  const self = thisObject(frame);
  const unit = frame.entry?.unit;
  return [
    ...localsOf(frame).flatMap(({ name }) => name ?? []),
    ...(self ? memberNamesOf(self.type) : []),
    ...(unit ? unit.info.namesIn(unit).keys() : []),
    ...program.symbols.all.map(({ name }) => name).filter((name) => /^(?!_[ZR])\w+$/.test(name)),
  ];
}

export function registerNames({ stack }: Frame): string[] {
  const { csrs, hart } = stack.session.machine.system;
  const named = [...csrs.all, ...hart.isa.customRegisters.map(({ file }) => file)];
  return [...new Set([...REGISTER_NAMES, ...(hart.isa.floats ? FLOAT_NAMES : []), ...named.map(({ name }) => name)])];
}

/** From the outermost scope in, with the enumerators of local enumerations. */
function scopedEntries({ entry, blocks }: Frame): Entry[] {
  const declared = entry ? [entry, ...blocks].flatMap(declaredIn) : [];
  return declared.flatMap((each) => (each.tag === Tag.enumeration_type ? [each, ...each.children] : each));
}

function thisObject(frame: Frame): Value | undefined {
  const parameter = localsOf(frame).find(({ name }) => name === 'this' || name === '__closure');
  const pointer = parameter && variableValue(frame, parameter);
  return pointer?.type.kind === 'pointer' && bitsOf(pointer) !== undefined
    ? targetOf(frame.stack.session, pointer, pointer.type)
    : undefined;
}

/** Tries the namespaces and classes around the frame's function, from the inside out. */
function findGlobal(frame: Frame, name: string, isWanted: (entry: Entry) => boolean): Entry | undefined {
  const { entry } = frame;
  const around = name.startsWith('::')
    ? []
    : (entry?.qualifiedName?.replaceAll('(anonymous namespace)::', '').split('::').slice(0, -1) ?? []);
  for (let length = around.length; length >= 0; length--) {
    const qualified = [...around.slice(0, length), name.replace(/^::/, '')].join('::');
    for (const { debugInfo } of imagesOf(frame)) {
      const found = debugInfo.find(qualified, entry?.unit, isWanted);
      if (found) return found;
    }
  }
  return undefined;
}

function valueOfEntry(frame: Frame, entry: Entry): Value {
  if (entry.tag === Tag.subprogram) return valueAt(frame.stack.session, readType(entry), entryAddress(entry));
  return entry.tag === Tag.enumerator
    ? temporary(readType(entry.parent as Entry), constantOf(entry))
    : variableValue(frame, entry);
}

/** With no type to go by, an object is an unsigned integer of its size, or else bytes. One with no size is a word. */
function symbolValue(frame: Frame, name: string): Value | undefined {
  const {
    stack: { session },
    outermost,
  } = frame;
  const { xlen } = session.machine;
  const symbol = imagesOf(frame)
    .map(({ symbols }) => symbols.named(name))
    .find(Boolean);
  if (!symbol) return undefined;
  const { kind, size, address } = symbol;
  // C takes the address of such a symbol, and assembly its value.
  if (symbol.isAbsolute && kind === 'data' && !outermost?.has(At.frame_base))
    return temporary(wordType(xlen, false), bitsOfAddress(address));
  const integer = size === 0 ? UNSIGNED : builtInType([`uint${8 * size}_t`], xlen);
  return valueAt(
    session,
    kind === 'data' ? (integer ?? arrayOf(builtInType(['uint8_t'], xlen) as Type, size)) : CODE,
    address,
  );
}
