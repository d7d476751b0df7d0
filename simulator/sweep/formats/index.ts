/** The formats of a sweep. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { pageOf } from '../../support/page';
import { measuresOf } from '../columns';
import { titlesOf } from '../grid';
import type { Sweep } from '../model';
import type { PlotChoice, SweepPage } from '../plot';
import { summariseSweep } from '../summary';
import { formatCsv } from './csv';
import { formatSvg } from './svg';
import { formatSweepTable } from './table';

export const SWEEP_FORMATS = ['table', 'csv', 'json', 'html', 'svg'] as const;
export type SweepFormat = (typeof SWEEP_FORMATS)[number];

/** `choice` is for the two formats that have a plot. */
export function formatSweep(format: SweepFormat, sweep: Sweep, choice: PlotChoice = {}): string {
  // The build puts the scripts and the styles beside the bundles.
  const built = (name: string): string => readFileSync(join(__dirname, name), 'utf8');
  checkChoice(sweep, choice);
  switch (format) {
    case 'table':
      return formatSweepTable(sweep);
    case 'csv':
      return formatCsv(sweep);
    case 'json':
      return formatJson(sweep);
    case 'svg':
      return formatSvg(sweep, choice, built('sweep-plot.css'));
    case 'html': {
      const data: SweepPage = { sweep, choice };
      const title = `Sweep of ${baseName(sweep.plan.programs[0])}`;
      return pageOf({ title, script: built('sweep-view.js'), style: built('sweep-view.css'), data });
    }
  }
}

export function checkChoice(sweep: Pick<Sweep, 'plan'>, { x, y }: PlotChoice): void {
  const [axes, figures] = [titlesOf(sweep.plan.axes), measuresOf(sweep).map(({ title }) => title)];
  if (x !== undefined && !axes.includes(x))
    throw new InputError(`there is no axis "${x}" to plot along; there are ${axes.join(', ') || 'none'}`);
  if (y !== undefined && !figures.includes(y))
    throw new InputError(`there is no figure "${y}" to plot; there are ${figures.join(', ')}`);
}

/** A line for each point, which suits `grep` and `diff`. */
function formatJson(sweep: Sweep): string {
  const { version, hartbeat, plan, files, shard, points } = sweep;
  const head = Object.entries({ version, hartbeat, plan, files, shard, summary: summariseSweep(sweep) });
  const members = head.flatMap(([key, value]) =>
    value === undefined ? [] : `  "${key}": ${JSON.stringify(value)},\n`,
  );
  return `{\n${members.join('')}  "points": [${points.map((each) => `\n    ${JSON.stringify(each)}`).join(',')}\n  ]\n}\n`;
}
