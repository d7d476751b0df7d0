/** The section that sets several runs side by side. */

import type { ComparedRun, Comparison, Series } from '../../../simulator/profile/compare';
import type { FullProfile, Placed } from '../../../simulator/profile/model';
import { change, cyclesPerInstruction } from '../../../simulator/profile/words';
import { duration, grouped, rounded } from '../../../simulator/support/format';
import { html } from '../elements';
import { type Actions, link, section, withShare } from './parts';
import { type Column, table } from './table';

interface Row {
  readonly name: string;
  readonly place: Placed;
  readonly values: Series;
}

function changeOf(from: number | null, to: number | null): HTMLElement {
  const way = from === null || to === null || from === to ? 'quiet' : to < from ? 'better' : 'worse';
  return html('span', { class: way }, change(from, to));
}

/** The names link to the source of `profile`, if there is one. */
export function comparisonSection(
  comparison: Comparison,
  profile: FullProfile | undefined,
  actions: Actions,
): HTMLElement {
  const { runs, functions, regions } = comparison;
  const most = Math.max(...runs.map(({ cycles }) => cycles));
  const overall = table<ComparedRun>(
    'Runs',
    [
      {
        title: 'Run',
        isText: true,
        cell: ({ name, isComplete }) => (isComplete === false ? `${name} (cut off)` : name),
      },
      { title: 'Cycles', cell: ({ cycles }) => withShare(cycles, most) },
      { title: 'Change', cell: (run) => (run === runs[0] ? 'baseline' : changeOf(runs[0].cycles, run.cycles)) },
      { title: 'CPI', cell: (run) => cyclesPerInstruction(run.cycles, run.instructions, run.stalls) },
      { title: 'Instructions', cell: ({ instructions }) => grouped(instructions) },
      { title: 'Time', cell: ({ seconds }) => (seconds === undefined ? '' : duration(seconds)) },
      { title: 'Core', isText: true, cell: ({ core }) => core },
    ],
    runs,
  );
  const sideBySide = (title: string, rows: readonly Row[]): HTMLElement => {
    const columns = runs.map(
      ({ name }, index): Column<Row> => ({
        title: name,
        key: ({ values }) => values[index] ?? -1,
        cell: ({ values: [first], values }) => {
          const value = values[index];
          const text = value === null ? '–' : rounded(value);
          return index === 0 ? text : html('span', { class: 'pair' }, text, changeOf(first, value));
        },
      }),
    );
    const names: Column<Row> = {
      title,
      isText: true,
      key: ({ name }) => name,
      cell: (row) => link(row.name, row.place, actions),
    };
    return table(title, [names, ...columns], rows).element;
  };
  const [functionPlaces, regionPlaces] = [profile?.functions, profile?.regions].map(
    (rows = []) => new Map<string, Placed>(rows.map((row) => [row.name, row])),
  );
  const ofRegions = regions.flatMap((region) =>
    (['mean', 'max'] as const).map((key) => ({
      name: `${region.name}: ${key}`,
      place: regionPlaces.get(region.name) ?? {},
      values: region[key],
    })),
  );
  const ofFunctions = functions.map(({ name, self }) => ({
    name,
    place: functionPlaces.get(name) ?? {},
    values: self,
  }));
  return section(
    'Comparison',
    overall.element,
    regions.length > 0 ? sideBySide('Cycles of a pass', ofRegions) : '',
    sideBySide('Self cycles', ofFunctions),
  );
}
