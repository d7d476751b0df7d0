/** A comparison as text for a terminal, or in the other formats. */

import { duration, grouped, printable, rounded } from '../../support/format';
import type { Comparison } from '../comparison-model';
import {
  type ComparedTable,
  cellOf,
  comparedSources,
  labelOfRun,
  outcomeOf,
  remarksOnComparison,
  tablesOf,
} from '../comparison-tables';
import { change, cyclesPerInstruction, describeChange } from '../words';
import { columns } from './columns';
import { formatSources } from './event-tables';
import { formatPage } from './html';

export const COMPARISON_FORMATS = ['table', 'json', 'html'] as const;
export type ComparisonFormat = (typeof COMPARISON_FORMATS)[number];

const MOST_FUNCTIONS = 30;

export function formatComparison(format: ComparisonFormat, comparison: Comparison): string {
  if (format === 'json') return `${JSON.stringify(comparison, undefined, 2)}\n`;
  if (format === 'html') return formatPage('Comparison', { comparison });
  const remarks = remarksOnComparison(comparison).map((remark) => `${printable(remark)}\n`);
  return [
    formatRuns(comparison) + remarks.join(''),
    ...formatChanges(comparison),
    ...tablesOf(comparison).map(
      (table) =>
        formatSideBySide(comparison, table) +
        (table.kind === 'energy' ? formatSources(comparedSources(comparison)) : ''),
    ),
  ].join('\n');
}

function formatSideBySide(comparison: Comparison, table: ComparedTable): string {
  const { runs, regions } = comparison;
  const { kind, title, rows } = table;
  const most = { selves: MOST_FUNCTIONS, calls: MOST_FUNCTIONS, energy: 1 + regions.length + MOST_FUNCTIONS }[
    kind as string
  ];
  const [shown, rest] = [rows.slice(0, most), rows.slice(most ?? rows.length)];
  // Only cycles of their own can be added up.
  const others = runs.map((_, run) =>
    kind === 'selves' ? rest.reduce((sum, { values }) => sum + (values[run] ?? 0), 0) : null,
  );
  if (rest.length > 0) shown.push({ name: `(${grouped(rest.length)} more)`, values: others });
  return columns(2 * runs.length - 1, [
    [...runs.flatMap((run, index) => [labelOfRun(comparison, run), ...(index > 0 ? ['Change'] : [])]), title],
    ...shown.map((row) => [
      ...runs.flatMap((_, run) => {
        const { value = '-', change: changed } = cellOf(table, row, run);
        return run === 0 ? [value] : [value, changed];
      }),
      row.measure ? `${row.name}: ${row.measure}` : row.name,
    ]),
  ]);
}

function formatRuns({ runs, isSameWork }: Comparison): string {
  return columns(5, [
    ['Cycles', 'Change', 'Instructions', 'CPI', 'Time', 'Core', 'Board', 'Program'],
    ...runs.map((run, index) => {
      const { cycles, instructions, stalls, seconds, core, board, program, harts, whatIf } = run;
      const outcome = outcomeOf(run);
      return [
        grouped(cycles),
        index === 0 || !isSameWork ? '' : change(runs[0].cycles, cycles),
        grouped(instructions),
        cyclesPerInstruction(cycles, instructions, stalls),
        seconds === undefined ? '' : duration(seconds),
        harts ? `${harts} x ${core}` : core,
        board,
        program + (whatIf ? ` if ${whatIf.text}` : '') + (outcome ? ` (${outcome})` : ''),
      ];
    }),
  ]);
}

function formatChanges({ runs }: Comparison): string[] {
  const rows = runs.flatMap(({ whatIf, core }) =>
    (whatIf?.changes ?? []).map((each) => [
      grouped(each.count),
      each.cyclesBefore ? rounded(each.cyclesBefore / Math.max(1, each.count)) : '-',
      grouped(each.cycles),
      core,
      describeChange(each),
    ]),
  );
  return rows.length > 0 ? [columns(3, [['Times', 'Cycles each', 'Priced at', 'Core', 'What if'], ...rows])] : [];
}
