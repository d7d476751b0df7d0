/** A linked program's instructions as a graph: which can follow which, and which labels lead where. */

import { anchorOf, type Expression, firstReference } from '../assembler/expression';
import type { Program } from '../assembler/link/link';
import { addressOf, type Position, type Section } from '../assembler/section';
import type { AssemblySymbol } from '../assembler/symbols';
import type { Placed, Unit } from '../assembler/unit';
import type { InstructionSet } from '../isa/instruction-set';
import { RA } from '../isa/register-names';
import { bit, type Effect, effectsIn } from './effects';

/**
 * A `call` links in `ra`. A `millicode` call links elsewhere, and keeps no convention. An `indirect` jump includes
 * returns. Nothing follows a `resume`, which returns from a trap, or a `halt`.
 */
export type Kind = 'plain' | 'branch' | 'jump' | 'call' | 'millicode' | 'indirect' | 'ecall' | 'resume' | 'halt';

export class Step {
  next: Step | undefined = undefined;
  target: Step | undefined = undefined;
  /** The symbol that it goes to, whether or not that is defined. */
  targetName: string | undefined = undefined;
  /** Its most important label. */
  label: AssemblySymbol | undefined = undefined;
  isCalled = false;
  isJumpedTo = false;
  isFallenInto = false;
  isAddressTaken = false;
  /** A statement beside it failed to assemble, or a comment says to leave its function alone. */
  isExempt = false;

  constructor(
    readonly index: number,
    readonly placed: Placed,
    readonly unit: Unit,
    readonly effect: Effect,
    readonly kind: Kind,
    /** An operand is part of an address, so the effect's offsets mean nothing. */
    readonly isRelocated: boolean,
  ) {}
}

export class Graph {
  readonly steps: Step[] = [];
  /** The keys are signed, which keeps them small integers to V8. */
  private readonly byAddress = new Map<number, Step>();

  constructor({ units }: Program, isa: InstructionSet) {
    const effectOf = effectsIn(isa);
    for (const unit of units) this.addSteps(unit, effectOf);
    for (const step of this.steps) this.connect(step);
    for (const unit of units) this.addLabels(unit);
  }

  at(position: Position | undefined, addend = 0): Step | undefined {
    return position?.section.flags.isCode ? this.byAddress.get((addressOf(position) + addend) | 0) : undefined;
  }

  private addSteps(unit: Unit, effectOf: (word: number) => Effect): void {
    const lastIn = new Map<Section, Step>();
    for (const placed of unit.instructions) {
      const { section, operands, encoder, followsData } = placed;
      if (!section.flags.isCode) continue;
      const isRelocated = placed.isPending && operands.some(({ relocation }) => relocation !== undefined);
      const hasTarget = encoder.slots.at(-1)?.kind === 'target';
      const effect = effectOf(isRelocated || hasTarget ? placed.word : (placed.linked?.[0] ?? placed.word));
      const step = new Step(this.steps.length, placed, unit, effect, kindOf(placed, effect), isRelocated);
      const last = lastIn.get(section);
      if (last && !followsData) last.next = step;
      lastIn.set(section, step);
      this.steps.push(step);
      this.byAddress.set(addressOf(placed) | 0, step);
    }
    for (const position of unit.failures) {
      const beside = [this.at(position), this.at(position, -2) ?? this.at(position, -4)];
      for (const step of beside) if (step) step.isExempt = true;
    }
  }

  private connect(step: Step): void {
    const { kind, placed, next } = step;
    if (next && !ENDS.has(kind)) next.isFallenInto = true;
    if (kind === 'plain' && !placed.isPending) return;
    const operand = placed.operands.findLast(({ value }) => typeof value === 'object');
    if (!operand) return;
    const expression = operand.value as Expression;
    const target = this.destinationOf(expression);
    if (kind === 'plain' || kind === 'indirect') {
      const isStartOfCall = next !== undefined && next.kind !== 'plain' && next.placed.statement === placed.statement;
      if (target && !isStartOfCall && operand.relocation !== 'pcrel_lo') target.isAddressTaken = true;
    } else if (operand.relocation !== 'pcrel_lo') {
      step.target = target;
      step.targetName = firstReference(expression)?.symbol.name;
      if (target && kind === 'call') target.isCalled = true;
      else if (target) target.isJumpedTo = true;
    }
  }

  private addLabels({ symbols, fixups }: Unit): void {
    for (const symbol of symbols.byName.values()) {
      const step = symbol.isTemporary ? undefined : this.at(symbol.position);
      if (step && (!step.label || importanceOf(symbol) >= importanceOf(step.label))) step.label = symbol;
    }
    for (const { value, position } of fixups) {
      // A table may hold distances from its own start.
      const entry = typeof value === 'object' && value.kind === 'operation' ? value.left : value;
      const target = position.section.flags.isLoaded ? this.destinationOf(entry) : undefined;
      if (target) target.isAddressTaken = true;
    }
  }

  private destinationOf(expression: Expression): Step | undefined {
    if (typeof expression === 'bigint' || expression.kind !== 'reference') return undefined;
    const { linked } = expression.symbol;
    const anchor = anchorOf(linked ? { ...expression, symbol: linked } : expression);
    return anchor && this.at(anchor.position, anchor.addend);
  }
}

const ENDS = new Set<Kind>(['jump', 'indirect', 'resume', 'halt']);

function importanceOf({ name, type, binding }: AssemblySymbol): number {
  return 4 * Number(name === '_start') + 2 * Number(type === 'function') + Number(binding !== 'local');
}

function kindOf({ operands, statement }: Placed, { definition, writes }: Effect): Kind {
  if (definition?.class === 'branch') return 'branch';
  if (definition?.class === 'jump' || definition?.class === 'jump_register') {
    if (writes !== 0) return writes === bit(RA) ? 'call' : 'millicode';
    const isDirect = definition.class === 'jump' || operands.some(({ relocation }) => relocation === 'pair_lo');
    return isDirect ? 'jump' : 'indirect';
  }
  if (definition?.mnemonic === 'sret') return 'resume';
  if (definition && definition.class !== 'system' && definition.class !== 'csr') return 'plain';
  const name = statement[0].text.toLowerCase();
  if (definition?.mnemonic === 'ecall') return 'ecall';
  if (name === 'mret') return 'resume';
  return /^(c\.)?unimp$/.test(name) ? 'halt' : 'plain';
}
