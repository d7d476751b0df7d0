/**
 * What a program's speed becomes under `profile` and `dap`, and how soon Pause and Ctrl-C stop it. A subject is a
 * `program` and a `core`. With `cycles` it runs that long, and without to its exit; then `endless` is a build that goes on.
 */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { devNull } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { timed, withAdapter } from './debugger.mjs';
import { HARTBEAT, row, timeProcess, verdict } from './measure.mjs';

const [AT_LIMIT, INTERRUPTED] = [124, 130];
const PAUSES = 5;
/** In milliseconds: how long a program runs before each Pause, and before Ctrl-C. */
const [BEFORE_PAUSE, BEFORE_CTRL_C] = [100, 500];

export function timeCommand({ program, core, cycles }, words, command = [HARTBEAT]) {
  const limit = cycles ? ['--max-cycles', String(cycles)] : [];
  return timeProcess(process.execPath, [...command, ...words, program, '--core', core, ...limit], cycles && AT_LIMIT);
}

/** Measurements for `medians`: the seconds under `profile`, and under `dap`. */
export function observing(subject) {
  const { program, core, cycles } = subject;
  const toEnd = ({ go }) => go('configurationDone', {}, cycles ? 'stopped' : 'exited');
  const settings = { core, realTime: false, stopAtCycle: cycles };
  return [
    () => timeCommand(subject, ['profile', '--format', 'json', '-o', devNull]).seconds,
    async () => (await timed(() => withAdapter(program, toEnd, settings))) / 1000,
  ];
}

function slowestPause(program, core) {
  const pauseOften = async ({ ask, go }) => {
    let slowest = 0;
    for (let round = 0; round < PAUSES; round++) {
      await ask(round === 0 ? 'configurationDone' : 'continue');
      await setTimeout(BEFORE_PAUSE);
      slowest = Math.max(slowest, await timed(() => go('pause')));
    }
    return slowest;
  };
  return withAdapter(program, pauseOften, { core, realTime: false });
}

/** From the signal to the end of the process. */
async function timeCtrlC(program, core, wait = BEFORE_CTRL_C) {
  const child = spawn(process.execPath, [HARTBEAT, 'run', program, '--core', core], { stdio: 'ignore' });
  const exit = once(child, 'exit');
  await setTimeout(wait);
  const milliseconds = await timed(() => {
    child.kill('SIGINT');
    return exit;
  });
  // The signal itself ends a process that has not yet started to run the program.
  if (child.signalCode === 'SIGINT') return timeCtrlC(program, core, 2 * wait);
  if (child.exitCode !== INTERRUPTED) throw new Error(`${program} ended with status ${child.exitCode}, not by Ctrl-C`);
  return milliseconds;
}

/** Each result is a subject with a `name`, and its seconds under `run`, `profile` and `dap`. */
export async function reportObserved(results) {
  console.log(`\nSpeed against run, and the ms of Ctrl-C and of the slowest of ${PAUSES} Pauses.\n`);
  row('workload', ['profile', 'dap', 'Pause', 'Ctrl-C']);
  const rows = [];
  for (const { name, program, endless = program, core, run, profile, dap } of results) {
    const [pause, ctrlC] = [await slowestPause(endless, core), await timeCtrlC(endless, core)];
    rows.push({ name, profile: run / profile, dap: run / dap, Pause: pause, 'Ctrl-C': ctrlC });
    row(name, [run / profile, run / dap, pause.toFixed(0), ctrlC.toFixed(0)]);
  }
  console.log();
  const sortedBy = (key) => rows.toSorted((one, other) => one[key] - other[key]);
  for (const command of ['profile', 'dap']) {
    const { name, [command]: speed } = sortedBy(command)[0];
    verdict(`slowest under ${command}: ${name}, at ${speed.toFixed(2)} times run (at least 0.7)`, speed >= 0.7);
  }
  for (const request of ['Pause', 'Ctrl-C']) {
    const { name, [request]: time } = sortedBy(request).at(-1);
    verdict(`slowest ${request}: ${name}, in ${time.toFixed(0)} ms (within 100)`, time <= 100);
  }
}
