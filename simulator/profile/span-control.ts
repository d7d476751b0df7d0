/** Starts and ends a profile where its span says, at the same cycle whichever engine runs. */

import type { Clock } from '../board/clock';
import { StopFlag } from '../engine/instrumentation/stop-flag';
import type { Machine } from '../machine/machine';
import type { Meter } from './calls/passes';
import { describePasses, describeTime, type PassCount, type ProfileSpan } from './span';

export function setAlarmsFor(machine: Machine, span: ProfileSpan, begin: () => void): void {
  const { after = 0, seconds } = span;
  const { clock } = machine.system;
  if (after > 0) callAt(clock, after, begin);
  if (seconds !== undefined) callAt(clock, after + seconds, () => endProfile(machine, describeTime(seconds)));
}

/** `meters` are those of one region, by hart. */
export function endAfterPasses(
  machine: Machine,
  meters: readonly Meter[],
  wanted: PassCount,
  hasBegun: () => boolean,
): void {
  for (const [id, { hart, engine }] of machine.system.processors.entries()) {
    const stopFlag = new StopFlag(hart.linear);
    const end = (span: string): void => {
      if (!hasBegun()) return;
      stopFlag.raise();
      endProfile(machine, span);
    };
    engine.interpreter.stopFlag = stopFlag;
    meters[id].onPass = () => {
      if (meters.reduce((sum, { cycles }) => sum + cycles.count, 0) === wanted.count) end(describePasses(wanted));
    };
    // The run might otherwise never end.
    meters[id].onDoubt = (doubt) => end(`as long as the passes of ${wanted.region} could be counted (${doubt})`);
  }
}

function endProfile({ system }: Machine, span: string): void {
  system.running.engine.halt({ reason: 'profiled', span });
}

/** Firmware can change the rate of the clock on the way. */
function callAt(clock: Clock, seconds: number, action: () => void): void {
  let isDue = true;
  const alarm = clock.createAlarm(() => {
    isDue = false;
    action();
  });
  // The margin keeps a time that is a whole number of cycles from being rounded up to the next.
  const set = (): void => clock.set(alarm, isDue ? clock.cycleAt(seconds * (1 - 1e-14)) : Infinity);
  clock.onRateChange.push(set);
  set();
}
