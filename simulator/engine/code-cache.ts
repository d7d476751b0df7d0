/** Decodes each instruction once, and forgets it when a byte that it was made from changes. */

import type { Bus } from '../board/bus';
import { Exception } from '../hart/causes';
import { sizeOfInstruction } from '../isa/encoding';
import type { Instruction } from '../isa/instruction';
import type { InstructionSet } from '../isa/instruction-set';
import type { Guards } from './guards';
import { type Execute, Predecoded, type Tally } from './predecoded';

/** Beyond this many instructions the cache starts afresh. */
const CAPACITY = 1 << 20;
/** An instruction and the bytes after it that a timing model may look at. */
const LONGEST_SPAN = 8;

export interface Executors {
  of(definition: Instruction): Execute;
  raising(code: number, value: number): Execute;
}

export class CodeCache {
  /** The countdown of a newly decoded instruction. */
  firstCountdown = 0;
  /** Called when an instruction is forgotten, or gains or loses a breakpoint. */
  onChange: (instruction: Predecoded) => void = () => {};
  /** Keyed by the address as a signed word, which V8 holds without boxing. */
  private readonly instructions = new Map<number, Predecoded>();
  private readonly breakpoints = new Set<number>();
  private readonly unrecorded: Tally = { cycles: 0, instructions: 0 };

  constructor(
    private readonly isa: InstructionSet,
    private readonly bus: Bus,
    private readonly guards: Guards,
    private readonly executors: Executors,
    /** By address. Absent unless the run is profiled. */
    readonly tallies: Map<number, Tally> | undefined,
  ) {}

  /** The instruction at `address`, if it has been decoded. */
  known(address: number): Predecoded | undefined {
    return this.instructions.get(address | 0);
  }

  /** What cannot be fetched or decoded becomes an instruction that traps. */
  fetch(address: number): Predecoded {
    return this.instructions.get(address | 0) ?? this.decode(address);
  }

  /** To be called when the `size` bytes at `address` have changed. */
  invalidate(address: number, size: number): void {
    for (let start = (address - LONGEST_SPAN + 2) & ~1; ((address + size - start) | 0) > 0; start += 2) {
      const instruction = this.known(start);
      if (instruction && instruction.address + instruction.span > address) this.forget(instruction);
    }
  }

  setBreakpoint(address: number, isSet: boolean): void {
    if (isSet) this.breakpoints.add(address);
    else this.breakpoints.delete(address);
    const instruction = this.known(address);
    if (!instruction || instruction.isBreakpoint === isSet) return;
    instruction.isBreakpoint = isSet;
    this.onChange(instruction);
    instruction.countdown = isSet ? 0 : this.firstCountdown;
  }

  private decode(address: number): Predecoded {
    if (this.instructions.size >= CAPACITY) for (const old of this.instructions.values()) this.forget(old);
    const size = sizeOfInstruction(this.bus.bytesAt(address, 2)?.[0] ?? 0);
    const bytes = this.bus.bytesAt(address, size);
    const { dependOn, executors } = this;
    if (!bytes) {
      const execute = executors.raising(Exception.fetchFault, size === 4 ? address + 2 : address);
      const tally = this.unrecorded;
      const unfetchable = new Predecoded({ address, word: 0, size, definition: undefined, execute, tally, dependOn });
      unfetchable.isValid = false;
      return unfetchable;
    }
    const word = bytes.reduceRight((high, byte) => (high << 8) | byte, 0);
    const definition = this.isa.decoder.decode(word);
    const execute = definition ? executors.of(definition) : executors.raising(Exception.illegalInstruction, 0);
    const tally = this.tallyAt(address);
    const instruction = new Predecoded({ address, word, size, definition, execute, tally, dependOn });
    instruction.isBreakpoint = this.breakpoints.has(address);
    instruction.countdown = instruction.isBreakpoint ? 0 : this.firstCountdown;
    this.extend(instruction, size);
    this.instructions.set(address | 0, instruction);
    return instruction;
  }

  private readonly dependOn = (instruction: Predecoded, distance: number): number => {
    if (instruction.isValid) this.extend(instruction, distance + 1);
    return this.bus.bytesAt(instruction.address + distance, 1)?.[0] ?? 0;
  };

  private extend(instruction: Predecoded, span: number): void {
    while (instruction.span < span) this.guards.adjust(instruction.address + instruction.span++, 1);
  }

  private forget(instruction: Predecoded): void {
    instruction.isValid = false;
    this.instructions.delete(instruction.address | 0);
    for (let byte = 0; byte < instruction.span; byte++) this.guards.adjust(instruction.address + byte, -1);
    this.onChange(instruction);
    // A stale instruction must not keep a chain of its stale successors alive.
    instruction.next = undefined;
    instruction.lastTarget = undefined;
  }

  private tallyAt(address: number): Tally {
    if (!this.tallies) return this.unrecorded;
    const tally = this.tallies.get(address) ?? { cycles: 0, instructions: 0 };
    this.tallies.set(address, tally);
    return tally;
  }
}
