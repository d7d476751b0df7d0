/** Finds the mistakes that would spoil every point before the first has run, and notes which files the sweep reads. */

import type { Machine } from '../machine/machine';
import { InputError, unlessRefused } from '../support/errors';
import { Fingerprints, filesReadBy } from './fingerprints';
import { countOf } from './grid';
import type { Axis, Sweep, SweepPlan } from './model';
import { keysOf } from './parameters';
import { Setup } from './setup';

/** The program is built with up to this many values of each macro, which may each include other files. */
const MOST_BUILDS = 8;

export function preflight(plan: SweepPlan, folder: string, onWarning?: (message: string) => void): Sweep['files'] {
  let checkRegions = (): void => {};
  const files = filesReadBy(() => {
    const setup = new Setup(plan, folder, onWarning);
    for (const axis of plan.axes) checkAxis(setup, axis);
    const varies = (kinds: readonly Axis['kind'][]): boolean =>
      plan.axes.some(({ kind, values }) => kinds.includes(kind) && values.length > 1);
    const isOneMachine = !varies(['define', 'core', 'board', 'parameter', 'harts']);
    const isOneProgram = !varies(['define']);
    // What is wrong at one point may be right at another, and is then left for its row.
    const build =
      setup.hasSources && !isOneMachine ? unlessRefused(() => setup.plainBuildAt(1)) : setup.plainBuildAt(1);
    for (const point of pointsWithOtherMacros(plan.axes)) unlessRefused(() => setup.plainBuildAt(point));
    if (build && isOneProgram) {
      for (const { kind, name } of plan.axes) if (kind === 'variable') setup.variableIn(build, name);
      setup.setAtIn(build);
    }
    const make = (): Machine => setup.bareMachineAt(1, { profile: plan.regions !== undefined });
    const machine = isOneMachine ? make() : unlessRefused(make);
    if (!machine) setup.checkExtensions(build?.programs[0].xlen);
    // It reads the sources, which have no part in the results and need not be there.
    if (machine && isOneProgram) checkRegions = () => void setup.profilerFor(machine, 1);
  });
  checkRegions();
  return new Fingerprints(plan, folder).of(files);
}

function checkAxis(setup: Setup, { kind, name, values }: Axis): void {
  if (kind === 'parameter') keysOf(name);
  if (kind === 'define' && !/^[A-Za-z_]\w*(\([\w\s,.]*\))?$/.test(name))
    throw new InputError(`"${name}" is not the name of a macro`);
  if (kind === 'define' && !setup.hasSources)
    throw new InputError(
      `the macro ${name} cannot change a program that is already built. Vary a variable with --set.`,
    );
  for (const value of values) {
    if (kind === 'core') setup.coreNamed(String(value));
    if (kind === 'board') setup.boardNamed(String(value));
    if (kind === 'input') setup.inputOf(value);
  }
}

function pointsWithOtherMacros(axes: readonly Axis[]): number[] {
  return axes.flatMap(({ kind, values }, index) => {
    const stride = countOf(axes.slice(index + 1));
    return kind === 'define' ? values.slice(1, MOST_BUILDS).map((_, value) => 1 + (value + 1) * stride) : [];
  });
}
