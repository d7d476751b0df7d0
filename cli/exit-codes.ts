/** The exit statuses of the commands that run firmware. Any other is the firmware's own. */

import type { Stop } from '../simulator';
import { STOP_STATUS } from '../simulator/engine/stop';

export const ExitCode = {
  mismatch: 121,
  overBudget: 122,
  ...STOP_STATUS,
  badInput: 125,
  interrupted: 130,
  brokenPipe: 141,
} as const;

/** The user ended the run. */
export function isInterruption({ reason }: Stop): boolean {
  return reason === 'yield' || reason === 'input';
}

export function exitCodeOf(stop: Stop): number {
  switch (stop.reason) {
    case 'exit':
      // A process has eight bits of status, and a failure must not turn into 0.
      return stop.exitCode & 0xff || Number(stop.exitCode !== 0);
    case 'ebreak':
    case 'profiled':
      return 0;
    case 'trap':
      return ExitCode.unhandledTrap;
    case 'limit':
    case 'asleep':
      return ExitCode.limit;
    case 'mismatch':
      return ExitCode.mismatch;
    default:
      return ExitCode.interrupted;
  }
}
