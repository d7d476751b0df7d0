/** The registers under the names of the RISC-V calling convention. */

export const ABI_NAMES: readonly string[] = [
  ...['zero', 'ra', 'sp', 'gp', 'tp', 't0', 't1', 't2', 's0', 's1', 'a0', 'a1', 'a2', 'a3', 'a4', 'a5'],
  ...['a6', 'a7', 's2', 's3', 's4', 's5', 's6', 's7', 's8', 's9', 's10', 's11', 't3', 't4', 't5', 't6'],
];

export const FLOAT_NAMES: readonly string[] = [
  ...['ft0', 'ft1', 'ft2', 'ft3', 'ft4', 'ft5', 'ft6', 'ft7', 'fs0', 'fs1', 'fa0', 'fa1', 'fa2', 'fa3', 'fa4', 'fa5'],
  ...[
    'fa6',
    'fa7',
    'fs2',
    'fs3',
    'fs4',
    'fs5',
    'fs6',
    'fs7',
    'fs8',
    'fs9',
    'fs10',
    'fs11',
    'ft8',
    'ft9',
    'ft10',
    'ft11',
  ],
];

export const RA = 1;
export const SP = 2;
export const GP = 3;
export const TP = 4;
export const T0 = 5;
export const T1 = 6;
export const S0 = 8;
export const A0 = 10;
export const A1 = 11;
export const A2 = 12;
export const A7 = 17;
/** Those that a call leaves as they were: s0 to s11. */
export const CALLEE_SAVED: readonly number[] = [8, 9, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27];

const NUMBERS = new Map<string, number>([
  ...ABI_NAMES.map((name, number) => [name, number] as const),
  ...ABI_NAMES.map((_, number) => [`x${number}`, number] as const),
  ['fp', S0],
]);

/** The number of `a0`, `x10` or `fp`. */
export function registerNumber(name: string): number | undefined {
  return NUMBERS.get(name);
}

const FLOAT_NUMBERS = new Map(
  FLOAT_NAMES.flatMap((name, number) => [[name, number] as const, [`f${number}`, number] as const]),
);

/** The number of `fa0` or `f10`. */
export function floatRegisterNumber(name: string): number | undefined {
  return FLOAT_NUMBERS.get(name);
}
