/** Declares a device's registers and their fields once, for the bus and for the user. */

import type { Clock } from './clock';
import type { Access, DeviceRegister, Field, RegisterInfo } from './device';

/** A bit, or the highest and the lowest; what it means; and the names of its values from 0 on. */
export type FieldSpec = readonly [
  bits: number | readonly [number, number],
  description: string,
  values?: readonly string[],
];

export interface RegisterSpec {
  readonly offset: number;
  readonly description: string;
  readonly size?: number;
  readonly reset?: number;
  readonly access?: Access;
  /** Only their bits are kept of what is written. */
  readonly fields?: Readonly<Record<string, FieldSpec>>;
  /** Flags that a written 1 clears. */
  readonly actsOnOne?: number;
  /** By default, a read gives what is kept. */
  readonly read?: (kept: number) => number;
  readonly afterRead?: () => void;
  /** In place of keeping the value. */
  readonly write?: (value: number) => void;
  /** `read` depends on the state alone, and not on the time. That goes without saying for a register with no `read`. */
  readonly isSteady?: boolean;
  /** As in `DeviceRegister`, for a register that follows the time or has an `afterRead`. */
  readonly steadyUntil?: () => number;
  readonly cyclesPerCount?: () => number | undefined;
}

/** The `steadyUntil` of a register that time does not change, and whose reads have no side effect. */
export const forever = (): number => Infinity;

export function maskOf({ low, width }: Pick<Field, 'low' | 'width'>): number {
  return ((-1 >>> (32 - width)) << low) >>> 0;
}

export function bitsIn(value: number, high: number, low = high): number {
  return (value >>> low) & (-1 >>> (31 - high + low));
}

export function fieldsOf(specs: RegisterSpec['fields']): Field[] | undefined {
  return (
    specs &&
    Object.entries(specs).map(([name, [bits, description, names]]) => {
      const [high, low] = typeof bits === 'number' ? [bits, bits] : bits;
      const values = names?.map((each, value) => ({ name: each, value, mask: -1 }));
      return { name, description, low, width: high - low + 1, values };
    })
  );
}

const bitFields = new Map<string, Readonly<Record<string, FieldSpec>>>();

/** One field for each bit, as `pin0`, `pin1` and so on. `first` is the number of bit 0, and bits below `from` get none. */
export function eachBit(prefix: string, count: number, first = 0, from = 0): Readonly<Record<string, FieldSpec>> {
  const key = [prefix, count, first, from].join();
  const bits = bitFields.has(key) ? [] : Array.from({ length: count - from }, (_, index) => from + index);
  const fields = bitFields.get(key) ?? Object.fromEntries(bits.map((bit) => [`${prefix}${first + bit}`, [bit, '']]));
  bitFields.set(key, fields);
  return fields;
}

/** Many registers have the same fields, and a sweep makes the same devices thousands of times. */
const layouts = new WeakMap<object, { readonly fields: Field[] | undefined; readonly mask: number }>();

function layoutOf(specs: RegisterSpec['fields']): { readonly fields?: Field[] | undefined; readonly mask: number } {
  if (!specs) return { mask: -1 };
  let layout = layouts.get(specs);
  if (!layout) {
    const fields = fieldsOf(specs) ?? [];
    layout = { fields, mask: fields.reduce((all, field) => all | maskOf(field), 0) };
    layouts.set(specs, layout);
  }
  return layout;
}

/** What the user is shown of a register, for a device that keeps its values itself. */
export function describeRegister(name: string, spec: RegisterSpec): RegisterInfo {
  const { offset, description, size = 4, access, actsOnOne } = spec;
  return { name, description, offset, size, access, fields: layoutOf(spec.fields).fields, actsOnOne };
}

/** `kept` holds each register's value by its name. `afterWrite` follows every write. */
export function declareRegisters<Name extends string>(
  specs: Readonly<Record<Name, RegisterSpec>>,
  afterWrite: () => void = () => {},
): { kept: Record<Name, number>; registers: DeviceRegister[] } {
  const names = Object.keys(specs) as Name[];
  // V8 turns an object into a slow dictionary when many keys are assigned to it one by one.
  const kept = Object.fromEntries(names.map((name) => [name, specs[name].reset ?? 0])) as Record<Name, number>;
  const registers = names.map((name): DeviceRegister => {
    const spec = specs[name];
    const { offset, description, size = 4, access, actsOnOne, read, afterRead, write: take } = spec;
    const { fields, mask } = layoutOf(spec.fields);
    const flags = actsOnOne ?? 0;
    const write = (value: number): void => {
      if (take) take.call(spec, value);
      else if (flags === 0) kept[name] = (value & mask) >>> 0;
      else kept[name] = ((value & mask & ~flags) | (kept[name] & flags & ~value)) >>> 0;
      afterWrite();
    };
    return {
      name,
      description,
      offset,
      size,
      access,
      fields,
      actsOnOne,
      value: read ? () => read(kept[name]) >>> 0 : () => kept[name],
      afterRead,
      steadyUntil: spec.steadyUntil ?? (!afterRead && (spec.isSteady ?? !read) ? forever : undefined),
      cyclesPerCount: spec.cyclesPerCount,
      write: access === 'read-only' ? undefined : write,
    };
  });
  return { kept, registers };
}

/** For a device whose state deferred alarms change: its registers, each of which first catches up. */
export function catchingUp(clock: Clock, registers: readonly DeviceRegister[]): DeviceRegister[] {
  const caughtUp =
    <Result>(use: () => Result) =>
    (): Result => {
      clock.catchUp();
      return use();
    };
  return registers.map((register) => {
    const { value, afterRead, steadyUntil, write } = register;
    return {
      ...register,
      value: caughtUp(value),
      afterRead: afterRead && caughtUp(afterRead),
      steadyUntil: steadyUntil && steadyUntil !== forever ? caughtUp(steadyUntil) : steadyUntil,
      write:
        write &&
        ((written) => {
          clock.catchUp();
          write(written);
        }),
    };
  });
}
