/** An instruction at an address, decoded once, with what the engines have learnt about it since. */

import type { Memory } from '../board/bus';
import { type Behaviour, registersReadBy } from '../ir/behaviour';
import type { CustomCost } from '../isa/custom/cost';
import { classOf, customRegisterSet } from '../isa/custom/inference';
import { CustomInstruction } from '../isa/custom/instruction';
import type { Instruction, InstructionClass } from '../isa/instruction';
import { addressOfBits, wrapAddress } from '../support/address';
import type { Cost, Flow, Token } from '../timing/model';
import type { Probe } from './instrumentation/call-observer';
import { type CodeUnit, UNKNOWN_UNIT } from './instrumentation/code-unit';
import type { CodePage } from './memory/code-pages';
import type { Outline, Outlines } from './outlines';
import type { Specialisations, Specialised } from './specialised';
import type { Tally } from './tallies';
import type { ThreadedRecord } from './threaded/record';

/** Carries out an instruction. Returns its jump's target, on RV32 as a signed word, or one of the odd numbers below. */
export type Execute = (fields: readonly number[], pc: number) => number;
export const FALLS_THROUGH = 1;
export const TRAPPED = 3;

/** The most targets recorded for one indirect jump. Any others are not translated with it. */
const MOST_TARGETS = 256;

/** The largest number that V8 holds without boxing everywhere. */
export const LARGEST_UNBOXED = 2 ** 30 - 1;

/** What all instructions of a hart share. */
export interface Origin {
  readonly xlen: number;
  readonly specialisations: Specialisations;
  readonly outlines: Outlines;
  /** Reads a byte at or after an instruction, and has stores to it noticed. */
  dependOn(instruction: Predecoded, distance: number): number;
}

/** Where an instruction lies, once addresses are translated or protected. Its last half may be in another page. */
export interface Placement {
  readonly first: CodePage;
  readonly last: CodePage;
  /** The physical addresses of its first and its last half. */
  readonly start: number;
  readonly end: number;
}

export interface Fetched {
  /** The instruction is decoded as a return, and first runs a whole function: see `StandIn`. */
  readonly isStandIn: boolean;
  readonly placement: Placement | undefined;
  readonly serial: number;
  readonly address: number;
  readonly word: number;
  readonly size: number;
  /** The memory that the instruction lies in. */
  readonly home: Memory | undefined;
  /** Absent if the word is illegal or could not be fetched. */
  readonly definition: Instruction | undefined;
  readonly execute: Execute;
  readonly tally: Tally;
  readonly origin: Origin;
}

export class Predecoded implements Token {
  readonly isStandIn: boolean;
  readonly placement: Placement | undefined;
  /** A small number that tells this instruction from the hart's other decoded ones. */
  readonly serial: number;
  readonly address: number;
  readonly word: number;
  readonly size: number;
  readonly definition: Instruction | undefined;
  readonly home: Memory | undefined;
  readonly class: InstructionClass;
  readonly custom: CustomCost | undefined;
  readonly fields: readonly number[];
  readonly execute: Execute;
  readonly tally: Tally;
  private readonly origin: Origin;

  /** False once its bytes have changed. */
  isValid = true;
  /** The number of bytes, from `address` on, that the decoded instruction depends on. */
  span = 0;
  isBreakpoint = false;
  /** Counts executions down. At zero the interpreter returns to the run loop, for translated code or a breakpoint. */
  countdown = 0;

  /** Set while call stacks are followed. */
  unit: CodeUnit = UNKNOWN_UNIT;
  probe: Probe | undefined = undefined;
  /** Set while events are counted: the events that occur each time the instruction completes. */
  events: readonly number[] | undefined = undefined;

  /** The interpreter's caches: the last successors, the wait in `issueState`, and the costs in `costState`. */
  next: Predecoded | undefined = undefined;
  lastTarget: Predecoded | undefined = undefined;
  issueState = -1;
  issueCost: Cost | undefined = undefined;
  costState = -1;
  cost: Cost | undefined = undefined;
  takenCost: Cost | undefined = undefined;
  /** The waits and costs in other timing states, and with other timed operands. */
  costs: Map<number, Cost> | undefined = undefined;

  /** The first of its records in threaded code. */
  record: ThreadedRecord | undefined = undefined;

