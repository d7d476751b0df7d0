/** The columns that the table, the CSV, the plot and the page have in common. */

import { counted, duration, grouped } from '../support/format';
import { countOf, titlesOf } from './grid';
import type { AxisValue, PointResult, Sweep } from './model';

export interface Column<Value = AxisValue> {
  readonly title: string;
  of(result: PointResult): Value | undefined;
}

/** A figure of a point. Each is a column of every format, and can be plotted. */
export interface Measure extends Column<number> {
  spell(value: number): string;
  /** The table of a terminal has no room for it. */
  readonly isDetail?: boolean;
}

export function measuresOf({ plan }: Pick<Sweep, 'plan'>): Measure[] {
  const ofRegion = ({ name }: { name: string }): Measure[] =>
    (['count', 'total', 'min', 'max'] as const).map((key) => ({
      title: `${name}.${key}`,
      of({ regions }) {
        const region = regions?.find((each) => each.name === name);
        if (region?.passesUnknown !== undefined && key !== 'total') return undefined;
        return region?.count === 0 && (key === 'min' || key === 'max') ? undefined : region?.[key];
      },
      spell: grouped,
      isDetail: key === 'count' || key === 'min',
    }));
  return [
    { title: 'cycles', of: ({ cycles }) => cycles, spell: grouped },
    { title: 'instructions', of: ({ instructions }) => instructions, spell: grouped },
    { title: 'seconds', of: ({ seconds }) => seconds, spell: duration, isDetail: true },
    ...(plan.regions ?? []).flatMap(ofRegion),
  ];
}

/** One for each axis, and for a core and a board that are none. */
export function settingsOf({ plan: { axes } }: Sweep): Column[] {
  const titles = titlesOf(axes);
  const implied = (['core', 'board'] as const).filter((kind) => !titles.includes(kind));
  return [
    ...titles.map((title): Column => ({ title, of: ({ values }) => values[title] })),
    ...implied.map((title): Column => ({ title, of: (result) => result[title] })),
  ];
}

/** The settings that differ between points, and the others in words. */
export function splitSettings(sweep: Sweep): { varied: Column[]; fixed: string } {
  const { axes } = sweep.plan;
  const all = settingsOf(sweep).map((column, index) => {
    const values = axes.at(index)?.values ?? sweep.points.flatMap((result) => column.of(result) ?? []);
    return { column, values: [...new Set(values)] };
  });
  const fixed = all.filter(({ values }) => values.length === 1);
  return {
    varied: all.filter(({ values }) => values.length > 1).map(({ column }) => column),
    fixed: fixed.map(({ column, values }) => `${column.title} ${shortened(spelt(values[0]), 40)}`).join(', '),
  };
}

/** On one line. */
export function spelt(value: AxisValue | undefined): string {
  return value === undefined ? '' : String(value).replaceAll('\n', '\\n');
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

export function endOf({ end, exitCode }: PointResult): string {
  return end === 'exit' ? `exit ${exitCode}` : end;
}

/** As `point 7 (size=64, core=fe310)`. */
export function describePoint(result: PointResult, varied: readonly Column[]): string {
  const values = varied.map(({ title, of }) => `${title}=${shortened(spelt(of(result)), 40)}`);
  return `point ${result.point}${values.length > 0 ? ` (${values.join(', ')})` : ''}`;
}

/** As `16 of 64 points, shard 2/4`. */
export function describeExtent({ plan, points, shard }: Sweep): string {
  const count = countOf(plan.axes);
  const part = points.length < count ? `${grouped(points.length)} of ` : '';
  return `${part}${counted(count, 'point')}${shard ? `, shard ${shard.index}/${shard.count}` : ''}`;
}
