/** Draws one figure of a sweep against one axis, as a tree of SVG elements for a file or for a page. */

import { grouped, printable } from '../support/format';
import { describePoint, endOf, measuresOf, shortened, spelt, splitSettings } from './columns';
import { countOf, indicesAt, titlesOf } from './grid';
import { type AxisValue, hasFailed, hasFinished, type PointResult, type Sweep } from './model';

/** Children that are strings are text. */
export interface Shape {
  readonly tag: 'svg' | 'g' | 'path' | 'circle' | 'text' | 'title';
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly children: readonly (Shape | string)[];
}

/** By their titles. By default, cycles against the axis with the most values. */
export interface PlotChoice {
  readonly x?: string | undefined;
  readonly y?: string | undefined;
}

/** What the page of a sweep shows. */
export interface SweepPage {
  readonly sweep: Sweep;
  readonly choice?: PlotChoice;
}

const FRAME = { left: 84, right: 24, top: 28, height: 280, below: 50, inset: 16 };
/** In pixels, roughly. */
const [CHARACTER, LEGEND_ROW] = [6.8, 18];
/** Series with the same figures would hide one another. */
const NUDGE = 9;
const COLOURS = 8;
const MOST_LINES = 64;

const shape = (tag: Shape['tag'], attributes: Shape['attributes'], ...children: Shape['children']): Shape => ({
  tag,
  attributes,
  children,
});
const text = (x: number, y: number, style: string, words: string): Shape =>
  shape('text', { x: tenths(x), y: tenths(y), class: style }, printable(words));
const tenths = (value: number): number => Math.round(10 * value) / 10;

/** What is not chosen is filled in. */
export function completeChoice({ plan: { axes } }: Sweep, { x, y = 'cycles' }: PlotChoice): { x: string; y: string } {
  const ranks = axes.map(({ values }) => values.length + (values.length > 1 && isNumeric(values) ? 1.5 : 0));
  return { x: x ?? titlesOf(axes)[ranks.indexOf(Math.max(...ranks))] ?? 'point', y };
}

