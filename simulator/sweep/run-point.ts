/** Runs one point to its end. Nothing in its outcome depends on the host, or on the points that ran before. */

import { StringDecoder } from 'node:string_decoder';
import type { Stop } from '../engine/stop';
import { explainFirstFault, explainStop } from '../machine/explain';
import { describeAddress } from '../machine/location';
import type { Machine } from '../machine/machine';
import { InputError } from '../support/errors';
import { countOf } from './grid';
import { ENDINGS, type Ending, type Outcome, type RegionResult, SWEEP_LIMITS } from './model';
import type { Assignment, PointMachine, Setup } from './setup';

export function runPoint(setup: Setup, point: number): Outcome {
  try {
    return measure(setup, point, setup.plan.maxCycles);
  } catch (error) {
    if (error instanceof InputError) return { end: 'invalid', message: messageOf(setup, error.message) };
    return { end: 'crashed', message: messageOf(setup, `internal error: ${String(error)}`) };
  }
}

/** Runs until the variables are due. Returns the stop that came first, if one did. */
export function runToAssignments({ machine, setAt }: PointMachine, maxCycles: number | undefined): Stop | undefined {
  if (!setAt || machine.pc === setAt.address) return undefined;
  const engines = machine.system.processors.map(({ engine }) => engine);
  for (const engine of engines) engine.setBreakpoint(setAt.address, true);
  const stop = machine.run({ maxCycles });
  for (const engine of engines) engine.setBreakpoint(setAt.address, false);
  return stop.reason === 'breakpoint' ? undefined : stop;
}

function measure(setup: Setup, point: number, maxCycles: number | undefined): Outcome {
  const { axes, regions } = setup.plan;
  const room = Math.min(SWEEP_LIMITS.output, Math.floor(SWEEP_LIMITS.allOutput / countOf(axes)));
  const decoder = new StringDecoder('utf8');
  let [output, outputBytes] = ['', 0];
  const onOutput = (bytes: Uint8Array): void => {
    if (outputBytes < room) output += decoder.write(bytes.subarray(0, room - outputBytes));
    outputBytes += bytes.length;
  };
  const warnings = new Set<string>();
  const onWarning = (message: string): void => {
    // That advice is for a single run.
    const text = message.replace(/Allow one folder with .*/, 'The points of a sweep share no files');
    if (warnings.size < SWEEP_LIMITS.warnings) warnings.add(messageOf(setup, text));
  };
  const made = setup.machineAt(point, { profile: regions !== undefined, onOutput, onWarning });
  const { machine, assignments, setAt } = made;
  const profiler = setup.profilerFor(machine, point);
  const early = runToAssignments(made, maxCycles);
  if (early) onWarning(`no variable was set, since ${setAt?.name} was never reached. Name another place with --set-at`);
  const stop = early ?? runWith(machine, assignments, maxCycles, onWarning);
  // With a limit, a hart that nothing can wake sleeps up to it. Without one, the run ends where it fell asleep.
  if (stop.reason === 'limit' && machine.system.processors.every(({ engine }) => engine.sleepsForGood))
    return measure(setup, point, undefined);
  const end = ENDINGS.find((each): each is Ending => each === stop.reason);
  if (!end) throw new Error(`the run stopped for "${stop.reason}"`);
  const firstFault = explainFirstFault(machine, stop);
  if (firstFault) onWarning(firstFault);
  const costs = profiler?.report(stop).regions;
  const regionResults = regions?.map(({ name }): RegionResult => {
    const { count = 0, total = 0, min = 0, max = 0, passesUnknown } = costs?.find((each) => each.name === name) ?? {};
    if (!passesUnknown) return { name, count, total, min, max };
    onWarning(`region ${name} has only a total, since its passes are unknown: ${passesUnknown}`);
    return { name, count, total, min, max, passesUnknown: messageOf(setup, passesUnknown) };
  });
  return {
    end,
    exitCode: stop.reason === 'exit' ? stop.exitCode : undefined,
    core: machine.core.name,
    board: machine.board.name,
    cycles: machine.cycles,
    instructions: machine.instructions,
    seconds: machine.seconds,
    regions: regionResults,
    output: outputBytes > room ? output : output + decoder.end(),
    outputBytes,
    message: end === 'exit' || end === 'ebreak' ? undefined : messageOf(setup, explainStop(machine, stop)),
    warnings: warnings.size > 0 ? [...warnings] : undefined,
  };
}

/** Each variable is watched until its first use, since a value that has no effect would give a plausible, wrong curve. */
function runWith(
  machine: Machine,
  assignments: readonly Assignment[],
  maxCycles: number | undefined,
  warn: (message: string) => void,
): Stop {
  machine.writeMemory(assignments);
  let unused = assignments.map(({ name, address, bytes }) => ({
    name,
    address,
    size: bytes.length,
    onLoad: true,
    onStore: true,
  }));
  for (;;) {
    if (assignments.length > 0) for (const { engine } of machine.system.processors) engine.port.setWatchpoints(unused);
    const stop = machine.run({ maxCycles });
    if (stop.reason !== 'watchpoint') {
      for (const { name } of stop.reason === 'exit' || stop.reason === 'ebreak' ? unused : [])
        warn(`no instruction read ${name} after it was set. If the compiler has built its value in, make it volatile`);
      return stop;
    }
    const used = unused.find((each) => each === stop.watchpoint);
    // An atomic operation reads what it stores to.
    if (stop.isStore && machine.system.engine.instruction.definition?.class !== 'atomic') {
      const place = describeAddress(machine, machine.pc);
      warn(`${used?.name} was overwritten at ${place} before it was read. Name a later place with --set-at`);
    }
    unused = unused.filter((each) => each !== used);
  }
}

function messageOf(setup: Setup, message: string): string {
  const text = setup.withoutFolder(message);
  return text.length > SWEEP_LIMITS.message ? `${text.slice(0, SWEEP_LIMITS.message - 3)}...` : text;
}
