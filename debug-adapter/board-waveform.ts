/** Thins the log of changes to a fixed number of columns, so that a waveform is small however busy the pins are. */

import type { Signal, Signals } from '../simulator/board/signals';
import type { Trace, Waveform } from './board-protocol';

const COLUMNS = 500;
const MOST_TRACES = 48;

/** The last `length` seconds of every pin and interrupt that has changed since reset. */
export function waveformOf(signals: Signals, now: number, length: number): Waveform {
  const width = length / COLUMNS;
  // The window moves by whole columns, or its pulses would flicker between two widths.
  const present = Math.floor(now / width);
  const first = Math.max(0, present + 1 - COLUMNS);
  const columnOf = (seconds: number): number => Math.max(0, Math.min(present, Math.floor(seconds / width)) - first);

  const changed = signals.all.filter(
    ({ kind, changedAt, driven }) => kind !== 'internal' && (changedAt > 0 || driven !== undefined),
  );
  const shown = changed.toSorted((a, b) => Number(b.kind === 'pin') - Number(a.kind === 'pin')).slice(0, MOST_TRACES);
  const counts = new Map(shown.map((signal) => [signal, new Uint32Array(COLUMNS)]));
  const byIndex = signals.all.map((signal) => counts.get(signal));
  const from = signals.visitSince(first * width, ({ index }, seconds) => {
    const inColumns = byIndex[index];
    if (inColumns) inColumns[columnOf(seconds)]++;
  });

  const traceOf = (signal: Signal, inColumns: Uint32Array): Trace => {
    const columns = Array<string>(COLUMNS).fill('-');
    // Changes that the log has lost are of no matter to a signal that has been still since before the window.
    const oldest = signal.changedAt < from ? columnOf(signal.changedAt) : columnOf(from);
    let { level } = signal;
    for (let column = present - first; column >= oldest; column--) {
      columns[column] = inColumns[column] > 1 ? 'x' : String(Number(level));
      if (inColumns[column] % 2 === 1) level = !level;
    }
    return { name: signal.name, kind: signal.kind === 'pin' ? 'pin' : 'interrupt', columns: columns.join('') };
  };
  const traces = [...counts].map(([signal, inColumns]) => traceOf(signal, inColumns));
  return { start: first * width, length, traces, omitted: changed.length - shown.length };
}
