/** A value of the program being debugged: a type and a place, which is read only when the contents are wanted. */

import { evaluateNumber, FIRST_FLOAT, type Piece } from '../../firmware/dwarf/expression';
import { addressOfBits, wrapAddress } from '../../support/address';
import { bytesOf, integerOf } from '../../support/bytes';
import { InputError } from '../../support/errors';
import type { Debugger } from '../debugger';
import { type PhysicalFrame, presentFrame, savedSlot, surroundingsOf } from '../stack/physical-frame';
import type { View } from '../view';
import { type ArrayType, type Member, nameOf, type PointerType, type StructureType, type Type } from './types';

/** Positions count bits from the start of the storage. */
export interface Storage {
  /** If it is memory. */
  readonly address?: number;
  /** What its address, and any that it holds, mean. */
  readonly view?: View;
  /** Gives nothing if any of the bits has been optimised out. */
  read(position: number, bits: number): bigint | undefined;
  write(position: number, bits: number, value: bigint): void;
}

export interface Value {
  readonly type: Type;
  readonly storage: Storage;
  readonly position: number;
  /** For a bit field. */
  readonly bits?: number;
  /** It is better shown in hexadecimal, as a register is. */
  readonly prefersHex?: boolean;
}

export const OPTIMIZED_OUT = '<optimized out>';

function bitField(whole: bigint, position: number, bits: number): bigint {
  return BigInt.asUintN(bits, position === 0 ? whole : whole >> BigInt(position));
}

export function withBits(whole: bigint, position: number, bits: number, value: bigint): bigint {
  const mask = BigInt.asUintN(bits, -1n) << BigInt(position);
  return (whole & ~mask) | ((value << BigInt(position)) & mask);
}

class MemoryStorage implements Storage {
  constructor(
    private readonly session: Debugger,
    readonly view: View,
    readonly address: number,
  ) {}

  read(position: number, bits: number): bigint {
    return bitField(this.covering(position, bits), position & 7, bits);
  }

  write(position: number, bits: number, value: bigint): void {
    const whole = withBits(this.covering(position, bits), position & 7, bits, value);
    this.session.write(this.addressAt(position), bytesOf(whole, sizeCovering(position, bits)), this.view);
  }

  private addressAt(position: number): number {
    return wrapAddress(this.address + Math.floor(position / 8), this.view.xlen);
  }

  /** The bytes that hold these bits. */
  private covering(position: number, bits: number): bigint {
    const start = this.addressAt(position);
    const size = sizeCovering(position, bits);
    return this.view.readUnpaged(start, size) ?? integerOf(this.session.read(start, size, this.view));
  }
}

function sizeCovering(position: number, bits: number): number {
  return Math.ceil(((position & 7) + bits) / 8);
}

class TemporaryStorage implements Storage {
  constructor(private readonly whole: bigint) {}

  read(position: number, bits: number): bigint {
    return bitField(this.whole, position, bits);
  }

  write(): never {
    throw new InputError('this is not something that can be assigned to');
  }
}

/** Storage for an integer that is read and written as a whole. Without `set` it is read-only. */
export function wholeStorage(get: () => bigint | undefined, set: ((value: bigint) => void) | string): Storage {
  return {
    read(position, bits) {
      const whole = get();
      return whole === undefined ? undefined : bitField(whole, position, bits);
    },
    write(position, bits, value) {
      if (typeof set === 'string') throw new InputError(set);
      set(withBits(get() ?? 0n, position, bits, value));
    },
  };
}

export function registerStorage(session: Debugger, frame: PhysicalFrame, number: number): Storage {
  const { view } = frame;
  const slot = frame.registers[number];
  const home = slot?.home;
  if (!home)
    return wholeStorage(() => slot?.bits, 'this register is not saved anywhere in this frame, so it cannot be changed');
  if ('address' in home) {
    const { address, size } = home;
    return wholeStorage(
      () => savedSlot(view, number, address, size)?.bits,
      (value) => session.write(address, bytesOf(value, size), view),
    );
  }
  return wholeStorage(
    () => view.readRegister(home.register),
    (value) => session.writeRegister(home.register, value, view.hartId),
  );
}

/** The storage that a location description gives. */
export function piecesStorage(session: Debugger, frame: PhysicalFrame, pieces: readonly Piece[]): Storage {
  const parts = pieces.map(({ place, bits, skip }) => {
    if (place.kind === 'memory') return { storage: new MemoryStorage(session, frame.view, place.address), bits, skip };
    if (place.kind === 'register') return { storage: registerStorage(session, frame, place.number), bits, skip };
    const known = place.kind === 'value' ? place.value : undefined;
    return {
      storage: wholeStorage(() => known, 'this value has no place in the optimised program, so it cannot be changed'),
      bits,
      skip,
    };
  });
  const [only] = pieces;
  if (only.bits === Infinity && pieces.length === 1) {
    if (only.place.kind !== 'register' || only.place.number >= FIRST_FLOAT) return parts[0].storage;
    // A value that is wider than its register goes on in the next.
    parts[0].bits = frame.view.xlen;
    parts.push({ storage: registerStorage(session, frame, only.place.number + 1), bits: frame.view.xlen, skip: 0 });
  }
  /** The parts that hold some of these bits, each with where they are in it and in the result. */
  const overlapping = (
    position: number,
    bits: number,
  ): { storage: Storage; from: number; count: number; to: number }[] => {
    let start = 0;
    return parts.flatMap((part) => {
      const [low, high] = [Math.max(position, start), Math.min(position + bits, start + part.bits)];
      const from = part.skip + low - start;
      start += part.bits;
      return low < high ? { storage: part.storage, from, count: high - low, to: low - position } : [];
    });
  };
  return {
    read(position, bits) {
      const [first] = parts;
      if (bits > 0 && position >= 0 && position + bits <= first.bits)
        return first.storage.read(first.skip + position, bits);
      let [result, found] = [0n, 0];
      for (const { storage, from, count, to } of overlapping(position, bits)) {
        const part = storage.read(from, count);
        if (part === undefined) return undefined;
        result |= part << BigInt(to);
        found += count;
      }
      return found === bits ? result : undefined;
    },
    write(position, bits, value) {
      for (const { storage, from, count, to } of overlapping(position, bits))
        storage.write(from, count, value >> BigInt(to));
    },
  };
}

