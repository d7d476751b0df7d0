/** Writes the changes of pins and interrupts as a value change dump (IEEE 1364, chapter 18), in nanoseconds. */

import type { Change, Signal, Signals } from './signals';

const FIRST_CODE = 33;
const CODES = 94;

export class VcdWriter {
  private lastTime = -1;

  /** `levelOf` gives each signal's level at the start. */
  header(signals: Signals, board: string, start: number, levelOf = ({ level }: Signal): boolean => level): string {
    const plain = (name: string): string => name.replace(/\W/g, '_');
    const scope = (kind: Signal['kind']): string[] => [
      `$scope module ${kind}s $end`,
      ...signals.all
        .filter((each) => each.kind === kind)
        .map((each) => `$var wire 1 ${codeOf(each)} ${plain(each.name)} $end`),
      '$upscope $end',
    ];
    const shown = signals.all.filter(({ kind }) => kind !== 'internal');
    return [
      '$version Hartbeat $end',
      '$timescale 1 ns $end',
      `$scope module ${plain(board)} $end`,
      ...scope('pin'),
      ...scope('interrupt'),
      '$upscope $end',
      '$enddefinitions $end',
      `${this.time(start)}$dumpvars`,
      ...shown.map((signal) => `${Number(levelOf(signal))}${codeOf(signal)}`),
      '$end\n',
    ].join('\n');
  }

  change({ signal, seconds, level }: Change): string {
    return `${this.time(seconds)}${Number(level)}${codeOf(signal)}\n`;
  }

  /** Nothing if the dump is at that time already. */
  time(seconds: number): string {
    const time = Math.round(seconds * 1e9);
    const isNew = time > this.lastTime;
    this.lastTime = Math.max(time, this.lastTime);
    return isNew ? `#${time}\n` : '';
  }
}

/** All that the log still has, up to `now`. */
export function vcdOf(signals: Signals, board: string, now: number): string {
  const { changes, from } = signals.changesSince(0);
  const first = new Map(changes.toReversed().map(({ signal, level }) => [signal, !level]));
  const writer = new VcdWriter();
  const header = writer.header(signals, board, from, (signal) => first.get(signal) ?? signal.level);
  return header + changes.map((change) => writer.change(change)).join('') + writer.time(now);
}

function codeOf({ index }: Signal): string {
  return String.fromCharCode(FIRST_CODE + (index % CODES)) + (index >= CODES ? Math.floor(index / CODES) : '');
}
