/** A sweep for a terminal: a row for each point, and the summary. */

import { columns } from '../../profile/formats/columns';
import { printable } from '../../support/format';
import { describeExtent, endOf, measuresOf, shortened, spelt, splitSettings } from '../columns';
import type { PointResult, Sweep } from '../model';
import { describeSummary } from '../summary';

const WIDEST = { value: 40, output: 48 };

export function formatSweepTable(sweep: Sweep): string {
  const { varied, fixed } = splitSettings(sweep);
  const measures = measuresOf(sweep).filter(({ isDetail }) => !isDetail);
  const rowOf = (result: PointResult): string[] => [
    String(result.point),
    ...measures.map(({ of, spell }) => {
      const value = of(result);
      return value === undefined ? '' : spell(value);
    }),
    ...varied.map(({ of }) => shortened(spelt(of(result)), WIDEST.value)),
    endOf(result),
    result.message ?? shortened(spelt(result.output?.trimEnd()), WIDEST.output),
  ];
  const titles = ['point', ...[...measures, ...varied].map(({ title }) => title), 'end', 'output'];
  const lines = (texts: readonly string[]): string => texts.map((text) => `${printable(text)}\n`).join('');
  return [
    lines([`${sweep.plan.programs.join(' ')}: ${describeExtent(sweep)}${fixed && `, with ${fixed}`}`]),
    columns(1 + measures.length, [titles, ...sweep.points.map(rowOf)]),
    lines(describeSummary(sweep)),
  ].join('\n');
}
