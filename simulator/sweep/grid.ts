/** Numbers the points of a grid, and deals them out to shards. No list of all combinations is ever made. */

import type { Axis, AxisValue, Outcome, PointResult, Shard } from './model';

/** The titles of the columns that are not axes. */
const TAKEN = /^(point|end|exitCode|cycles|instructions|seconds|output|outputBytes|message|warnings|__proto__)$/;
const PLAIN = /^(core|board|harts|input|text|line)$/;

export function countOf(axes: readonly Axis[]): number {
  return axes.reduce((count, { values }) => count * values.length, 1);
}

/** For each axis, the index of the value that a point has. */
export function indicesAt(axes: readonly Axis[], point: number): number[] {
  let rest = point - 1;
  const fastestFirst = axes.toReversed().map(({ values: { length } }) => {
    const index = rest % length;
    rest = Math.floor(rest / length);
    return index;
  });
  return fastestFirst.reverse();
}

export function valuesAt(axes: readonly Axis[], point: number): AxisValue[] {
  return indicesAt(axes, point).map((index, axis) => axes[axis].values[index]);
}

/** An axis goes by its name, and where that could mean something else, also by its kind. */
export function titlesOf(axes: readonly Axis[]): string[] {
  return axes.map(({ kind, name }) => {
    if (name === undefined) return kind;
    const isShared = axes.some((other) => other.name === name && other.kind !== kind);
    return isShared || TAKEN.test(name) || PLAIN.test(name) ? `${kind}:${name}` : name;
  });
}

/** Its members are always in one order, so that equal results are equal bytes. */
export function resultAt(axes: readonly Axis[], point: number, outcome: Outcome): PointResult {
  const titles = titlesOf(axes);
  const values = Object.fromEntries(valuesAt(axes, point).map((value, axis) => [titles[axis], value]));
  const { end, exitCode, core, board, cycles, instructions, seconds, regions } = outcome;
  const { output, outputBytes, message, warnings } = outcome;
  const figures = { end, exitCode, core, board, cycles, instructions, seconds, regions };
  const members = Object.entries({ point, values, ...figures, output, outputBytes, message, warnings });
  return Object.fromEntries(members.filter(([, value]) => value !== undefined)) as unknown as PointResult;
}

export const WHOLE: Shard = { index: 1, count: 1 };

/** Neighbours tend to take equally long, so the shards get the points in turn. */
export function pointsOf(axes: readonly Axis[], { index, count }: Shard = WHOLE): number[] {
  const length = Math.max(0, Math.ceil((countOf(axes) - index + 1) / count));
  return Array.from({ length }, (_, turn) => index + turn * count);
}

export function shardOf(point: number, count: number): number {
  return ((point - 1) % count) + 1;
}
