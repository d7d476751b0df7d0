/** Stands in for the peripherals of an SVD file that have no model: their registers keep values by the file's rules. */

import { InputError } from '../../support/errors';
import { nearestName } from '../../support/nearest';
import { saveArray } from '../../support/saving';
import type { Board } from '../board';
import type { DeviceRegister } from '../device';
import { PlacedDevice } from '../placed-device';
import { maskOf } from '../registers';
import type { SvdField, SvdRegister } from './read';

/** By SVD's `modifiedWriteValues`, the new bits from the old and the written. */
const WRITES: Readonly<Record<string, (old: number, written: number) => number>> = {
  oneToClear: (old, written) => old & ~written,
  oneToSet: (old, written) => old | written,
  oneToToggle: (old, written) => old ^ written,
  zeroToClear: (old, written) => old & written,
  zeroToSet: (old, written) => old | ~written,
  zeroToToggle: (old, written) => old ^ ~written,
  clear: () => 0,
  set: () => -1,
};

interface Pinned {
  readonly address: number;
  readonly mask: number;
  readonly bits: number;
}

/** `name` is as `RCU.CTL.HXTALSTB`, or that of a whole register. */
export function pinnedField({ peripherals, pinned = {} }: Board, name: string): Pinned {
  if (!peripherals) throw new InputError('only the registers of an "svd" file can be pinned');
  const peripheral = peripherals.find((each) => name.startsWith(`${each.name}.`));
  const places = new Map(
    peripheral?.registers.flatMap(({ name: register, offset, fields = [] }) =>
      [{ name: '', low: 0, width: 32 }, ...fields].map((field) => {
        const full = [peripheral.name, register, field.name].filter(Boolean).join('.');
        return [full, { ...field, address: peripheral.base + offset }] as const;
      }),
    ),
  );
  const place = places.get(name);
  if (!place) {
    const meant = peripheral
      ? nearestName(name, places.keys())
      : nearestName(
          name.split('.')[0],
          peripherals.map((each) => each.name),
        );
    throw new InputError(
      `the SVD file has no "${name}"; ${meant ? `did you mean "${meant}"?` : 'write PERIPHERAL.REGISTER.FIELD'}`,
    );
  }
  const value = Number(pinned[name]);
  if (value >= 2 ** place.width) throw new InputError(`${value} does not fit in the ${place.width} bits of ${name}`);
  return { address: place.address, mask: maskOf(place), bits: value << place.low };
}

/** Peripherals that overlap become one device, and registers at one address share their value. */
export function devicesForSvd(board: Board, isModelled: (address: number) => boolean): PlacedDevice[] {
  const pins = Object.keys(board.pinned ?? {}).map((name) => pinnedField(board, name));
  const groups: { name: string; base: number; end: number; registers: Map<number, SvdRegister> }[] = [];
  for (const { name, base, size, registers } of board.peripherals?.toSorted((a, b) => a.base - b.base) ?? []) {
    const own = registers.filter(({ offset }) => !isModelled(base + offset));
    if (size === 0 || (own.length === 0 && isModelled(base))) continue;
    if (!(base < (groups.at(-1)?.end ?? 0))) groups.push({ name, base, end: base, registers: new Map() });
    const group = groups[groups.length - 1];
    group.end = Math.max(group.end, base + size);
    for (const register of own) {
      const other = group.registers.get(base + register.offset);
      if (!other || other.size < register.size) group.registers.set(base + register.offset, register);
    }
  }
  return groups.map(({ name, base, end, registers: described }) => {
    const first = Uint32Array.from(described.values(), ({ reset = 0 }) => reset);
    const values = first.slice();
    const registers = [...described].map(([address, register], index) =>
      keeping(
        { ...register, offset: address - base },
        values,
        index,
        pins.filter((pin) => pin.address === address),
      ),
    );
    const device = { registers, states: [], save: () => saveArray(values), refresh: () => values.set(first) };
    return new PlacedDevice(name, base, end - base, device, 0, undefined);
  });
}

function keeping(register: SvdRegister, values: Uint32Array, index: number, pins: readonly Pinned[]): DeviceRegister {
  const { access, onWrite, onRead, fields = [] } = register;
  const parts: readonly Omit<SvdField, 'name'>[] = fields.length > 0 ? fields : [{ low: 0, width: 32, access }];
  const bitsThat = (holds: (part: (typeof parts)[number]) => boolean): number =>
    parts.reduce((all, part) => (holds(part) ? all | maskOf(part) : all), 0);
  const hidden = bitsThat((part) => part.access === 'write-only');
  return {
    ...register,
    value: () => pins.reduce((value, { mask, bits }) => (value & ~mask) | bits, values[index] & ~hidden) >>> 0,
    afterRead() {
      const acting = (action: string): number => bitsThat((part) => (part.onRead ?? onRead) === action);
      values[index] = (values[index] & ~acting('clear')) | acting('set');
    },
    write(written) {
      const old = values[index];
      for (const part of parts.filter((each) => each.access !== 'read-only')) {
        const rule = part.onWrite ?? onWrite ?? '';
        const bits = Object.hasOwn(WRITES, rule) ? WRITES[rule](old, written) : written;
        values[index] = (values[index] & ~maskOf(part)) | (bits & maskOf(part));
      }
    },
  };
}
