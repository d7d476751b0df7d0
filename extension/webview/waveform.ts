/** Draws pins and interrupts over time, above a time axis. */

import type { Trace, Waveform } from '../../debug-adapter/board-protocol';
import { html, listOf, setAttributes, setText, svg, type Widget } from './elements';

/** A trace is drawn with x in columns and y from 0 to `HEIGHT`, and then stretched. */
const HEIGHT = 10;
const HIGH = 1;
const LOW = 9;
const TICKS = 5;
const UNITS = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
] as const;

export function formatLength(seconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => seconds >= each) ?? UNITS[2];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

export function waveformChart(): Widget<Waveform> {
  const traces = listOf(html('div'), trace);
  const axis = html('div', { class: 'axis', 'aria-hidden': true });
  const note = html('p', { class: 'hint' });
  const update = (waveform: Waveform): void => {
    const isEmpty = waveform.traces.length === 0;
    traces.update(waveform.traces);
    axis.hidden = isEmpty;
    axis.replaceChildren(...ticksOf(waveform));
    const omitted = waveform.omitted > 0 ? `${waveform.omitted} more are only in the VCD file.` : '';
    setText(note, isEmpty ? 'No pin or interrupt has changed yet.' : omitted);
  };
  return { element: html('div', { class: 'waveform' }, traces.element, axis, note), update };
}

function trace({ name, kind }: Trace): Widget<Trace> {
  const line = svg('path', { class: 'line' });
  const busy = svg('path', { class: 'busy' });
  const plot = svg('svg', { preserveAspectRatio: 'none' }, busy, line);
  const label = html('span', { class: 'name', title: name }, name);
  const element = html('div', { class: `trace ${kind}-trace`, role: 'img' }, label, plot);
  const update = ({ columns }: Trace): void => {
    const runs = [...columns.matchAll(/0+|1+|x+/g)].map(({ 0: run, index }) => ({ run, index }));
    const levels = runs.map(({ run, index }) => {
      const end = index + run.length;
      if (run[0] === 'x') return `M${index} ${LOW}V${HIGH}M${end} ${HIGH}V${LOW}`;
      const y = run[0] === '1' ? HIGH : LOW;
      return `${/[01]/.test(columns.charAt(index - 1)) ? `V${y}` : `M${index} ${y}`}H${end}`;
    });
    const blocks = runs
      .filter(({ run }) => run[0] === 'x')
      .map(({ run, index }) => `M${index} ${LOW}V${HIGH}h${run.length}V${LOW}Z`);
    setAttributes(plot, { viewBox: `0 0 ${columns.length} ${HEIGHT}` });
    setAttributes(line, { d: levels.join('') });
    setAttributes(busy, { d: blocks.join('') });
    const isSteady = runs.length === 1 && blocks.length === 0;
    const summary = isSteady ? `steady ${runs[0].run[0] === '1' ? 'high' : 'low'}` : 'changing';
    setAttributes(element, { 'aria-label': `Waveform of ${name}: ${summary}` });
  };
  return { element, update };
}

/** At round times since reset, in seconds, with the digits that tell one from the next. */
function ticksOf({ start, length }: Waveform): HTMLElement[] {
  const step = length / TICKS;
  const digits = Math.max(0, Math.ceil(-Math.log10(step)));
  return Array.from({ length: TICKS }, (_, index) => {
    const seconds = (Math.ceil(start / step) + index) * step;
    const tick = html('span', {}, `${seconds.toFixed(digits)} s`);
    tick.style.left = `${(100 * (seconds - start)) / length}%`;
    return tick;
  });
}
