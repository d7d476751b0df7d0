/** Exception and interrupt codes (privileged specification, "Machine Cause Register"). */

export const Exception = {
  misalignedFetch: 0,
  fetchFault: 1,
  illegalInstruction: 2,
  breakpoint: 3,
  misalignedLoad: 4,
  loadFault: 5,
  misalignedStore: 6,
  storeFault: 7,
  userEcall: 8,
  machineEcall: 11,
} as const;

/** In the order of their priority. */
export const Interrupt = { external: 11, software: 3, timer: 7 } as const;

export interface Trap {
  readonly isInterrupt: boolean;
  readonly code: number;
  /** What `mtval` receives. */
  readonly value: number;
}

const EXCEPTION_NAMES: Readonly<Record<number, string>> = {
  [Exception.misalignedFetch]: 'instruction address misaligned',
  [Exception.fetchFault]: 'instruction access fault',
  [Exception.illegalInstruction]: 'illegal instruction',
  [Exception.breakpoint]: 'breakpoint',
  [Exception.misalignedLoad]: 'load address misaligned',
  [Exception.loadFault]: 'load access fault',
  [Exception.misalignedStore]: 'store address misaligned',
  [Exception.storeFault]: 'store access fault',
  [Exception.userEcall]: 'environment call from user mode',
  [Exception.machineEcall]: 'environment call from machine mode',
};

export function causeName({ isInterrupt, code }: Pick<Trap, 'isInterrupt' | 'code'>): string {
  if (!isInterrupt) return EXCEPTION_NAMES[code] ?? `exception ${code}`;
  const [name] = Object.entries(Interrupt).find(([, number]) => number === code) ?? [];
  return name ? `machine ${name} interrupt` : `interrupt ${code}`;
}

/** The cause that a value of `mcause` stands for. */
export function mcauseName(mcause: number): string {
  return causeName({ isInterrupt: mcause >>> 31 === 1, code: mcause & 0x7fffffff });
}