export function plotOf(sweep: Sweep, choice: PlotChoice = {}, width = 760): Shape {
  const { axes } = sweep.plan;
  const { x: xTitle, y: yTitle } = completeChoice(sweep, choice);
  const across = titlesOf(axes).indexOf(xTitle);
  const [measure] = measuresOf(sweep).filter(({ title }) => title === yTitle);
  const { varied } = splitSettings(sweep);
  // The cycles of a point that was cut off say nothing, and would flatten the others.
  const isOfRegion = yTitle.includes('.');
  const counts = isOfRegion || !sweep.points.some(hasFinished) ? (each: PointResult) => !hasFailed(each) : hasFinished;
  const figureOf = (result: PointResult): number | undefined => (counts(result) ? measure.of(result) : undefined);
  const yTicks = ticksOf(
    0,
    sweep.points.reduce((most, each) => Math.max(most, figureOf(each) ?? 0), 0) || 1,
    yTitle !== 'seconds',
  );
  const bottom = FRAME.top + FRAME.height;
  const yOf = (value: number): number => tenths(bottom - (FRAME.height * value) / yTicks[yTicks.length - 1]);
  const left = Math.max(FRAME.left / 2, 14 + CHARACTER * measure.spell(yTicks[yTicks.length - 1]).length);
  const scale = scaleOf(axes[across]?.values ?? [1], left + FRAME.inset, width - FRAME.right - FRAME.inset);
  const { names, colourOf, hasLines } = seriesOf(sweep, across);

  const lines = new Map<string, { colour: number; stops: [number, number | undefined][] }>();
  const marks = new Map<string, Shape>();
  for (const result of sweep.points) {
    const indices = indicesAt(axes, result.point);
    const [value, colour] = [figureOf(result), colourOf(indices)];
    const x = tenths(
      scale.places[indices[across] ?? 0] + (scale.spread * (colour - (names.length - 1) / 2)) / (names.length || 1),
    );
    const y = value === undefined ? undefined : yOf(value);
    if (hasLines && scale.isOrdered) {
      const key = indices.with(across, 0).join();
      lines.set(key, lines.get(key) ?? { colour, stops: [] });
      lines.get(key)?.stops.push([x, y]);
    }
    // Of the marks that would hide one another, one is enough.
    const spot = [Math.round(x / 2), y === undefined ? 'none' : Math.round(y / 2), colour].join();
    if (marks.has(spot)) continue;
    const figure = value === undefined ? endOf(result) : `${measure.spell(value)} ${yTitle}`;
    const title = shape('title', {}, printable(`${describePoint(result, varied)}: ${figure}`));
    const common = { 'data-point': result.point };
    const radius = sweep.points.length > 200 ? 2 : 3.5;
    marks.set(
      spot,
      y === undefined
        ? shape('path', { ...common, class: 'cross', d: crossAt(x, bottom) }, title)
        : shape('circle', { ...common, class: `mark series-${colour}`, cx: x, cy: y, r: radius }, title),
    );
  }
  const hasCrosses = [...marks.values()].some(({ tag }) => tag === 'path');
  const legend = legendOf(names, hasCrosses, left, bottom + FRAME.below + 8, width);
  const height = bottom + FRAME.below + legend.rows * LEGEND_ROW;
  const label = printable(`${yTitle} against ${xTitle}`);
  const children = [
    ...yTicks.flatMap((tick) => [
      shape('path', { class: 'rule', d: `M${tenths(left)} ${yOf(tick)}H${width - FRAME.right}` }),
      text(left - 8, yOf(tick) + 4, 'tick end', measure.spell(tick)),
    ]),
    ...scale.ticks.map(([x, words]) => text(x, bottom + 20, 'tick middle', words)),
    text(4, 14, 'caption', yTitle),
    text((left + width - FRAME.right) / 2, bottom + 40, 'caption middle', shortened(xTitle, 60) + scale.note),
    ...Array.from(lines.values(), ({ colour, stops }) =>
      shape('path', { class: `line series-${colour}`, d: pathOf(stops) }),
    ),
    ...marks.values(),
    ...legend.shapes,
  ];
  return {
    tag: 'svg',
    attributes: {
      class: 'sweep-plot',
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      role: 'img',
      'aria-label': label,
    },
    children,
  };
}

function crossAt(x: number, y: number): string {
  return `M${tenths(x - 4)} ${y - 4}l8 8m0 -8l-8 8`;
}

/** It breaks where a point has no figure. */
function pathOf(stops: readonly [number, number | undefined][]): string {
  const sorted = stops.toSorted(([a], [b]) => a - b);
  const step = ([x, y]: (typeof stops)[number], index: number): string =>
    y === undefined ? '' : `${sorted[index - 1]?.[1] === undefined ? 'M' : 'L'}${x} ${y}`;
  return sorted.map(step).join('');
}

interface Series {
  readonly names: readonly string[];
  readonly hasLines: boolean;
  colourOf(indices: readonly number[]): number;
}

/** As many of the other axes as the colours suffice for. */
function seriesOf({ plan: { axes } }: Sweep, across: number): Series {
  const titles = titlesOf(axes);
  const others = [...axes.keys()].filter((axis) => axis !== across && axes[axis].values.length > 1);
  const countIn = (chosen: readonly number[]): number => countOf(chosen.map((axis) => axes[axis]));
  const coloured: number[] = [];
  for (const axis of others) if (countIn([...coloured, axis]) <= COLOURS) coloured.push(axis);
  const grid = coloured.map((axis) => axes[axis]);
  const nameOf = (_: unknown, colour: number): string =>
    indicesAt(grid, colour + 1)
      .map((index, at) => {
        const { name, values } = grid[at];
        const isPlain = name === undefined && typeof values[index] === 'string';
        return `${isPlain ? '' : `${titles[coloured[at]]}=`}${shortened(spelt(values[index]), 30)}`;
      })
      .join(', ');
  return {
    names: Array.from({ length: coloured.length > 0 ? countOf(grid) : 0 }, nameOf),
    hasLines: countIn(others) <= MOST_LINES,
    colourOf: (indices) => coloured.reduce((colour, axis) => colour * axes[axis].values.length + indices[axis], 0),
  };
}