export function valueAt(session: Debugger, type: Type, address: number, view = session.view): Value {
  return { type, storage: new MemoryStorage(session, view, wrapAddress(address, view.xlen)), position: 0 };
}

/** A value that is the result of a computation. */
export function temporary(type: Type, bits: bigint): Value {
  return { type, storage: new TemporaryStorage(bits), position: 0 };
}

export function addressOf({ storage, position, bits }: Value): number | undefined {
  const { address, view } = storage;
  return address === undefined || !view || bits !== undefined
    ? undefined
    : wrapAddress(address + Math.floor(position / 8), view.xlen);
}

/** The bits of a scalar, with the sign of a signed integer. */
export function bitsOf({ type, storage, position, bits = 8 * type.size }: Value): bigint | undefined {
  const raw = storage.read(position, bits);
  return raw !== undefined && type.kind === 'integer' && type.signed ? BigInt.asIntN(bits, raw) : raw;
}

export function knownBitsOf(value: Value): bigint {
  const bits = bitsOf(value);
  if (bits === undefined) throw new InputError('the value has been optimized out');
  return bits;
}

export function elementOf(array: Value, { element }: ArrayType, index: number): Value {
  return { type: element, storage: array.storage, position: array.position + 8 * element.size * index };
}

export function targetOf(session: Debugger, pointer: Value, type: PointerType): Value {
  return valueAt(session, type.target(), addressOfBits(knownBitsOf(pointer)), pointer.storage.view);
}

/** What a C++ reference refers to, or any other value itself. */
export function withoutReference(session: Debugger, value: Value): Value {
  return value.type.kind === 'pointer' && value.type.isReference ? targetOf(session, value, value.type) : value;
}

export function memberOf(session: Debugger, whole: Value, { type, offset, bits }: Member): Value {
  if (typeof offset === 'number') {
    return {
      type,
      storage: whole.storage,
      position: whole.position + 8 * offset + (bits?.offset ?? 0),
      bits: bits?.size,
    };
  }
  const base = addressOf(whole);
  const { view = session.view } = whole.storage;
  const address =
    base === undefined
      ? undefined
      : evaluateNumber(offset, undefined, surroundingsOf({ ...presentFrame(session), view }), base);
  if (address === undefined) throw new InputError(`cannot find the base class ${nameOf(type)}`);
  return valueAt(session, type, address, view);
}

const DEEPEST_BASE = 16;
/** In one search. A structure that is its own base twice over would otherwise double the work at each level. */
const MOST_BASES = 1000;

/** Looks in anonymous members and base classes too. */
export function memberNamed(session: Debugger, whole: Value, name: string): Value | undefined {
  const membersOf = boundedMembers();
  const search = (value: Value, depth: number): Value | undefined => {
    const members = membersOf(value.type, depth);
    const own = members.find((member) => member.name === name);
    if (own) return memberOf(session, value, own);
    for (const member of members.filter(({ isBase, name: its }) => isBase || its === undefined)) {
      const found = search(memberOf(session, value, member), depth + 1);
      if (found) return found;
    }
    return undefined;
  };
  return search(whole, 0);
}

export function memberNamesOf(whole: Type): string[] {
  const membersOf = boundedMembers();
  const namesIn = (type: Type, depth: number): string[] =>
    membersOf(type, depth).flatMap(({ name, isBase, type: inner }) =>
      isBase || name === undefined ? namesIn(inner, depth + 1) : name,
    );
  return [...namesIn(whole, 0), ...classesOf(whole).flatMap(({ type }) => type.staticNames?.() ?? [])];
}

/** A class and then its bases at any depth, each with the bases that lead to it. */
export function classesOf(whole: Type): { type: StructureType; path: Member[] }[] {
  const membersOf = boundedMembers();
  const visit = (type: Type, path: Member[]): { type: StructureType; path: Member[] }[] => {
    if (type.kind !== 'structure') return [];
    const bases = membersOf(type, path.length).filter(({ isBase }) => isBase);
    return [{ type, path }, ...bases.flatMap((base) => visit(base.type, [...path, base]))];
  };
  return visit(whole, []);
}

/** Gives the members of structures for one search, and none once that has gone too far. */
function boundedMembers(): (type: Type, depth: number) => readonly Member[] {
  let opened = 0;
  return (type, depth) => {
    if (type.kind !== 'structure' || depth >= DEEPEST_BASE || ++opened > MOST_BASES) return [];
    return type.members() ?? [];
  };
}
