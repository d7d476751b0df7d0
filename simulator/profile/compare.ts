/** Sets the profiles of several runs side by side, by the names of their functions and regions. */

import { baseName } from '../support/file-name';

/** What a comparison needs of a profile. A saved one may lack what is optional. */
export interface Compared {
  readonly program: string;
  readonly core: string;
  readonly board: string;
  readonly cycles: number;
  readonly instructions: number;
  readonly stalls?: { readonly sleep: number };
  readonly seconds?: number;
  readonly isComplete?: boolean;
  readonly functions: readonly { name: string; self: number; total?: number; calls?: number }[];
  readonly regions: readonly { name: string; count: number; total: number; min: number; max: number }[];
}

/** A value for each run, or null where that has none. */
export type Series = readonly (number | null)[];

export interface ComparedRun extends Omit<Compared, 'functions' | 'regions'> {
  /** What tells it from the others. */
  readonly name: string;
}

export interface Comparison {
  readonly version: 1;
  /** The first is the baseline. */
  readonly runs: readonly ComparedRun[];
  /** Those whose own cycles differ most come first. */
  readonly functions: readonly ({ readonly name: string } & Record<'self' | 'total' | 'calls', Series>)[];
  readonly regions: readonly ({ readonly name: string } & Record<'count' | 'total' | 'min' | 'mean' | 'max', Series>)[];
}

export const MOST_RUNS = 16;

/** Functions that have one name are added up, since addresses mean nothing from one build to the next. */
export function compareProfiles(profiles: readonly Compared[]): Comparison {
  const names = namesOfRuns(profiles);
  const functions = byName(profiles.map((profile) => profile.functions)).map(({ name, sum }) => ({
    name,
    self: sum(({ self }) => self),
    total: sum(({ total }) => total),
    calls: sum(({ calls }) => calls),
  }));
  const regions = byName(profiles.map((profile) => profile.regions)).map(({ name, sum }) => ({
    name,
    count: sum(({ count }) => count),
    total: sum(({ total }) => total),
    min: sum(({ count, min }) => (count > 0 ? min : undefined)),
    mean: sum(({ count, total }) => (count > 0 ? total / count : undefined)),
    max: sum(({ count, max }) => (count > 0 ? max : undefined)),
  }));
  const spread = (values: Series): number =>
    Math.max(...values.map((each) => Math.abs((each ?? 0) - (values[0] ?? 0))));
  return {
    version: 1,
    runs: profiles.map(({ program, core, board, cycles, instructions, stalls, seconds, isComplete }, index) => ({
      name: names[index],
      ...{ program, core, board, cycles, instructions, stalls, seconds, isComplete },
    })),
    functions: functions.sort((a, b) => spread(b.self) - spread(a.self)),
    regions,
  };
}

function byName<Row extends { readonly name: string }>(
  lists: readonly (readonly Row[])[],
): { name: string; sum(read: (row: Row) => number | undefined): Series }[] {
  const groups = new Map<string, Row[][]>();
  for (const [index, rows] of lists.entries()) {
    for (const row of rows) {
      const group = groups.get(row.name) ?? lists.map(() => []);
      groups.set(row.name, group);
      group[index].push(row);
    }
  }
  return Array.from(groups, ([name, group]) => ({
    name,
    sum: (read) =>
      group.map((rows) => {
        const values = rows.flatMap((row) => read(row) ?? []);
        return values.length > 0 ? values.reduce((all, value) => all + value) : null;
      }),
  }));
}

function namesOfRuns(profiles: readonly Compared[]): string[] {
  const differ = (values: readonly string[]): boolean => new Set(values).size > 1;
  const paths = profiles.map(({ program }) => program);
  const short = paths.map(baseName);
  const traits = [
    new Set(short).size === new Set(paths).size ? short : paths,
    profiles.map(({ core }) => core),
    profiles.map(({ board }) => board),
  ].filter(differ);
  const names = profiles.map((_, index) => traits.map((values) => values[index]).join(', ') || short[index]);
  return new Set(names).size === names.length ? names : names.map((name, index) => `${index + 1}: ${name}`);
}
