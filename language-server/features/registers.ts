/** What each integer register is for, by the calling convention. */

import { ABI_NAMES } from '../../simulator/isa/register-names';

const ROLES: readonly [RegExp, string][] = [
  [/^zero$/, 'Always 0. What is written to it is dropped.'],
  [/^ra$/, 'The return address. A call overwrites it, so a function that calls another saves it first.'],
  [/^sp$/, 'The stack pointer. The stack grows down, and a function leaves sp as it found it.'],
  [/^gp$/, 'The global pointer, which start-up code sets once.'],
  [/^tp$/, 'The thread pointer, which points to thread-local data.'],
  [/^t/, 'A temporary. A call may change it.'],
  [/^s0$/, 'A saved register, and the frame pointer fp. A function that changes it restores it.'],
  [/^s/, 'A saved register. A function that changes it restores it.'],
  [/^a[01]$/, 'An argument and a result. A call may change it.'],
  [/^a/, 'An argument. A call may change it.'],
];

export function roleOf(register: number): string {
  return ROLES.find(([pattern]) => pattern.test(ABI_NAMES[register]))?.[1] ?? '';
}