function legendOf(
  names: readonly string[],
  hasCrosses: boolean,
  left: number,
  top: number,
  width: number,
): { shapes: Shape[]; rows: number } {
  let [x, row] = [left, 0];
  const shapes = [...names, ...(hasCrosses ? ['no result'] : [])].flatMap((name, colour) => {
    const words = shortened(name, Math.floor((width - left - 30) / CHARACTER));
    const room = 30 + CHARACTER * words.length;
    if (x > left && x + room > width) [x, row] = [left, row + 1];
    const [cx, cy] = [tenths(x + 4), top + row * LEGEND_ROW];
    x += room;
    const key =
      colour < names.length
        ? shape('circle', { class: `key series-${colour}`, cx, cy, r: 4 })
        : shape('path', { class: 'cross', d: crossAt(cx, cy) });
    return [key, text(cx + 10, cy + 4, 'tick', words)];
  });
  return { shapes, rows: shapes.length > 0 ? row + 1 : 0 };
}

interface Scale {
  /** Of each value. */
  readonly places: readonly number[];
  readonly ticks: readonly (readonly [number, string])[];
  /** The room in which the series stand side by side. */
  readonly spread: number;
  readonly isOrdered: boolean;
  readonly note: string;
}

function isNumeric(values: readonly AxisValue[]): values is readonly number[] {
  return values.every((value) => typeof value === 'number' && Math.abs(value) < 1e100);
}

function scaleOf(values: readonly AxisValue[], from: number, to: number): Scale {
  const spaced = (ticks: readonly (readonly [number, string])[]): Scale['ticks'] => {
    let free = -Infinity;
    return ticks.filter(([x, { length }]) => {
      const fits = x - (CHARACTER * length) / 2 >= free;
      if (fits) free = x + (CHARACTER * length) / 2 + 12;
      return fits;
    });
  };
  const sorted = isNumeric(values) ? [...new Set(values)].sort((a, b) => a - b) : [];
  if (sorted.length < 2 || !isNumeric(values)) {
    const room = (to - from) / values.length;
    const places = values.map((_, index) => from + room * (index + 0.5));
    const most = Math.max(12, Math.floor((room - 12) / CHARACTER));
    const named = (value: AxisValue): string => shortened(spelt(value).replace(/^.*[\\/](?=[^n].{2})/, ''), most);
    const ticks = spaced(values.map((value, index) => [places[index], named(value)]));
    return { places, ticks, spread: Math.min(60, room / 2), isOrdered: false, note: '' };
  }
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  const isLogarithmic = least > 0 && sorted.length > 3 && sorted[sorted.length >> 1] - least < (most - least) / 4;
  const warp = isLogarithmic ? Math.log : Number;
  const placeOf = (value: number): number =>
    from + ((to - from) * (warp(value) - warp(least))) / (warp(most) - warp(least) || 1);
  const isWhole = sorted.every(Number.isInteger);
  const marked =
    isLogarithmic || sorted.length <= 12
      ? sorted
      : ticksOf(least, most, isWhole).filter((tick) => tick >= least && tick <= most);
  const ticks = spaced(
    marked.map((value) => [placeOf(value), Number.isInteger(value) ? grouped(value) : String(value)]),
  );
  return {
    places: values.map(placeOf),
    ticks,
    spread: sorted.length <= 24 ? NUDGE : 0,
    isOrdered: true,
    note: isLogarithmic ? ' (logarithmic)' : '',
  };
}

/** Round numbers that span the two. */
function ticksOf(least: number, most: number, isWhole: boolean): number[] {
  const rough = Math.max((most - least) / 6, isWhole ? 1 : 1e-300);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return Array.from({ length: last - first + 1 }, (_, index) => Number(((first + index) * step).toPrecision(15)));
}
