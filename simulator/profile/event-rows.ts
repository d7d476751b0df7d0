/** The rows about energy and the time of devices that the terminal and the views share. */

import type { DeviceTime, Energy, EnergyUse, Profile } from './model';

export interface EventRow {
  readonly name: string;
  readonly count: number;
  readonly price: number;
  readonly picojoules: number;
}

/** The costliest comes first. */
export function eventRowsOf({ counts }: EnergyUse, { prices }: Energy): EventRow[] {
  return Object.entries(counts)
    .map(([name, count]) => ({ name, count, price: prices[name], picojoules: count * prices[name] }))
    .sort((a, b) => b.picojoules - a.picojoules);
}

/** Those that used any energy, the costliest first. */
export function byEnergy<Row extends { readonly energy?: EnergyUse }>(
  rows: readonly Row[],
): (Row & { energy: EnergyUse })[] {
  return rows
    .filter((row): row is Row & { energy: EnergyUse } => (row.energy?.picojoules ?? 0) > 0)
    .sort((a, b) => b.energy.picojoules - a.energy.picojoules);
}

/** The cycles of the whole run, a region or a function, as one device sees them. */
export interface TimeRow extends Omit<DeviceTime, 'name'> {
  readonly where: string;
  readonly cycles: number;
  /** Those that the hart did not spend on the device. */
  readonly other: number;
}

export const TIME_COLUMNS = [
  ['setUp', 'Set-up'],
  ['waiting', 'Waiting'],
  ['computing', 'Computing'],
  ['other', 'Other'],
] as const;

export const TRANSFERS_BESIDE = 'Transfers run beside the hart, and cost it only what it waits.';

/** The whole run, and then the regions and the functions that used the device. */
export function timeRowsOf(profile: Profile, device: string): TimeRow[] {
  const places = [
    { where: 'whole run', cycles: profile.cycles, devices: profile.devices },
    ...profile.regions.map(({ name, total, devices }) => ({ where: `region ${name}`, cycles: total, devices })),
    ...profile.functions.map(({ name, self, devices }) => ({ where: `function ${name}`, cycles: self, devices })),
  ];
  return places.flatMap(({ where, cycles, devices }) => {
    const time = devices?.find(({ name }) => name === device);
    return time
      ? { ...time, where, cycles, other: Math.max(0, cycles - time.setUp - time.waiting - time.computing) }
      : [];
  });
}