  /** What the interpreters have seen, which guides the translator. */
  executions = 0;
  timesTaken = 0;
  /** How often an indirect jump went to each target. */
  targets: Map<number, number> | undefined = undefined;
  /** The instruction has been reached by a call, a trap or a reset. */
  startsFunction = false;
  /** The memory last accessed, the others that have been, and how often the memory has changed. */
  memory: Memory | undefined = undefined;
  otherMemories: Memory[] | undefined = undefined;
  memoryChanges = 0;
  deviceAccesses = 0;
  /** Those of the device that it last accessed. */
  deviceWaitStates: number | undefined = undefined;
  /** The lowest offset in a memory that the instruction has accessed. */
  lowestAccess = LARGEST_UNBOXED;

  private known: Specialised | undefined = undefined;
  private knownOutline: Outline | undefined = undefined;

  constructor({
    isStandIn,
    placement,
    serial,
    address,
    word,
    size,
    home,
    definition,
    execute,
    tally,
    origin,
  }: Fetched) {
    this.origin = origin;
    this.isStandIn = isStandIn;
    this.placement = placement;
    this.serial = serial;
    this.home = home;
    this.address = address;
    this.word = word;
    this.size = size;
    this.definition = definition;
    this.fields = definition?.fieldsOf(word) ?? [];
    const isCustom = definition instanceof CustomInstruction;
    this.custom = isCustom ? definition.cost : undefined;
    // A field can decide whether a custom instruction jumps at all.
    this.class = isCustom ? classOf(this.behaviour as Behaviour) : (definition?.class ?? 'system');
    this.execute = execute;
    this.tally = tally;
  }

  get nextAddress(): number {
    return wrapAddress(this.address + this.size, this.origin.xlen);
  }

  get xlen(): number {
    return this.origin.xlen;
  }

  /** The physical addresses of its first and its last half. */
  get physical(): number {
    return this.placement ? this.placement.start : this.address;
  }

  get physicalEnd(): number {
    return this.placement ? this.placement.end : this.address + this.size - 2;
  }

  /** Whether the instruction can run with no check of the page table, the TLB or PMP. */
  get isOpen(): boolean {
    const { placement } = this;
    return this.isValid && (placement === undefined || (placement.first.isOpen && placement.last.isOpen));
  }

  get specialised(): Specialised | undefined {
    this.known ??= this.definition && this.origin.specialisations.of(this.definition, this.word, this.address);
    return this.known;
  }

  get behaviour(): Behaviour | undefined {
    return this.specialised?.behaviour;
  }

  get outline(): Outline {
    this.knownOutline ??= this.origin.outlines.of(this);
    return this.knownOutline;
  }

  get directTarget(): number | undefined {
    const { hasDirectTarget, targetOf } = this.outline;
    if (hasDirectTarget && targetOf) return targetOf(this.fields, this.address);
    const target = hasDirectTarget ? this.behaviour?.jump?.target : undefined;
    return target?.kind === 'constant' ? addressOfBits(target.value) : undefined;
  }

  get name(): string {
    return this.definition?.mnemonic ?? '';
  }

  get reads(): number {
    return this.outline.reads;
  }

  get writes(): number {
    return this.outline.writes;
  }

  get customReads(): number {
    return this.custom ? customRegisterSet(registersReadBy(this.behaviour as Behaviour)) : this.outline.floatReads;
  }

  get customWrites(): number {
    return this.custom ? customRegisterSet((this.behaviour as Behaviour).writes) : this.outline.floatWrites;
  }

  get accesses(): number {
    return this.outline.accesses;
  }

  get loads(): number {
    return this.outline.loads;
  }

  get fetchWait(): number {
    return this.home?.waitStates.fetch ?? 0;
  }

  get flow(): Flow {
    return this.outline.flow;
  }

  byteAfter(distance: number): number {
    return this.origin.dependOn(this, this.size + distance);
  }

  noteMemory(memory: Memory): void {
    const { memory: last, otherMemories = [] } = this;
    if (memory === last) return;
    this.memory = memory;
    if (!last) return;
    const place = otherMemories.indexOf(memory);
    otherMemories[place < 0 ? otherMemories.length : place] = last;
    this.otherMemories = otherMemories;
    this.memoryChanges++;
  }

  /** To be called when the instruction jumps to another target than the last time. */
  noteNewTarget(target: Predecoded): void {
    const { linksIn, through, isReturn } = this.flow;
    if (linksIn !== undefined) target.startsFunction = true;
    if (through !== undefined && !isReturn) this.targets ??= new Map();
  }

  /** Counts jumps to `address`, if it is an indirect jump. */
  noteTarget(address: number, times = 1): void {
    const { targets } = this;
    if (targets && (targets.size < MOST_TARGETS || targets.has(address))) {
      targets.set(address, (targets.get(address) ?? 0) + times);
    }
  }
}
