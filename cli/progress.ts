/** Shows on standard error how far a long run has come: in one line on a terminal, and now and then in a log. */

import { isatty } from 'node:tty';
import type { Machine } from '../simulator';
import { counted, duration, percent } from '../simulator/support/format';
import { printNote, STDERR, showStatus } from './output';

/** In milliseconds: until the first report, and between reports. */
const ON_TERMINAL = { first: 1000, interval: 200 };
const IN_LOG = { first: 5000, interval: 15_000 };

/** Returns what to call now and then. */
export function followProgress(machine: Machine, maxCycles: number | undefined): () => void {
  return showProgress(() => {
    const { earliest, clock } = machine.system;
    const share = maxCycles ? `, ${percent(earliest, maxCycles)}` : '';
    return `${counted(earliest, 'cycle')} (${duration(clock.secondsAt(earliest))})${share}`;
  });
}

/** The same for anything that `describe` puts into words. */
export function showProgress(describe: () => string): () => void {
  const isTerminal = isatty(STDERR);
  const { first, interval } = isTerminal ? ON_TERMINAL : IN_LOG;
  let due = performance.now() + first;
  return () => {
    if (performance.now() < due) return;
    due = performance.now() + interval;
    if (isTerminal) showStatus(`hartbeat: ${describe()}; Ctrl-C ends it here`);
    else printNote(`running: ${describe()}`);
  };
}
