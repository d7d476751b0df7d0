/**
 * What timing models ask about an instruction: its registers, its accesses and its kind of jump. Specialising a behaviour
 * costs more than all else that a cold instruction needs, so words that differ only in an offset share one outline.
 */

import { type Behaviour, rootsOf } from '../ir/behaviour';
import { countUses, type Expression, isStatic, operandsOf } from '../ir/expression';
import { isConstant } from '../ir/simplify';
import { CustomInstruction } from '../isa/custom/instruction';
import { maskOf } from '../isa/encoding';
import type { Instruction } from '../isa/instruction';
import { RA, T0 } from '../isa/register-names';
import { bitsOfAddress } from '../support/address';
import type { Flow } from '../timing/model';
import { compileStatic } from './interpreter/javascript';
import type { Predecoded } from './predecoded';

export interface Outline {
  /** As in `Specialised`. */
  readonly reads: number;
  readonly writes: number;
  readonly floatReads: number;
  readonly floatWrites: number;
  readonly loads: number;
  /** Loads and stores. */
  readonly accesses: number;
  readonly flow: Flow;
  readonly hasDirectTarget: boolean;
  /** Gives a direct target without the specialised behaviour, if the word and its address always decide it. */
  readonly targetOf: TargetOf | undefined;
}

type TargetOf = (fields: readonly number[], pc: number) => number;

interface Family {
  /** The bits of a word that its outline can depend on. */
  readonly mask: number;
  readonly targetOf: TargetOf | undefined;
  readonly outlines: Map<number, Outline>;
}

const NO_FLOW: Flow = { linksIn: undefined, through: undefined, isReturn: false };
/** Beyond this many words a family starts afresh. */
const CAPACITY = 1 << 15;

export class Outlines {
  private readonly families = new Map<Instruction, Family>();

  of(instruction: Predecoded): Outline {
    const { definition, word } = instruction;
    if (!definition || definition instanceof CustomInstruction) return outlineOf(instruction, undefined);
    let family = this.families.get(definition);
    if (!family) {
      family = familyOf(definition);
      this.families.set(definition, family);
    }
    const { mask, targetOf, outlines } = family;
    let outline = outlines.get(word & mask);
    if (outline) return outline;
    outline = outlineOf(instruction, targetOf);
    if (outlines.size === CAPACITY) outlines.clear();
    outlines.set(word & mask, outline);
    return outline;
  }
}

/** Works the outline out from the instruction's own specialised behaviour. */
export function outlineOf(instruction: Predecoded, targetOf: TargetOf | undefined): Outline {
  const {
    reads = 0,
    writes = 0,
    floatReads = 0,
    floatWrites = 0,
    loads = 0,
    behaviour,
  } = instruction.specialised ?? {};
  const accesses = loads + (behaviour?.stores.length ?? 0);
  const flow =
    behaviour && instruction.class !== 'branch' ? flowOf(behaviour, writes, instruction.nextAddress) : NO_FLOW;
  const hasDirectTarget = behaviour?.jump?.target.kind === 'constant';
  return { reads, writes, floatReads, floatWrites, loads, accesses, flow, hasDirectTarget, targetOf };
}

function familyOf({ behaviour, encoding }: Instruction): Family {
  let mask = 0;
  for (const index of fieldsThatMatter(behaviour)) mask |= maskOf(encoding.fields[index]);
  const target = behaviour.jump?.target;
  return { mask, targetOf: target && isStatic(target) ? compileTarget(target) : undefined, outlines: new Map() };
}

/** A constant that is only added, written to a register or jumped to cannot fold a register or an access away. */
function fieldsThatMatter(behaviour: Behaviour): Set<number> {
  const fields = new Set<number>();
  const visited = new Set<Expression>();
  const visit = (node: Expression): void => {
    if (visited.has(node)) return;
    visited.add(node);
    if (node.kind === 'field') fields.add(node.index);
    const isSum = node.kind === 'binary' && node.operator === 'add' && !isStatic(node);
    for (const operand of operandsOf(node)) if (!(isSum && isStatic(operand))) visit(operand);
  };
  const { writes, jump } = behaviour;
  for (const root of rootsOf({ ...behaviour, writes: [], jump: undefined })) visit(root);
  for (const { guard, index } of writes) [guard, index].forEach(visit);
  if (jump) visit(jump.guard);
  for (const result of [...writes.map(({ value }) => value), ...(jump ? [jump.target] : [])])
    if (!isStatic(result)) visit(result);
  return fields;
}

function compileTarget(target: Expression): TargetOf {
  return compileStatic('fields, pc', (writer) => [`return ${writer.address(target)};`]);
}

function flowOf({ actions, writes, jump }: Behaviour, written: number, nextAddress: number): Flow {
  if (!jump) return NO_FLOW;
  const linksIn = [RA, T0].find((link) =>
    writes.some(
      ({ file, index, value }) =>
        file.isMain && isConstant(index, BigInt(link)) && isConstant(value, bitsOfAddress(nextAddress)),
    ),
  );
  // cm.popret jumps to the ra that it has just loaded.
  if (actions.some(({ kind }) => kind === 'load') && written & (1 << RA) && linksIn === undefined)
    return { linksIn, through: RA, isReturn: true };
  const source = [...countUses([jump.target]).keys()].find((node) => node.kind === 'register');
  const through = source?.file.isMain && source.index.kind === 'constant' ? Number(source.index.value) : undefined;
  return { linksIn, through, isReturn: through === RA && linksIn === undefined };
}
