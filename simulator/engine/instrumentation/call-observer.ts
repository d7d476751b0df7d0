/** The interface through which both engines report calls, returns and traps. `profile/calls` implements it. */

import type { Trap } from '../../hart/causes';
import type { Predecoded } from '../predecoded';
import type { CodeUnit } from './code-unit';

/**
 * A `jump` leads to another code unit. A `leap` is an indirect jump that may also be a `longjmp` or a task switch. A
 * `step` stays in its unit, and goes through a gate.
 */
export type TransferKind = 'call' | 'return' | 'jump' | 'leap' | 'trapReturn' | 'step';

/** Attached to an instruction whose execution the observer wants reported. It is opaque to the engines. */
export type Probe = object;

export interface CallObserver {
  /** Where the structures of `call-layout.ts` lie in the linear memory. */
  readonly stack: {
    readonly nodeOffset: number;
    readonly frames: { readonly topOffset: number; readonly limit: number };
  };
  readonly tree: { readonly slotsOffset: number };

  /** Gives an instruction that has just been decoded its `unit` and its `probe`. */
  annotate(instruction: Predecoded): void;
  gatedUnitAt(address: number): CodeUnit;
  /** The addresses around an instruction that are in its unit and have no gate, so that a jump to them changes nothing. */
  plainSpanAround(instruction: Predecoded): { readonly start: number; readonly size: number };
  /** Whether each call of a unit must be reported. Translated code then cannot push that call's frame by itself. */
  watches(unit: CodeUnit): boolean;
  /** What the frame of a call holds as its return address. */
  returnAddressOf(call: Predecoded): number;

  /** The hart has gone from one instruction to `target`. `cycle` and `sp` are as `from` leaves them. */
  transfer(kind: TransferKind, from: Predecoded, target: number, to: CodeUnit, cycle: number, sp: number): void;
  /** The hart has stepped through a gate, with the crossings that the gate gave. */
  cross(crossings: readonly unknown[], cycle: number): void;
  /** An instruction with a probe is about to run. If it is restarted at the same cycle, it is reported twice. */
  reach(probe: Probe, cycle: number): void;
  /**
   * The hart has left `pc` for a handler. The function returned is called when the handler's first instruction issues.
   */
  enterTrap(
    trap: Trap,
    pc: number,
    sp: number,
    handler: Predecoded,
    cycle: number,
  ): ((cycle: number) => void) | undefined;
  slept(instruction: Predecoded, cycles: number): void;
  reset(pc: number, cycle: number): void;
}
