/** Stands in for the peripherals of an SVD file that have no model: their registers keep values by the file's rules. */

import { InputError } from '../../support/errors';
import { nearestName } from '../../support/nearest';
import type { SvdLayout } from '../layout';
import type { PlacedDevice } from '../placed-device';
import { maskOf } from '../registers';
import { DescribedDevice, type Pinned, type PlacedRegister } from './described-device';

/** `name` is as `RCU.CTL.HXTALSTB`, or that of a whole register. */
export function pinnedField({ peripherals, pinned = {} }: SvdLayout, name: string): Pinned {
  if (!peripherals) throw new InputError('only the registers of an "svd" file can be pinned');
  const peripheral = peripherals.find((each) => name.startsWith(`${each.name}.`));
  const places = new Map(
    peripheral?.registers.flatMap(({ name: register, shortName = register, offset, size, fields = [] }) =>
      [{ name: '', low: 0, width: 8 * size }, ...fields].flatMap((field) =>
        [register, shortName].map((spelling) => {
          const full = [peripheral.name, spelling, field.name].filter(Boolean).join('.');
          return [full, { ...field, address: peripheral.base + offset }] as const;
        }),
      ),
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

/** Peripherals that overlap, or share a word, become one device. */
export function devicesForSvd(board: SvdLayout, isModelled: (address: number) => boolean): PlacedDevice[] {
  const pins = Object.keys(board.pinned ?? {}).map((name) => pinnedField(board, name));
  const groups: { name: string; base: number; end: number; registers: PlacedRegister[] }[] = [];
  for (const { name, base, size, registers } of board.peripherals?.toSorted((a, b) => a.base - b.base) ?? []) {
    const own = registers.filter(({ offset }) => !isModelled(base + offset));
    if (size === 0 || (own.length === 0 && isModelled(base))) continue;
    if (!(base < (groups.at(-1)?.end ?? 0))) groups.push({ name, base, end: base, registers: [] });
    const group = groups[groups.length - 1];
    group.end = Math.max(group.end, 4 * Math.ceil((base + size) / 4));
    for (const register of own) group.registers.push({ register, address: base + register.offset });
  }
  return groups.map(({ name, base, end, registers }) => new DescribedDevice(name, base, end - base, registers, pins));
}
