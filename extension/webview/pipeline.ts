/** The Pipeline view's page: a row for each instruction, and a cell for each cycle. */

import type { Pipeline, PipelineRow, Segment } from '../../simulator/debug/pipeline-rows';
import { shortPlace } from '../../simulator/profile/words';
import { counted, grouped, hex } from '../../simulator/support/format';
import { html, moveFocus, styled } from './elements';
import { KIND_NAMES, type Kind, legend } from './kinds';
import type { FromPipeline, ToPipeline } from './messages';

declare function acquireVsCodeApi(): { postMessage(message: FromPipeline): void };

/** A longer stall is drawn this many cells wide, with its length in it. */
const WIDEST = 4;
/** In pixels. */
const CELL = { least: 4, most: 18 };

const vscode = acquireVsCodeApi();
const main = html('main');

const widthOf = ({ cycles }: Segment): number => Math.min(cycles, WIDEST);

function explain({ kind, cycles, cause, register, isWait }: Segment, rows: readonly PipelineRow[]): string {
  const what = `${grouped(cycles)} ${KIND_NAMES[kind]}`;
  if (cause !== undefined) {
    const why = register ? `for ${register} from` : kind === 'busyUnit' ? 'behind' : 'after';
    return `${what} ${why} ${rows[cause].text}`;
  }
  return isWait && (kind === 'cacheMiss' || kind === 'waitState') ? `${what} in its fetch` : what;
}

function rowOf({ rows, next }: Pipeline, index: number, offset: number, isLate: boolean): HTMLElement {
  const { address, text, cycle, segments, isTrap } = rows[index];
  const stalls = segments.filter(({ kind }) => kind !== 'run');
  const why = stalls.map((segment) => explain(segment, rows)).join('; ');
  const cells = segments.map((segment) => {
    const { kind, cycles } = segment;
    const attributes = {
      class: cycles > WIDEST ? 'cells cut' : 'cells',
      'data-kind': kind,
      title: explain(segment, rows),
    };
    return styled(html('span', attributes, cycles > WIDEST ? grouped(cycles) : ''), { '--cells': widthOf(segment) });
  });
  const total = segments.reduce((sum, { cycles }) => sum + cycles, 0);
  const place = [hex(address), rows[index].function, shortPlace(rows[index])].filter(Boolean).join('  ');
  return html(
    'div',
    {
      class: ['row', index >= next && 'ahead', isTrap && 'trap'].filter(Boolean).join(' '),
      role: 'option',
      tabindex: -1,
      'aria-current': index === next,
      'aria-label': `${text}, at cycle ${grouped(cycle)}, ${counted(total, 'cycle')}${why && `: ${why}`}`,
    },
    html('span', { class: 'cycle' }, grouped(cycle)),
    html('span', { class: 'text', title: place }, text),
    // The words go on the side that has room.
    html(
      'span',
      { class: 'lane' },
      styled(html('span', { class: 'why before' }, isLate ? why : ''), { '--cells': offset }),
      ...cells,
      html('span', { class: 'why' }, isLate ? '' : why),
    ),
  );
}

function chartOf(pipeline: Pipeline): { chart: HTMLElement; details: HTMLElement; follow(): void } {
  const { rows, next } = pipeline;
  let cells = 0;
  const offsets = rows.map(({ segments }) => {
    const offset = cells;
    cells += segments.reduce((sum, segment) => sum + widthOf(segment), 0);
    return offset;
  });
  const elements = offsets.map((offset, index) => rowOf(pipeline, index, offset, offset > cells / 2));
  const chart = html(
    'div',
    { class: 'chart', role: 'listbox', 'aria-label': 'Instructions and their cycles' },
    ...elements,
  );
  styled(chart, { '--cycle-width': `${grouped(rows.at(-1)?.cycle ?? 0).length + 2}ch` });
  const details = html('p', { class: 'details' });
  const point = (index: number): void => {
    const causes = rows[index].segments.map(({ cause }) => cause);
    for (const [other, element] of elements.entries()) element.classList.toggle('cause', causes.includes(other));
    details.textContent = [elements[index].ariaLabel, shortPlace(rows[index])].filter(Boolean).join(' · ');
  };
  const resize = (): void => {
    const room =
      chart.getBoundingClientRect().right - (chart.querySelector('.text')?.getBoundingClientRect().right ?? 0);
    const cell = Math.floor((room - 20) / cells);
    styled(chart, { '--cell': `${Math.max(CELL.least, Math.min(CELL.most, cell))}px`, '--all-cells': cells });
  };
  window.onresize = resize;
  for (const [index, element] of elements.entries()) {
    const open = (): void => vscode.postMessage({ kind: 'open', row: index });
    element.addEventListener('mouseenter', () => point(index));
    element.addEventListener('focus', () => point(index));
    element.addEventListener('click', open);
    element.addEventListener('keydown', (event) => {
      const to = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: rows.length - 1 }[event.key];
      if (event.key === 'Enter') open();
      if (to === undefined || !elements[to]) return;
      event.preventDefault();
      moveFocus(chart, elements[to]);
    });
  }
  const follow = (): void => {
    const current = Math.min(next, rows.length - 1);
    if (current < 0) return;
    elements[current].tabIndex = 0;
    point(current);
    resize();
    elements[current].scrollIntoView({ block: 'center' });
  };
  return { chart, details, follow };
}

function show({ pipeline, isRunning }: ToPipeline): void {
  if (!pipeline) {
    const text = isRunning
      ? 'Pause the program to see its pipeline.'
      : 'Start a program and stop it to see its pipeline.';
    main.replaceChildren(html('p', {}, text));
    return;
  }
  const { chart, details, follow } = chartOf(pipeline);
  const present = new Set(pipeline.rows.flatMap(({ segments }) => segments.map(({ kind }) => kind)));
  const kinds = (Object.keys(KIND_NAMES) as Kind[]).filter((kind) => present.has(kind));
  const when = html('span', { class: 'quiet' }, `on ${pipeline.core}, at cycle ${grouped(pipeline.cycle)}`);
  main.replaceChildren(
    html('header', {}, html('h1', {}, 'Pipeline'), when),
    legend(kinds.map((kind) => [kind, KIND_NAMES[kind]])),
    chart,
    details,
  );
  follow();
}

window.addEventListener('message', ({ data }: MessageEvent<ToPipeline>) => show(data));
document.body.append(main);
vscode.postMessage({ kind: 'ready' });
