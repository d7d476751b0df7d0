/** What the `energy` of a core file and that of a board file have in common. Prices are in picojoules. */

import { type Extending, merged } from './extending';
import { type Group, group, type Members, removable, type Schema } from './schema';

export interface EnergyPrices {
  /** Where the prices come from. It is a user's text. */
  readonly source: string;
}

type Price = Schema & { readonly type: 'number' };
type Source = { readonly source: Schema & { readonly type: 'string' } };

/** @internal */
export function price(description: string): Price {
  return removable({ type: 'number', minimum: 0, maximum: 1e9, description });
}

/** @internal Declares the member `energy`. */
export function energyGroup<const Own extends Members>(prices: Own): Group<Source & Own, ['source']> {
  const source: Source['source'] = {
    type: 'string',
    pattern: '^(?=.*\\S)[^\\x00-\\x1f]{1,300}$',
    patternErrorMessage: 'a line of 1 to 300 characters that says where the prices come from',
    description: 'Where the prices come from. It is shown wherever energy is.',
  };
  const description = 'Prices in picojoules, from which a profile estimates energy. What has no price counts as free.';
  return removable(group<Source & Own, ['source']>(description, { source, ...prices }, ['source']));
}

/** Each price is a counter, which every pass through a region reads. */
const MOST_PRICES = 512;

/** @internal The prices of a file over those that it inherits. An inherited source is named for as long as one of its prices holds. */
export function energyOf<Prices extends EnergyPrices>(
  file: Extending<{ readonly energy?: Prices | undefined }>,
): Prices | undefined {
  const [own, base] = [file.own.energy, file.base?.energy];
  if (own === undefined) return base;
  if (own === null) return undefined;
  const all = merged<Prices>(base, own);
  const count = countPrices(all);
  if (count > MOST_PRICES) throw file.error(['energy'], `there are ${count} prices; the limit is ${MOST_PRICES}`);
  const inherits = base && count > countPrices(own) && !own.source.includes(base.source);
  return inherits ? { ...all, source: `${own.source}; otherwise ${base.source}` } : all;
}

function countPrices(value: unknown): number {
  if (typeof value === 'number') return 1;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce<number>((sum, member) => sum + countPrices(member), 0);
}
