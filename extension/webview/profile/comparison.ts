/** The section that sets several runs side by side. */

import type { AppliedChange, ComparedRun, Comparison, Series } from '../../../simulator/profile/compare';
import { comparedEnergy, comparedSources, ENERGY_HEADING } from '../../../simulator/profile/compared-energy';
import type { FullProfile, Placed } from '../../../simulator/profile/model';
import { change, cyclesPerInstruction, describeChange } from '../../../simulator/profile/words';
import { counted, duration, grouped, joules, rounded } from '../../../simulator/support/format';
import { html } from '../elements';
import { sourceNotes } from './energy';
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

function remarkOn(applied: AppliedChange): HTMLElement {
  const { count, cycles, cyclesBefore } = applied;
  const before = cyclesBefore && count > 0 ? `, in place of ${rounded(cyclesBefore / count)}` : '';
  return html(
    'p',
    {},
    `The ${describeChange(applied)}: ${counted(count, 'time')} at ${counted(cycles, 'cycle')}${before}.`,
  );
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
      { title: 'Core', isText: true, cell: ({ core, harts }) => (harts ? `${harts} × ${core}` : core) },
    ],
    runs,
  );
  const sideBySide = (title: string, rows: readonly Row[], show = rounded): HTMLElement => {
    const columns = runs.map(
      ({ name }, index): Column<Row> => ({
        title: name,
        key: ({ values }) => values[index] ?? -1,
        cell: ({ values: [first], values }) => {
          const value = values[index];
          const text = value === null ? '–' : show(value);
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
  const ofEnergy = comparedEnergy(comparison).map((row) => ({ ...row, place: {} }));
  return section(
    'Comparison',
    overall.element,
    ...runs.flatMap(({ whatIf }) => whatIf?.changes ?? []).map(remarkOn),
    regions.length > 0 ? sideBySide('Cycles of a pass', ofRegions) : '',
    sideBySide('Self cycles', ofFunctions),
    ofEnergy.length > 0 ? sideBySide(ENERGY_HEADING, ofEnergy, joules) : '',
    ...sourceNotes(comparedSources(comparison)),
  );
}
