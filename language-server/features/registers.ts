/** What each register is for, by the calling convention, and what each rounding mode does. */

import { floatRegisterNumber, registerNumber } from '../../simulator/isa/register-names';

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
  [/^ft/, 'A floating-point temporary. A call may change it.'],
  [/^fs/, 'A saved floating-point register. A function that changes it restores it.'],
  [/^fa[01]$/, 'A floating-point argument and a result. A call may change it.'],
  [/^fa/, 'A floating-point argument. A call may change it.'],
];

export const ROUNDINGS: ReadonlyMap<string, string> = new Map([
  ['rne', 'Rounds to the nearest, and a tie to the even one.'],
  ['rtz', 'Rounds towards zero.'],
  ['rdn', 'Rounds down.'],
  ['rup', 'Rounds up.'],
  ['rmm', 'Rounds to the nearest, and a tie away from zero.'],
  ['dyn', 'Rounds as frm says. This is the default.'],
]);

/** By the name in the calling convention. */
export function roleOf(name: string): string {
  return ROLES.find(([pattern]) => pattern.test(name))?.[1] ?? '';
}

/** The kind of operand that a word is, if it names a register. */
export function registerKindOf(word: string): 'register' | 'float' | undefined {
  if (registerNumber(word) !== undefined) return 'register';
  return floatRegisterNumber(word) === undefined ? undefined : 'float';
}
