/** Declares a device's registers and their fields once, for the bus and for the user. */

import type { Access, DeviceRegister, Field } from './device';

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
}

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

/** One field for each bit, as `pin0`, `pin1` and so on. `first` is the number of bit 0. */
export function eachBit(prefix: string, count: number, first = 0): Record<string, FieldSpec> {
  return Object.fromEntries(Array.from({ length: count }, (_, bit) => [`${prefix}${first + bit}`, [bit, '']]));
}

/** `kept` holds each register's value by its name. `afterWrite` follows every write. */
export function declareRegisters<Name extends string>(
  specs: Readonly<Record<Name, RegisterSpec>>,
  afterWrite: () => void = () => {},
): { kept: Record<Name, number>; registers: DeviceRegister[] } {
  const entries = Object.entries(specs) as [Name, RegisterSpec][];
  const kept = Object.fromEntries(entries.map(([name, { reset = 0 }]) => [name, reset])) as Record<Name, number>;
  // Many registers of a device can have the same fields.
  const layouts = new Map<RegisterSpec['fields'], { fields: Field[] | undefined; mask: number }>();
  for (const [, { fields: given }] of entries) {
    if (layouts.has(given)) continue;
    const fields = fieldsOf(given);
    layouts.set(given, { fields, mask: fields?.reduce((all, field) => all | maskOf(field), 0) ?? -1 });
  }
  const registers = entries.map(([name, spec]): DeviceRegister => {
    const { offset, description, size = 4, access, actsOnOne, read, afterRead } = spec;
    const { fields, mask = -1 } = layouts.get(spec.fields) ?? {};
    const write = (value: number): void => {
      const flags = actsOnOne ?? 0;
      if (spec.write) spec.write(value);
      else kept[name] = ((value & mask & ~flags) | (kept[name] & flags & ~value)) >>> 0;
      afterWrite();
    };
    const value = (): number => (read ? read(kept[name]) >>> 0 : kept[name]);
    return {
      name,
      description,
      offset,
      size,
      access,
      fields,
      actsOnOne,
      value,
      afterRead,
      write: access === 'read-only' ? undefined : write,
    };
  });
  return { kept, registers };
}
