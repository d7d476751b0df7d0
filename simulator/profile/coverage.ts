/** Which lines and functions have run, and which have code that has not. */

import type { Sources } from '../debug/sources';
import type { Machine } from '../machine/machine';
import { ascending } from '../support/order';
import type { FullProfile } from './model';
import { placeOfFunction } from './regions/names';

export interface FileCoverage {
  /** Where the file is on this machine, or else its name in the debug information. */
  readonly path: string;
  /** The names are those of the symbols, which differ where C++ names may not. */
  readonly functions: readonly { readonly name: string; readonly line: number; readonly count: number }[];
  readonly lines: readonly { readonly line: number; readonly count: number }[];
}

/** A line counts as often as the instruction that ran most of those at which a row of the line table starts it. */
export function coverageOf(machine: Machine, profile: FullProfile, sources: Sources): FileCoverage[] {
  const { processors } = machine.system;
  const tallies = (profile.hart === undefined ? processors : [processors[profile.hart]]).map(({ engine }) =>
    engine.tallies(),
  );
  const runsAt = (address: number): number =>
    tallies.reduce((sum, each) => sum + (each.get(address)?.instructions ?? 0), 0);
  const calls = new Map(profile.functions.map((each) => [each.address, each.calls]));
  const files = new Map<string, { functions: FileCoverage['functions'][number][]; counts: Map<number, number> }>();
  const fileNamed = (file: string) => {
    const path = sources.find(file) ?? file;
    const found = files.get(path) ?? { functions: [], counts: new Map<number, number>() };
    files.set(path, found);
    return found;
  };
  for (const program of machine.programs) {
    const { lines, symbols } = program;
    const statements = lines.files.flatMap((file) => lines.statementsOf(file));
    const rows = [...statements, ...symbols.functions.flatMap((each) => lines.rowsIn(each))];
    for (const { file, line, address } of rows) {
      const { counts } = fileNamed(file);
      counts.set(line, Math.max(counts.get(line) ?? 0, runsAt(address)));
    }
    for (const { name, address } of symbols.functions.filter(({ isSized }) => isSized)) {
      const place = placeOfFunction(program, address);
      if (place) fileNamed(place.file).functions.push({ name, line: place.line, count: calls.get(address) ?? 0 });
    }
  }
  return [...files]
    .sort(([a], [b]) => ascending(a, b))
    .map(([path, { functions, counts }]) => ({
      path,
      // A static function of a header can be in the program several times.
      functions: [...new Map(functions.map((each) => [each.name, each])).values()].map((each) => ({
        ...each,
        count: functions.reduce((sum, { name, count }) => sum + (name === each.name ? count : 0), 0),
      })),
      lines: Array.from(counts, ([line, count]) => ({ line, count })).sort((a, b) => a.line - b.line),
    }));
}
