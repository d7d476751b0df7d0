/** The plot of a sweep, as wide as the page, with a choice of what is on its two axes. */

import { measuresOf } from '../../../simulator/sweep/columns';
import { titlesOf } from '../../../simulator/sweep/grid';
import type { Sweep } from '../../../simulator/sweep/model';
import { completeChoice, type PlotChoice, plotOf, type Shape } from '../../../simulator/sweep/plot';
import { html, svg } from '../elements';

export interface PlotWidget {
  readonly element: HTMLElement;
  mark(point: number | undefined): void;
}

/** In pixels. */
const NARROWEST = 360;

export function plotWidget(sweep: Sweep, first: PlotChoice, onClick: (point: number) => void): PlotWidget {
  const { axes } = sweep.plan;
  const choice = completeChoice(sweep, first);
  const picture = html('div', { class: 'picture' });
  let marked: number | undefined;
  let width = 0;
  const mark = (point: number | undefined): void => {
    marked = point;
    picture.querySelector('.chosen')?.classList.remove('chosen');
    picture.querySelector(`[data-point="${point}"]`)?.classList.add('chosen');
  };
  const draw = (): void => {
    picture.replaceChildren(nodeOf(plotOf(sweep, choice, Math.max(NARROWEST, width))));
    mark(marked);
  };
  const select = (label: string, key: 'x' | 'y', titles: readonly string[]): HTMLElement | '' => {
    const element = html(
      'select',
      { 'aria-label': label },
      ...titles.map((title) => html('option', { value: title }, title)),
    );
    element.value = choice[key];
    element.addEventListener('change', () => {
      choice[key] = element.value;
      draw();
    });
    return titles.length > 1 ? html('label', {}, label, element) : '';
  };
  picture.addEventListener('click', ({ target }) => {
    const point = (target as Element).getAttribute('data-point');
    if (point) onClick(Number(point));
  });
  // Drawing changes the height, which must not happen while sizes are being reported.
  new ResizeObserver(() => {
    if (picture.clientWidth === width) return;
    width = picture.clientWidth;
    requestAnimationFrame(draw);
  }).observe(picture);
  const figures = measuresOf(sweep).map(({ title }) => title);
  const varied = titlesOf(axes).filter((title, axis) => axes[axis].values.length > 1 || title === choice.x);
  const choices = html('div', { class: 'choices' }, select('Show', 'y', figures), select('Against', 'x', varied));
  return { element: html('div', {}, choices, picture), mark };
}

function nodeOf(shape: Shape | string): Node {
  if (typeof shape === 'string') return document.createTextNode(shape);
  const element = svg(shape.tag, shape.attributes);
  // There can be more marks than a call can have arguments.
  for (const child of shape.children) element.append(nodeOf(child));
  return element;
}
