/** Sets the profiles of several runs side by side, by the names of their functions and regions. */

import { baseName } from '../support/file-name';
import { counted } from '../support/format';

/** One price of a what-if, with what it replaces in the run as built. */
export interface AppliedChange {
  readonly what: string;
  readonly kind: 'instruction' | 'function' | 'group';
  /** For each time that it runs. */
  readonly cycles: number;
  /** The times that the price was paid. */
  readonly count: number;
  /** In the run as built. */
  readonly cyclesBefore?: number;
  /** Present if the price is that of a lookup. It `fits` if it is no larger than its memory. */
  readonly table?: { readonly bytes: number; readonly memory: string; readonly fits: boolean };
}

/** Present if the core or the board has prices. It is an estimate. */
type Priced = { readonly energy?: { readonly picojoules: number } };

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
  /** Present for a run with other prices. */
  readonly whatIf?: { readonly text: string; readonly changes: readonly AppliedChange[] };
  /** Absent if there is only one. The cycles are those of all. */
  readonly harts?: { readonly length: number };
  readonly energy?: { readonly picojoules: number; readonly sources: readonly string[]; readonly isEstimate: true };
  readonly functions: readonly ({ name: string; self: number; total?: number; calls?: number } & Priced)[];
  readonly regions: readonly ({ name: string; count: number; total: number; min: number; max: number } & Priced)[];
}

/** A value for each run, or null where that has none. */
export type Series = readonly (number | null)[];

export interface ComparedRun extends Omit<Compared, 'functions' | 'regions' | 'harts'> {
  /** What tells it from the others. */
  readonly name: string;
  /** Absent if there is only one. */
  readonly harts?: number;
}

/** `picojoules` is present if any run has energy: a function's own, or a region's for each pass. */
type Named = { readonly name: string; readonly picojoules?: Series };

export interface Comparison {
  readonly version: 1;
  /** The first is the baseline. */
  readonly runs: readonly ComparedRun[];
  /** Those whose own cycles differ most come first. */
  readonly functions: readonly (Named & Record<'self' | 'total' | 'calls', Series>)[];
  readonly regions: readonly (Named & Record<'count' | 'total' | 'min' | 'mean' | 'max', Series>)[];
}

/** Functions that have one name are added up, since addresses mean nothing from one build to the next. */
export function compareProfiles(profiles: readonly Compared[]): Comparison {
  const names = namesOfRuns(profiles);
  const isPriced = profiles.some(({ energy }) => energy);
  const functions = byName(profiles.map((profile) => profile.functions)).map(({ name, sum }) => ({
    name,
    self: sum(({ self }) => self),
    total: sum(({ total }) => total),
    calls: sum(({ calls }) => calls),
    ...(isPriced && { picojoules: sum(({ energy }) => energy?.picojoules) }),
  }));
  const regions = byName(profiles.map((profile) => profile.regions)).map(({ name, sum }) => ({
    name,
    count: sum(({ count }) => count),
    total: sum(({ total }) => total),
    min: sum(({ count, min }) => (count > 0 ? min : undefined)),
    mean: sum(({ count, total }) => (count > 0 ? total / count : undefined)),
    max: sum(({ count, max }) => (count > 0 ? max : undefined)),
    ...(isPriced && {
      picojoules: sum(({ count, energy }) => (count > 0 && energy ? energy.picojoules / count : undefined)),
    }),
  }));
  const spread = (values: Series): number =>
    Math.max(...values.map((each) => Math.abs((each ?? 0) - (values[0] ?? 0))));
  return {
    version: 1,
    runs: profiles.map(
      ({ program, core, board, cycles, instructions, stalls, seconds, isComplete, harts, whatIf, energy }, index) => ({
        name: names[index],
        ...{ program, core, board, cycles, instructions, stalls, seconds, isComplete },
        ...(harts && { harts: harts.length }),
        ...(whatIf && { whatIf }),
        ...(energy && { energy }),
      }),
    ),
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
    profiles.map(({ harts }) => counted(harts?.length ?? 1, 'hart')),
    profiles.map(({ whatIf }) => whatIf?.text ?? 'as built'),
  ].filter(differ);
  const names = profiles.map((_, index) => traits.map((values) => values[index]).join(', ') || short[index]);
  return new Set(names).size === names.length ? names : names.map((name, index) => `${index + 1}: ${name}`);
}
