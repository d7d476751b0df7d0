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
  supervisorEcall: 9,
  machineEcall: 11,
  fetchPageFault: 12,
  loadPageFault: 13,
  storePageFault: 15,
} as const;

/** The interrupt codes, in the order of their priority. */
export const Interrupt = { external: 11, software: 3, timer: 7 } as const;
export const SupervisorInterrupt = { external: 9, software: 1, timer: 5 } as const;

export interface Trap {
  readonly isInterrupt: boolean;
  readonly code: number;
  /** What `mtval` receives. */
  readonly value: number;
  /** The device's line, for an interrupt from a controller that takes those lines itself. */
  readonly line?: number;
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
  [Exception.supervisorEcall]: 'environment call from supervisor mode',
  [Exception.fetchPageFault]: 'instruction page fault',
  [Exception.loadPageFault]: 'load page fault',
  [Exception.storePageFault]: 'store page fault',
  [Exception.machineEcall]: 'environment call from machine mode',
};

export function causeName({ isInterrupt, code }: Pick<Trap, 'isInterrupt' | 'code'>): string {
  if (!isInterrupt) return EXCEPTION_NAMES[code] ?? `exception ${code}`;
  for (const [mode, codes] of Object.entries({ machine: Interrupt, supervisor: SupervisorInterrupt })) {
    const [name] = Object.entries(codes).find(([, number]) => number === code) ?? [];
    if (name) return `${mode} ${name} interrupt`;
  }
  return `interrupt ${code}`;
}

export function isEcall({ isInterrupt, code }: Pick<Trap, 'isInterrupt' | 'code'>): boolean {
  return !isInterrupt && code >= Exception.userEcall && code <= Exception.machineEcall;
}

/** The name of the cause that a value of `mcause` stands for, in RV32's layout. */
export function mcauseName(mcause: number): string {
  return causeName({ isInterrupt: mcause >>> 31 === 1, code: mcause & 0x7fffffff });
}
