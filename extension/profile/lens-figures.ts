/** What the lenses of a file say of the last profile. As in the flame graph, sleep is left out. */

import type { Placed, RegionCost } from '../../simulator/profile/model';
import { passes, shareAwake, wasEntered } from '../../simulator/profile/words';
import { counted, grouped, rounded } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import type { Shown } from './panel';

export interface LensFigures {
  /** By its line, or else by its name if no other function of the file has that. */
  ofFunction(name: string | undefined, line: number): string | undefined;
  ofRegion(name: string): string | undefined;
}

export function figuresIn(path: string, shown: Pick<Shown, 'profile' | 'sources'> | undefined): LensFigures {
  if (!shown) return { ofFunction: () => undefined, ofRegion: () => undefined };
  const { profile, sources } = shown;
  const isHere = ({ file }: Placed): boolean => pathKey((file && sources.find(file)) ?? '') === pathKey(path);
  const called = profile.functions.filter(isHere).map((each) => ({ ...each, cycles: each.total }));
  const inlined = (profile.inlined ?? []).filter(isHere).map((each) => ({ ...each, calls: 0 }));
  const cost = (rows: readonly { cycles: number; asleep?: number }[]): string => {
    const awake = rows.reduce((sum, { cycles, asleep = 0 }) => sum + cycles - asleep, 0);
    return `${counted(awake, 'cycle')}${profile.stalls.sleep > 0 ? ' awake' : ''} (${shareAwake(awake, 0, profile)})`;
  };
  return {
    ofFunction(name, line) {
      // A template, or a function that the compiler has cloned, has several copies.
      const [own, copies] = [called, inlined].map((rows) => {
        const onLine = rows.filter((row) => row.line === line);
        return onLine.length > 0 ? onLine : rows.filter((row) => row.name === name);
      });
      const calls = own.reduce((sum, row) => sum + row.calls, 0);
      const parts = [
        own.length > 0 && cost(own) + (calls > 0 ? ` in ${counted(calls, 'call')}` : ''),
        copies.length > 0 && `${cost(copies)} inlined`,
      ];
      return parts.filter(Boolean).join(', and ') || undefined;
    },
    ofRegion(name) {
      const region = profile.regions.find((each) => each.name === name);
      return region && describeRegion(region);
    },
  };
}

function describeRegion(region: RegionCost): string {
  const { count, total, mean, max, passesUnknown } = region;
  if (passesUnknown) return `${counted(total, 'cycle')}, passes unknown`;
  if (count === 0) return wasEntered(region) ? 'no pass ended' : 'never entered';
  return `${passes(count)}: mean ${rounded(mean)} and at most ${grouped(max)} cycles`;
}
