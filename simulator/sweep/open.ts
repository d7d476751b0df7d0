/** Makes the machine of one point of a saved sweep again, for the debugger, the profiler or a plain run. */

import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { version } from '../../package.json';
import type { Machine } from '../machine/machine';
import { MACHINE_OPTIONS, type MachineOptions } from '../machine/options';
import { refusedByPoint } from '../machine/settings';
import { InputError } from '../support/errors';
import { counted, grouped, printable } from '../support/format';
import { checkedOptions } from '../support/options';
import { group } from '../support/schema';
import { describePoint, splitSettings } from './columns';
import { Fingerprints, filesReadBy } from './fingerprints';
import { countOf, resultAt, valuesAt } from './grid';
import type { Sweep } from './model';
import type { OpenedPoint, PointOptions } from './options';
import { runToAssignments } from './run-point';
import { readSavedSweep } from './saved';
import { Setup } from './setup';

const OPTIONS = group('', { ...MACHINE_OPTIONS.properties, folder: { type: 'string' } });

export function open(file: string, point: number, given: PointOptions): OpenedPoint {
  const { folder: near, ...options } = checkedPointOptions(given);
  const sweep = readSavedSweep(file);
  const { plan, files } = sweep;
  const count = countOf(plan.axes);
  if (!Number.isInteger(point) || point < 1 || point > count)
    throw new InputError(`there is no point ${point}: this sweep has 1 to ${grouped(count)}`, { file });
  const folder = folderOf(sweep, file, resolve(near ?? ''));
  const fingerprints = new Fingerprints(plan, folder);
  // A saved sweep may be anybody's, so it cannot give the firmware a file whose contents it does not know.
  const values = valuesAt(plan.axes, point);
  const inputs = plan.axes.flatMap(({ kind }, axis) => (kind === 'input' ? resolve(folder, String(values[axis])) : []));
  const [other] = fingerprints.changed(files, inputs);
  if (other)
    throw new InputError(`the input of point ${point} is missing, or has changed since the sweep`, { file: other });

  const opened: Machine[] = [];
  const read = filesReadBy(() => opened.push(machineOf(new Setup(plan, folder, options.onWarning), point, options)));
  const known = fingerprints.pathsOf(files).filter((path) => read.has(path));
  const warn = (what: string): void => options.onWarning?.(`${what}, so the cycles of point ${point} may differ`);
  for (const path of fingerprints.changed(files, known)) warn(`${path} has changed since the sweep`);
  if (sweep.hartbeat !== version) warn(`the sweep was run by Hartbeat ${sweep.hartbeat}`);
  const result = sweep.points.find((each) => each.point === point);
  const named = describePoint(result ?? resultAt(plan.axes, point, { end: 'invalid' }), splitSettings(sweep).varied);
  const cost =
    result?.cycles === undefined
      ? ''
      : `, which took ${counted(result.cycles, 'cycle')} on core ${result.core} in the sweep`;
  return {
    machine: opened[0],
    result,
    description: printable(named + cost),
    folder,
    maxCycles: result?.end === 'limit' ? plan.maxCycles : undefined,
  };
}

/** The settings that would make another machine are left out with a warning, since they may have been spread into the options. */
function checkedPointOptions(given: PointOptions): PointOptions {
  const options = checkedOptions(OPTIONS, given);
  const strays: readonly string[] = refusedByPoint(options);
  for (const key of strays)
    options.onWarning?.(`the option "${key}" has no effect on a point of a sweep, which has its own machine`);
  return Object.fromEntries(Object.entries(options).filter(([key]) => !strays.includes(key)));
}

/** A first run finds the moment at which the variables are set. The second needs no breakpoint, which leaves those to a debugger. */
function machineOf(setup: Setup, point: number, options: MachineOptions): Machine {
  const { machine, assignments } = setup.machineAt(point, options);
  if (assignments.length === 0) return machine;
  const scout = setup.machineAt(point);
  if (!runToAssignments(scout, setup.plan.maxCycles)) machine.writeMemory(assignments, scout.machine.system.moment);
  return machine;
}

/** Where the sweep was run, or the same place in this checkout: at or above the saved file, or else `near`. */
function folderOf({ plan, files }: Sweep, file: string, near: string): string {
  const upwards = (folder: string): string[] =>
    dirname(folder) === folder ? [folder] : [folder, ...upwards(dirname(folder))];
  const programIn = (folder: string): string => resolve(folder, plan.programs[0].replace(/@0x[\da-f]+$/i, ''));
  const found = [...upwards(dirname(resolve(file))), near].filter((folder) => existsSync(programIn(folder)));
  if (found.length === 0)
    throw new InputError(`its program ${plan.programs[0]} is not in ${near}, nor in or above the folder of this file`, {
      file,
    });
  const named = plan.axes.flatMap(({ values }) => (typeof values[0] === 'string' ? values[0] : []));
  const others = [...named, ...Object.values(plan.settings ?? {}).flat()].map(String);
  const fitOf = (folder: string): number => {
    const isSame = new Fingerprints(plan, folder).changed(files, [programIn(folder)]).length === 0;
    return (isSame ? others.length + 1 : 0) + others.filter((path) => existsSync(resolve(folder, path))).length;
  };
  const fits = found.map(fitOf);
  return found[fits.indexOf(Math.max(...fits))];
}
