/** The tables and remarks of a comparison, which the terminal and the views share. */

import { joules, rounded } from '../support/format';
import { rankedStalls, STALL_NAMES, type StallReason } from '../timing/stalls';
import { type ComparedRegion, type ComparedRun, type Comparison, type Series, spreadOf } from './comparison-model';
import { change } from './words';

export interface ComparedRow {
  readonly name: string;
  /** Which of its figures, if it has several. */
  readonly measure?: string;
  /** The function, the region or the interrupt of the last run that it is about. */
  readonly subject?: string;
  readonly values: Series;
  /** The values say how far each run got, so their change means nothing. */
  readonly isTally?: boolean;
  readonly isEstimate?: boolean;
}

export interface ComparedTable {
  readonly kind: 'regions' | 'interrupts' | 'selves' | 'calls' | 'stalls' | 'energy';
  readonly title: string;
  readonly rows: readonly ComparedRow[];
  show(value: number): string;
}

const ENDINGS = { crash: 'crashed', stuck: 'stuck', exit: 'failed' } as Partial<Record<string, string>>;

/** Those that have rows. */
export function tablesOf(comparison: Comparison): ComparedTable[] {
  const { isSameWork, functions, regions, interrupts } = comparison;
  const show = rounded;
  const ofInterrupts = interrupts.flatMap(({ name, count, ...rest }) =>
    [
      { measure: 'taken', values: count, isTally: !isSameWork },
      { measure: 'mean latency', values: rest.meanLatency },
      { measure: 'max latency', values: rest.maxLatency },
      { measure: 'mean duration', values: rest.meanDuration },
      { measure: 'max duration', values: rest.maxDuration },
    ].map((row) => ({ ...row, name, subject: name })),
  );
  const selves = functions.map(({ name, self }) => ({ name, subject: name, values: self }));
  const calls = functions.map(({ name, perCall, isEstimate }) => ({
    name,
    subject: name,
    values: perCall,
    isEstimate,
  }));
  const tables: ComparedTable[] = [
    { kind: 'regions', title: 'Region', show, rows: regions.flatMap((region) => rowsOfRegion(region, isSameWork)) },
    { kind: 'interrupts', title: 'Interrupt', show, rows: ofInterrupts },
    isSameWork
      ? { kind: 'selves', title: 'Self cycles of function', show, rows: selves }
      : { kind: 'calls', title: 'Cycles of a call', show, rows: calls },
    { kind: 'stalls', title: 'Stall cycles', show, rows: isSameWork ? rowsOfStalls(comparison.runs) : [] },
    { kind: 'energy', title: 'Energy (estimate)', show: joules, rows: rowsOfEnergy(comparison) },
  ];
  return tables
    .map((table) => ({ ...table, rows: table.rows.filter(({ values }) => values.some((value) => value !== null)) }))
    .filter(({ rows }) => rows.length > 0);
}

/** The value of one run, and its change from the baseline's. */
export function cellOf(
  { show }: ComparedTable,
  { values, isTally, isEstimate }: ComparedRow,
  run: number,
): { value: string | undefined; change: string } {
  const value = values[run];
  return {
    value: value === null ? undefined : (isEstimate ? '≈' : '') + show(value),
    change: run === 0 || isTally ? '' : change(values[0], value),
  };
}

/** Its name, with its level of optimisation where that tells something. */
export function labelOfRun({ runs }: Comparison, { name, optimization }: ComparedRun): string {
  const isTelling = /^(before|after)\b/.test(name) || runs.some((other) => other.optimization !== optimization);
  return optimization && isTelling ? `${name} (${optimization})` : name;
}

/** A word for a run that has not ended well. */
export function outcomeOf({ ending, isComplete }: ComparedRun): string | undefined {
  return ENDINGS[ending?.kind ?? ''] ?? (isComplete === false && ending?.kind !== 'span' ? 'cut off' : undefined);
}

/** What a reader has to know to take the figures for what they are. */
export function remarksOnComparison({ runs, isSameWork, functions, regions }: Comparison): string[] {
  return [
    ...runs.flatMap(({ name, ending }) => (ending && ENDINGS[ending.kind] ? `Run "${name}": ${ending.text}` : [])),
    !isSameWork &&
      'Not every run went to the end of the program, so their totals are not compared. Calls, passes and interrupts are.',
    !isSameWork &&
      functions.some(({ isEstimate }) => isEstimate) &&
      '≈ marks a mean that has part of a call which was cut off. A region gives the exact one.',
    ...regions.map(
      ({ name, isOtherCode }) => isOtherCode && `Region "${name}" does not cover the same code in each run.`,
    ),
    ...regions.map(
      ({ name, passesUnknown }) =>
        passesUnknown && `The passes of region "${name}" cannot be told apart: ${passesUnknown}`,
    ),
  ].flatMap((remark) => (remark ? remark.replace(/\.?$/, '.') : []));
}

export function comparedSources({ runs }: Comparison): string[] {
  return [...new Set(runs.flatMap(({ energy }) => energy?.sources ?? []))];
}

function rowsOfRegion(region: ComparedRegion, isSameWork: boolean): ComparedRow[] {
  const subject = region.names?.findLast((name) => name !== null) ?? region.name;
  const name = subject === region.name ? subject : `${subject} (was ${region.name.replace(/^.*:/, '')})`;
  return [
    { name, measure: 'passes', subject, values: region.count, isTally: !isSameWork },
    { name, measure: 'mean cycles', subject, values: region.mean },
    { name, measure: 'max cycles', subject, values: region.max },
    { name, measure: 'total cycles', subject, values: region.total, isTally: !isSameWork },
  ];
}

function rowsOfStalls(runs: readonly ComparedRun[]): ComparedRow[] {
  const reasons = new Set(runs.flatMap(({ stalls }) => rankedStalls((stalls ?? {}) as Record<StallReason, number>)));
  return Array.from(reasons, (reason) => ({
    name: STALL_NAMES[reason],
    values: runs.map(({ stalls }) => stalls?.[reason] ?? null),
  }));
}

/** In picojoules: the whole runs, a pass of each region, and each function, with those that differ most first. */
function rowsOfEnergy({ runs, regions, functions, isSameWork }: Comparison): ComparedRow[] {
  const ofRegions = regions.map(({ name, picojoules = [] }) => ({
    name: `region ${name}: each pass`,
    values: picojoules,
  }));
  if (!isSameWork) return ofRegions;
  const ofFunctions = functions.map(({ name, picojoules = [] }) => ({ name: `function ${name}`, values: picojoules }));
  return [
    { name: 'whole run', values: runs.map(({ energy }) => energy?.picojoules ?? null) },
    ...ofRegions,
    ...ofFunctions.sort((a, b) => spreadOf(b.values) - spreadOf(a.values)),
  ];
}
