/** Reads axes as the options of `hartbeat sweep` spell them. The editor asks for the same texts. */

import { sep } from 'node:path';
import { InputError } from '../support/errors';
import type { Axis, AxisValue } from './model';
import { parseValues, unescaped } from './value-lists';

/** An option that gives values to an axis, and its argument. */
export type Given = readonly [option: keyof typeof AXIS_OPTIONS, text: string];

export const AXIS_OPTIONS = {
  core: 'core',
  board: 'board',
  harts: 'harts',
  input: 'input',
  text: 'text',
  line: 'line',
  set: 'variable',
  param: 'parameter',
  define: 'define',
} as const satisfies Record<string, Axis['kind']>;

/** With forward slashes, so that a sweep that is run on Windows merges with one that is not. */
export function portable(path: string): string {
  return path.replaceAll(sep, '/');
}

/** `define` are the macros that have no values, and so hold for all points. */
export function axesOf(given: readonly Given[]): { axes: Axis[]; define: string[] } {
  const axes = new Map<string, Axis & { values: AxisValue[] }>();
  const define: string[] = [];
  for (const [option, text] of given) {
    const kind = AXIS_OPTIONS[option];
    const isNamed = kind === 'variable' || kind === 'parameter' || kind === 'define';
    const [, name, list = text] = (isNamed && /^([^=]+)=(.*)$/s.exec(text)) || [];
    if (kind === 'define' && name === undefined) {
      define.push(text);
      continue;
    }
    if (isNamed && name === undefined)
      throw new InputError(`--${option} ${text} has no values. Give NAME=1,2,5 or NAME=1..10.`);
    const axis = axes.get(`${kind} ${name}`) ?? (isNamed ? { kind, name, values: [] } : { kind, values: [] });
    axes.set(`${kind} ${name}`, axis);
    const isPath = kind === 'core' || kind === 'board' || kind === 'input';
    const values = isPath
      ? (kind === 'input' ? [text] : text.split(',')).map(portable)
      : kind === 'text'
        ? [unescaped(text)]
        : parseValues(list, kind === 'define' || kind === 'line');
    if (kind === 'harts' && !values.every(Number.isInteger))
      throw new InputError(`--harts ${text}: give whole numbers`);
    for (const value of values) axis.values.push(value);
  }
  return { axes: [...axes.values()], define };
}
