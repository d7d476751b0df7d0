/** An instruction at an address, decoded once, with what the engines have learnt about it since. */

import type { Memory } from '../board/bus';
import { type Behaviour, registersOf, registersReadBy } from '../ir/behaviour';
import { countUses } from '../ir/expression';
import { isConstant } from '../ir/simplify';
import type { CustomCost } from '../isa/custom/cost';
import { classOf, customRegisterSet } from '../isa/custom/inference';
import { CustomInstruction } from '../isa/custom/instruction';
import type { Instruction, InstructionClass } from '../isa/instruction';
import { RA, T0 } from '../isa/register-names';
import type { Cost, Flow, Token } from '../timing/model';
import { type CodeUnit, UNKNOWN_UNIT } from './calls/code-unit';
import type { Probe } from './calls/passes';
import type { Tally } from './tallies';

/** Carries out an instruction. Returns its jump's target as a signed word, or one of the odd numbers below. */
export type Execute = (fields: readonly number[], pc: number) => number;
export const FALLS_THROUGH = 1;
export const TRAPPED = 3;

export interface Fetched {
  readonly address: number;
  readonly word: number;
  readonly size: number;
  /** The memory that it lies in. */
  readonly home: Memory | undefined;
  /** Absent if the word is illegal or could not be fetched. */
  readonly definition: Instruction | undefined;
  readonly execute: Execute;
  readonly tally: Tally;
  /** Reads a byte at or after the instruction, and has stores to it noticed. */
  readonly dependOn: (instruction: Predecoded, distance: number) => number;
}

export class Predecoded implements Token {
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
  private readonly dependOn: Fetched['dependOn'];

  /** False once its bytes have changed. */
  isValid = true;
  /** The number of bytes from `address` on that it was made from. */
  span = 0;
  isBreakpoint = false;
  /** The interpreter hands it to the run loop when this reaches zero. */
  countdown = 0;

  /** Set while call stacks are followed. */
  unit: CodeUnit = UNKNOWN_UNIT;
  probe: Probe | undefined = undefined;

  /** The interpreter's shortcuts: its last successors, its wait in `issueState`, and its costs in `costState`. */
  next: Predecoded | undefined = undefined;
  lastTarget: Predecoded | undefined = undefined;
  issueState = -1;
  issueCost: Cost | undefined = undefined;
  costState = -1;
  cost: Cost | undefined = undefined;
  takenCost: Cost | undefined = undefined;
  /** Its waits and costs in other states, and with other operands. */
  costs: Map<number, Cost> | undefined = undefined;

  /** What the interpreter has seen, which guides the translator. */
  executions = 0;
  timesTaken = 0;
  /** How often an indirect jump went to each target. */
  targets: Map<number, number> | undefined = undefined;
  /** It has been reached by a call, a trap or a reset. */
  startsFunction = false;
  /** The memory that it last accessed, and how often it has gone to a device or changed memory. */
  memory: Memory | undefined = undefined;
  irregularAccesses = 0;

  private specialised: Behaviour | undefined = undefined;
  private knownRegisters: { reads: number; writes: number } | undefined = undefined;
  private knownFlow: Flow | undefined = undefined;

  constructor({ address, word, size, home, definition, execute, tally, dependOn }: Fetched) {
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
    this.dependOn = dependOn;
  }

  get nextAddress(): number {
    return (this.address + this.size) >>> 0;
  }

  /** With its fields and address folded in. */
  get behaviour(): Behaviour | undefined {
    this.specialised ??= this.definition?.specialise(this.fields, this.address);
    return this.specialised;
  }

  get directTarget(): number | undefined {
    const target = this.behaviour?.jump?.target;
    return target?.kind === 'constant' ? Number(target.value) : undefined;
  }

  get name(): string {
    return this.definition?.mnemonic ?? '';
  }

  get reads(): number {
    return this.registers.reads;
  }

  get writes(): number {
    return this.registers.writes;
  }

  get customReads(): number {
    return this.custom ? customRegisterSet(registersReadBy(this.behaviour as Behaviour)) : 0;
  }

  get customWrites(): number {
    return this.custom ? customRegisterSet((this.behaviour as Behaviour).writes) : 0;
  }

  get accesses(): number {
    return this.loads + (this.behaviour?.stores.length ?? 0);
  }

  get loads(): number {
    return this.behaviour?.actions.filter(({ kind }) => kind === 'load').length ?? 0;
  }

  get fetchWait(): number {
    return this.home?.waitStates.fetch ?? 0;
  }

  private get registers(): { reads: number; writes: number } {
    this.knownRegisters ??= this.behaviour ? registersOf(this.behaviour) : { reads: 0, writes: 0 };
    return this.knownRegisters;
  }

  get flow(): Flow {
    this.knownFlow ??= flowOf(this);
    return this.knownFlow;
  }

  byteAfter(distance: number): number {
    return this.dependOn(this, this.size + distance);
  }
}

function flowOf(instruction: Predecoded): Flow {
  const behaviour = instruction.class === 'branch' ? undefined : instruction.behaviour;
  if (!behaviour?.jump) return { linksIn: undefined, through: undefined, isReturn: false };
  const linksIn = [RA, T0].find((link) =>
    behaviour.writes.some(
      ({ file, index, value }) =>
        file.isMain && isConstant(index, BigInt(link)) && isConstant(value, BigInt(instruction.nextAddress)),
    ),
  );
  // cm.popret jumps to the ra that it has just loaded.
  if (
    behaviour.actions.some(({ kind }) => kind === 'load') &&
    instruction.writes & (1 << RA) &&
    linksIn === undefined
  ) {
    return { linksIn, through: RA, isReturn: true };
  }
  const source = [...countUses([behaviour.jump.target]).keys()].find((node) => node.kind === 'register');
  const through = source?.file.isMain && source.index.kind === 'constant' ? Number(source.index.value) : undefined;
  return { linksIn, through, isReturn: through === RA && linksIn === undefined };
}
