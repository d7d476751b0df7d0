/** What the user wants to stop for: breakpoints, watchpoints and kinds of trap. */

import type { Engine } from '../engine/engine';
import type { Watchpoint } from '../engine/memory/port';
import { isEcall, type Trap } from '../hart/causes';

/** `backwards` replays the past in search of a stop, and `passing` runs on to a cycle and stops for nothing. */
export type Direction = 'forwards' | 'backwards' | 'passing';

export interface Trigger {
  /** Decides at each hit whether to stop. Without it, every hit does. */
  readonly test?: (direction: Direction) => boolean;
}

export interface Breakpoint extends Trigger {
  readonly addresses: readonly number[];
  /** Without it, it holds on every hart. */
  readonly hartId?: number;
}

export interface DataBreakpoint extends Trigger, Watchpoint {
  /** Stop before the access, as RISC-V's own triggers do, and not after it. */
  readonly stopsBefore?: boolean;
}

export const LARGEST_WATCH = 65536;

export const TRAP_KINDS = ['fault', 'ecall', 'interrupt'] as const;
export type TrapKind = (typeof TRAP_KINDS)[number];

export function kindOfTrap({ isInterrupt, code }: Trap): TrapKind {
  if (isInterrupt) return 'interrupt';
  return isEcall({ isInterrupt, code }) ? 'ecall' : 'fault';
}

export function holdsOn({ hartId }: Breakpoint, id: number): boolean {
  return hartId === undefined || hartId === id;
}

export class Triggers {
  caughtTraps: ReadonlySet<TrapKind> = new Set();
  private readonly byAddress = new Map<number, Breakpoint[]>();

  constructor(private readonly engines: readonly Engine[]) {}

  at(address: number): readonly Breakpoint[] {
    return this.byAddress.get(address) ?? [];
  }

  add(breakpoint: Breakpoint): void {
    for (const address of breakpoint.addresses) this.set(address, [...this.at(address), breakpoint]);
  }

  remove(breakpoint: Breakpoint): void {
    for (const address of breakpoint.addresses)
      this.set(
        address,
        this.at(address).filter((other) => other !== breakpoint),
      );
  }

  setDataBreakpoints(breakpoints: readonly DataBreakpoint[]): void {
    for (const { port } of this.engines) port.setWatchpoints(breakpoints);
  }

  private set(address: number, breakpoints: Breakpoint[]): void {
    if (breakpoints.length > 0) this.byAddress.set(address, breakpoints);
    else this.byAddress.delete(address);
    for (const [id, engine] of this.engines.entries())
      engine.setBreakpoint(
        address,
        breakpoints.some((each) => holdsOn(each, id)),
      );
  }
}
