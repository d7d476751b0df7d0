/** The section that sets several runs side by side. */

import type { AppliedChange, ComparedRun, Comparison } from '../../../simulator/profile/comparison-model';
import {
  type ComparedRow,
  type ComparedTable,
  cellOf,
  comparedSources,
  labelOfRun,
  outcomeOf,
  remarksOnComparison,
  tablesOf,
} from '../../../simulator/profile/comparison-tables';
import type { FullProfile, Placed } from '../../../simulator/profile/model';
import { change, cyclesPerInstruction, describeChange } from '../../../simulator/profile/words';
import { counted, duration, grouped, percent, rounded } from '../../../simulator/support/format';
import { html } from '../elements';
import { sourceNotes } from './energy';
import { type Actions, link, section, withShare } from './parts';
import { type Column, table } from './table';

function changeOf(text: string): HTMLElement {
  return html('span', { class: text.startsWith('−') ? 'better' : text.startsWith('+') ? 'worse' : 'quiet' }, text);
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
  const { functions = [], regions = [], interrupts = [] } = profile ?? {};
  const subjects = { regions, interrupts, selves: functions, calls: functions, stalls: [], energy: [] };
  const tables = tablesOf(comparison).map((each) => {
    const places = new Map<string | undefined, Placed>(subjects[each.kind].map((row) => [row.name, row]));
    return sideBySide(comparison, each, ({ name, subject }) => link(name, places.get(subject) ?? {}, actions));
  });
  return section(
    'Comparison',
    runTable(comparison),
    ...remarksOnComparison(comparison).map((remark) => html('p', {}, remark)),
    ...comparison.runs.flatMap(({ whatIf }) => whatIf?.changes ?? []).map(remarkOn),
    ...tables,
    ...sourceNotes(comparedSources(comparison)),
  );
}

function runTable(comparison: Comparison): HTMLElement {
  const { runs, isSameWork } = comparison;
  const most = Math.max(...runs.map(({ cycles }) => cycles));
  const changed: Column<ComparedRun> = {
    title: 'Change',
    cell: (run) => (run === runs[0] ? 'baseline' : changeOf(change(runs[0].cycles, run.cycles))),
  };
  const awake: Column<ComparedRun> = {
    title: 'Awake',
    cell: ({ cycles, stalls }) => (stalls ? percent(cycles - stalls.sleep, cycles) : ''),
  };
  const nameOf = (run: ComparedRun): string => [labelOfRun(comparison, run), outcomeOf(run) ?? []].flat().join(', ');
  const columns: Column<ComparedRun>[] = [
    { title: 'Run', isText: true, cell: nameOf },
    { title: 'Cycles', cell: ({ cycles }) => withShare(cycles, most) },
    ...(isSameWork ? [changed] : []),
    ...(runs.some(({ stalls }) => stalls?.sleep) ? [awake] : []),
    { title: 'CPI', cell: (run) => cyclesPerInstruction(run.cycles, run.instructions, run.stalls) },
    { title: 'Instructions', cell: ({ instructions }) => grouped(instructions) },
    { title: 'Time', cell: ({ seconds }) => (seconds === undefined ? '' : duration(seconds)) },
  ];
  return table('Runs', columns, runs).element;
}

function sideBySide(
  comparison: Comparison,
  shown: ComparedTable,
  nameOf: (row: ComparedRow) => HTMLElement,
): HTMLElement {
  const { title, rows } = shown;
  const ofRuns = comparison.runs.map(
    (run, index): Column<ComparedRow> => ({
      title: labelOfRun(comparison, run),
      key: ({ values }) => values[index] ?? -1,
      cell: (row) => {
        const { value = '–', change: changed } = cellOf(shown, row, index);
        return index === 0 ? value : html('span', { class: 'pair' }, value, changeOf(changed));
      },
    }),
  );
  const names: Column<ComparedRow> = { title, isText: true, key: ({ name }) => name, cell: nameOf };
  if (!rows[0].measure) return table(title, [names, ...ofRuns], rows).element;
  // A name stands once, above its figures, since a narrow panel would cut off one or the other.
  const parts = [...new Set(rows.map(({ name }) => name))].map((name) => {
    const own = rows.filter((row) => row.name === name);
    const measures: Column<ComparedRow> = { title: '', isText: true, cell: ({ measure = '' }) => measure };
    return html(
      'div',
      {},
      html('h4', { class: 'subject' }, nameOf(own[0])),
      table(`${title} ${name}`, [measures, ...ofRuns], own).element,
    );
  });
  return html('div', {}, ...parts);
}
