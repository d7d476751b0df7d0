/** Decodes each instruction once, and forgets it when a byte that it was made from changes. */

import type { Bus } from '../board/bus';
import { Exception } from '../hart/causes';
import { sizeOfInstruction } from '../isa/encoding';
import type { Instruction } from '../isa/instruction';
import type { InstructionSet } from '../isa/instruction-set';
import type { Guards } from './guards';
import { type Execute, Predecoded } from './predecoded';
import { emptyTally, type Tallies, type Tally } from './tallies';

/** Beyond this many instructions the cache starts afresh. */
const CAPACITY = 1 << 20;
/** An instruction and the bytes after it that a timing model may look at. */
const LONGEST_SPAN = 16;

export interface Executors {
  of(definition: Instruction, word: number, address: number): Execute;
  raising(code: number, value: number): Execute;
}

export class CodeCache {
  /** The countdown of a newly decoded instruction. */
  firstCountdown = 0;
  onDecode: (instruction: Predecoded) => void = () => {};
  onForget: (instruction: Predecoded) => void = () => {};
  onBreakpointToggled: (instruction: Predecoded) => void = () => {};
  /** Keyed by the address as a signed word, which V8 holds without boxing. */
  private readonly instructions = new Map<number, Predecoded>();
  private readonly breakpoints = new Set<number>();
  private readonly unrecorded: Tally = emptyTally();

  constructor(
    private readonly isa: InstructionSet,
    private readonly bus: Bus,
    private readonly guards: Guards,
    private readonly executors: Executors,
    /** Absent unless the run is profiled. */
    private readonly tallies: Tallies | undefined,
  ) {}

  /** The instruction at `address`, if it has been decoded. */
  known(address: number): Predecoded | undefined {
    return this.instructions.get(address | 0);
  }

  get all(): Iterable<Predecoded> {
    return this.instructions.values();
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

  /** To be called when the wait states of a memory have changed. */
  forgetCosts(): void {
    const forgotten = { issueState: -1, issueCost: undefined, costState: -1, costs: undefined };
    for (const instruction of this.instructions.values()) Object.assign(instruction, forgotten);
  }

  setBreakpoint(address: number, isSet: boolean): void {
    if (isSet) this.breakpoints.add(address);
    else this.breakpoints.delete(address);
    const instruction = this.known(address);
    if (!instruction || instruction.isBreakpoint === isSet) return;
    instruction.isBreakpoint = isSet;
    instruction.countdown = isSet ? 0 : this.firstCountdown;
    this.onBreakpointToggled(instruction);
  }

  /** Decodes what is at `address` without taking it for code, as a disassembler or an unwinder needs to. */
  peek(address: number): Predecoded {
    return this.known(address) ?? this.peekAs(address, this.bytesOf(address));
  }

  /** The same for the bytes of one instruction that will be there. */
  peekAs(address: number, bytes: Uint8Array | undefined): Predecoded {
    const instruction = this.create(address, bytes, this.unrecorded);
    instruction.isValid = false;
    return instruction;
  }

  private decode(address: number): Predecoded {
    const bytes = this.bytesOf(address);
    if (!bytes) return this.peek(address);
    if (this.instructions.size >= CAPACITY) for (const old of this.instructions.values()) this.forget(old);
    const instruction = this.create(address, bytes, this.tallies?.at(address) ?? this.unrecorded);
    instruction.isBreakpoint = this.breakpoints.has(address);
    instruction.countdown = instruction.isBreakpoint ? 0 : this.firstCountdown;
    this.extend(instruction, instruction.size);
    this.instructions.set(address | 0, instruction);
    this.onDecode(instruction);
    return instruction;
  }

  private create(address: number, bytes: Uint8Array | undefined, tally: Tally): Predecoded {
    const { dependOn, executors } = this;
    const home = bytes && this.bus.memoryAt(address, 2);
    if (!bytes) {
      const execute = executors.raising(Exception.fetchFault, this.bus.memoryAt(address, 2) ? address + 2 : address);
      return new Predecoded({ address, word: 0, size: 2, home, definition: undefined, execute, tally, dependOn });
    }
    const word = bytes.reduceRight((high, byte) => (high << 8) | byte, 0);
    const made = (definition: Instruction | undefined): Predecoded => {
      const execute = definition
        ? executors.of(definition, word, address)
        : executors.raising(Exception.illegalInstruction, 0);
      return new Predecoded({ address, word, size: bytes.length, home, definition, execute, tally, dependOn });
    };
    const instruction = made(this.isa.decoder.decode(word));
    const lacksRegister = this.isa.extensions.includes('e') && (instruction.reads | instruction.writes) >>> 16 !== 0;
    return lacksRegister ? made(undefined) : instruction;
  }

  private bytesOf(address: number): Uint8Array | undefined {
    return this.bus.bytesAt(address, sizeOfInstruction(this.bus.bytesAt(address, 2)?.[0] ?? 0));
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
    this.onForget(instruction);
    // A stale instruction must not keep a chain of its stale successors alive.
    instruction.next = undefined;
    instruction.lastTarget = undefined;
  }
}
