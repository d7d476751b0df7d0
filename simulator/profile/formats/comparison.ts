/** A comparison as text for a terminal, or in the other formats. */

import { duration, grouped, joules, rounded } from '../../support/format';
import type { Comparison, Series } from '../compare';
import { comparedEnergy, comparedSources, ENERGY_HEADING } from '../compared-energy';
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
  const { runs, functions, regions } = comparison;
  const table = (heading: string, rows: readonly (readonly [string, Series])[], show = rounded): string =>
    columns(2 * runs.length - 1, [
      [...runs.flatMap(({ name }, index) => (index === 0 ? [name] : [name, 'Change'])), heading],
      ...rows.map(([name, values]) => [...values.flatMap((_, index) => cellsOf(values, index, show)), name]),
    ]);
  const rest = functions.slice(MOST_FUNCTIONS);
  const others = runs.map((_, index) => rest.reduce((sum, { self }) => sum + (self[index] ?? 0), 0));
  const ofFunctions = functions.slice(0, MOST_FUNCTIONS).map(({ name, self }) => [name, self] as const);
  const ofRegions = regions.flatMap(({ name, count, mean, max }) => [
    [`${name}: passes`, count] as const,
    [`${name}: mean cycles`, mean] as const,
    [`${name}: max cycles`, max] as const,
  ]);
  const ofEnergy = comparedEnergy(comparison)
    .slice(0, 1 + regions.length + MOST_FUNCTIONS)
    .map(({ name, values }) => [name, values] as const);
  return [
    formatRuns(comparison),
    ...formatChanges(comparison),
    table('Self cycles of function', [
      ...ofFunctions,
      ...(rest.length > 0 ? [[`(${grouped(rest.length)} more)`, others] as const] : []),
    ]),
    ...(regions.length > 0 ? [table('Region', ofRegions)] : []),
    ...(ofEnergy.length > 0
      ? [table(ENERGY_HEADING, ofEnergy, joules) + formatSources(comparedSources(comparison))]
      : []),
  ].join('\n');
}

function formatRuns({ runs }: Comparison): string {
  return columns(5, [
    ['Cycles', 'Change', 'Instructions', 'CPI', 'Time', 'Core', 'Board', 'Program'],
    ...runs.map(({ cycles, instructions, stalls, seconds, core, board, program, isComplete, harts, whatIf }, index) => [
      grouped(cycles),
      index === 0 ? '' : change(runs[0].cycles, cycles),
      grouped(instructions),
      cyclesPerInstruction(cycles, instructions, stalls),
      seconds === undefined ? '' : duration(seconds),
      harts ? `${harts} x ${core}` : core,
      board,
      program + (whatIf ? ` if ${whatIf.text}` : '') + (isComplete === false ? ' (cut off)' : ''),
    ]),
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

function cellsOf(values: Series, index: number, show: (value: number) => string): string[] {
  const value = values[index];
  const text = value === null ? '-' : show(value);
  return index === 0 ? [text] : [text, change(values[0], value)];
}
