/** The Sweep view's page. In the editor its data comes in a message; saved as a file, the page holds it. */

import { baseName } from '../../../simulator/support/file-name';
import { counted, grouped } from '../../../simulator/support/format';
import { describeExtent, splitSettings } from '../../../simulator/sweep/columns';
import { hasFailed, type PointResult } from '../../../simulator/sweep/model';
import type { SweepPage } from '../../../simulator/sweep/plot';
import { describeEnds, spellMedian, summariseSweep } from '../../../simulator/sweep/summary';
import { html } from '../elements';
import type { FromSweep } from '../messages';
import { figure, section } from '../profile/parts';
import { plotWidget } from './plot';
import { type Debug, pointCard, pointTable } from './points';

declare function acquireVsCodeApi(): { postMessage(message: FromSweep): void };

const main = html('main');

function show({ sweep, choice }: SweepPage, debug: Debug): void {
  const { plan, points } = sweep;
  const { fixed } = splitSettings(sweep);
  const summary = summariseSweep(sweep);
  const { cycles } = summary;
  const card = html('div', { 'aria-live': 'polite' });
  const choose = (point: number | undefined): void => {
    const result: PointResult | undefined = points.find((each) => each.point === point);
    card.replaceChildren(result ? pointCard(sweep, result, point === cycles?.slowest, debug) : '');
    plot.mark(point);
  };
  const reveal = (point: number): void => {
    choose(point);
    card.scrollIntoView({ block: 'nearest' });
  };
  const plot = plotWidget(sweep, choice ?? {}, reveal);
  const failed = points.filter(hasFailed).length;
  main.replaceChildren(
    html(
      'header',
      {},
      html('h1', { title: plan.programs.join('\n') }, baseName(plan.programs[0])),
      html('span', { class: 'quiet grow' }, `${describeExtent(sweep)}${fixed && `, with ${fixed}`}`),
    ),
    html(
      'p',
      { class: failed > 0 ? 'notice' : 'quiet' },
      `${failed > 0 ? `${counted(failed, 'point')} failed. In all: ` : ''}${describeEnds(summary)}`,
    ),
    cycles
      ? html(
          'dl',
          { class: 'totals' },
          figure('Fewest cycles', grouped(cycles.min), `point ${cycles.fastest}`),
          figure('Median', spellMedian(cycles.median)),
          figure('Most cycles', grouped(cycles.max), `point ${cycles.slowest}`),
        )
      : '',
    section('Plot', plot.element, card),
    section('Points', pointTable(sweep, reveal, debug)),
  );
  choose(cycles?.slowest ?? points.at(0)?.point);
}

document.body.append(main);
const held: SweepPage | null = JSON.parse(document.getElementById('data')?.textContent ?? 'null');
if (held) {
  document.body.classList.add('standalone');
  show(held, undefined);
} else {
  const vscode = acquireVsCodeApi();
  const debug: Debug = (point) => vscode.postMessage({ kind: 'debug', point });
  window.addEventListener('message', ({ data }: MessageEvent<SweepPage>) => show(data, debug));
  vscode.postMessage({ kind: 'ready' });
}
