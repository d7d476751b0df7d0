/**
 * Splits an instruction into a _form_, which one handler carries out, and operands, which are all that follows from the
 * word and its address. `addi`, `c.addi` and `c.addi4spn` then have one form, and no handler extends an immediate.
 */

import { type Action, type Behaviour, isSure, rootsOf } from '../../ir/behaviour';
import { countUses, type Expression, isStatic, operandsOf, withOperands } from '../../ir/expression';
import { FALSE, isConstant, TRUE } from '../../ir/simplify';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { Instruction } from '../../isa/instruction';
import { compileStatic } from '../interpreter/javascript';
import type { Predecoded } from '../predecoded';
import { fitsWebAssembly } from '../translator/analysis/treatment';
import { MOST_OPERANDS } from './layout';

export interface Form {
  /** Equal for forms that one handler can serve. */
  readonly key: string;
  /** Its fields are the operands. A direct jump has a constant in place of its target, which is the edge's business. */
  readonly behaviour: Behaviour;
  readonly jump: 'none' | 'branch' | 'direct' | 'indirect';
  /** Gives the operands, then the target of a direct jump, and then the timed operand if the word fixes it. */
  readonly evaluate: Evaluate;
}

export const [TARGET_VALUE, TIMED_VALUE] = [MOST_OPERANDS, MOST_OPERANDS + 1];

type Evaluate = (fields: readonly number[], pc: number, values: Int32Array) => void;

/** The forms of one behaviour. The guards that the word decides, such as `rd != 0`, choose among them. */
interface Family {
  readonly guards: readonly Expression[];
  readonly decide: Evaluate;
  readonly forms: Map<number, Form | undefined>;
}

/** A larger behaviour is left to the JavaScript interpreter until it is translated. */
const MOST_NODES = 200;
const MOST_GUARDS = 30;
const ZERO: Expression = { kind: 'constant', width: 32, value: 0n };

/** All machines of a process share them, which matters to a sweep of short runs. */
const families = new WeakMap<Behaviour, Family | undefined>();
const decisions = new Int32Array(MOST_GUARDS);

/** Absent if no handler can carry the instruction out. */
export function formOf(instruction: Predecoded): Form | undefined {
  const { definition } = instruction;
  if (!definition || instruction.isStandIn || (instruction.class === 'fence' && instruction.name === 'fence.i'))
    return undefined;
  if (definition instanceof CustomInstruction && definition.isOpenEnded) return undefined;
  const general = definition instanceof CustomInstruction ? undefined : formIn(definition.behaviour, instruction);
  return general ?? (servesWordAlone(definition) ? formIn(instruction.behaviour as Behaviour, instruction) : undefined);
}

/** With its fields folded in, an instruction such as `cm.push` needs no operands, but a handler for each word. */
function servesWordAlone(definition: Instruction): boolean {
  return !definition.readsPc && definition.class !== 'csr' && definition.class !== 'system';
}

function formIn(behaviour: Behaviour, { fields, address }: Predecoded): Form | undefined {
  let family = families.get(behaviour);
  if (!family && !families.has(behaviour)) {
    family = familyOf(behaviour);
    families.set(behaviour, family);
  }
  if (!family) return undefined;
  const { guards, decide, forms } = family;
  let choice = 0;
  decide(fields, address, decisions);
  for (let index = 0; index < guards.length; index++) choice |= decisions[index] << index;
  const known = forms.get(choice);
  if (known || forms.has(choice)) return known;
  const form = createForm(behaviour, (guard) => {
    const index = guards.indexOf(guard);
    return index < 0 ? guard : (choice >> index) & 1 ? TRUE : FALSE;
  });
  forms.set(choice, form);
  return form;
}

function familyOf(behaviour: Behaviour): Family | undefined {
  if (countUses(rootsOf(behaviour)).size > MOST_NODES) return undefined;
  const { actions, stores, writes, jump } = behaviour;
  const all = [...actions, ...stores, ...writes, ...(jump ? [jump] : [])].map(({ guard }) => guard);
  const guards = [...new Set(all)].filter((guard) => guard.kind !== 'constant' && isStatic(guard));
  return guards.length > MOST_GUARDS ? undefined : { guards, decide: compile(guards), forms: new Map() };
}

function createForm(whole: Behaviour, decided: (guard: Expression) => Expression): Form | undefined {
  const hoister = new Hoister();
  const hoist = (node: Expression): Expression => hoister.hoist(node);
  const live = <Part extends { readonly guard: Expression }>(parts: readonly Part[]): Part[] =>
    parts.flatMap((part) =>
      isConstant(decided(part.guard), 0n) ? [] : { ...part, guard: hoist(decided(part.guard)) },
    );
  const jump = live(whole.jump ? [whole.jump] : []).at(0);
  const isDirect = jump !== undefined && isStatic(jump.target);
  const { timedOperand = ZERO } = whole;
  const behaviour: Behaviour = {
    actions: live(whole.actions).map((action): Action => {
      if (action.kind === 'load') return { ...action, address: hoist(action.address) };
      // The JavaScript interpreter runs an instruction that traps, so it alone needs the cause.
      return action.kind === 'trap' ? { ...action, cause: ZERO, value: ZERO } : action;
    }),
    stores: live(whole.stores).map((part) => ({ ...part, address: hoist(part.address), value: hoist(part.value) })),
    writes: live(whole.writes).map((part) => ({ ...part, index: hoist(part.index), value: hoist(part.value) })),
    jump: jump && { guard: jump.guard, target: isDirect ? ZERO : hoist(jump.target) },
    timedOperand: isStatic(timedOperand) ? undefined : hoist(timedOperand),
  };
  const { operands } = hoister;
  const kind = !jump ? 'none' : !isDirect ? 'indirect' : isSure(jump) ? 'direct' : 'branch';
  if (operands.length > MOST_OPERANDS || !isSupported(behaviour, kind)) return undefined;
  const values = Array.from({ length: MOST_OPERANDS }, (_, index) => operands.at(index) ?? ZERO);
  const evaluate = compile([...values, isDirect ? jump.target : ZERO, isStatic(timedOperand) ? timedOperand : ZERO]);
  return { key: keyOf(behaviour, kind), behaviour, jump: kind, evaluate };
}

function isSupported(behaviour: Behaviour, kind: Form['jump']): boolean {
  const { actions, stores, writes, jump, timedOperand } = behaviour;
  return (
    actions.every((action) => (action.kind === 'trap' ? !isSure(action) : action.kind === 'load' && isSure(action))) &&
    stores.every(isSure) &&
    writes.every(({ file }) => file.width <= 64) &&
    (!jump || (!timedOperand && (kind === 'branch' || isSure(jump)))) &&
    [...countUses(rootsOf(behaviour)).keys()].every(fitsWebAssembly)
  );
}

/** Replaces the largest static parts of expressions by operands. */
class Hoister {
  readonly operands: Expression[] = [];
  private readonly texts = new Texts();
  private readonly done = new Map<number, Expression>();

  hoist(node: Expression): Expression {
    if (node.kind === 'constant' || node.kind === 'result') return node;
    const number = this.texts.numberOf(node);
    const hoisted: Expression =
      this.done.get(number) ??
      (node.width <= 32 && isStatic(node)
        ? { kind: 'field', width: node.width, index: this.operands.push(node) - 1 }
        : withOperands(
            node,
            operandsOf(node).map((operand) => this.hoist(operand)),
          ));
    this.done.set(number, hoisted);
    return hoisted;
  }
}

/** Numbers expressions so that equal ones get the same number. `all` describes each, in the order of the numbers. */
class Texts {
  readonly all = new Map<string, number>();
  private readonly known = new Map<Expression, number>();

  numberOf(node: Expression): number {
    let number = this.known.get(node);
    if (number !== undefined) return number;
    const members = Object.entries(node).map(([name, value]) =>
      typeof value !== 'object' ? value : name === 'file' ? value.offset : `#${this.numberOf(value)}`,
    );
    const text = members.join(' ');
    number = this.all.get(text) ?? this.all.size;
    this.all.set(text, number);
    this.known.set(node, number);
    return number;
  }
}

function keyOf(behaviour: Behaviour, jump: Form['jump']): string {
  const { actions, stores, writes } = behaviour;
  const texts = new Texts();
  const roots = rootsOf(behaviour).map((root) => texts.numberOf(root));
  const parts = actions.map((action) => (action.kind === 'load' ? texts.numberOf(action.result) : action.kind));
  return [jump, parts, stores.length, writes.map(({ file }) => file.offset), roots, ...texts.all.keys()].join(';');
}

function compile(expressions: readonly Expression[]): Evaluate {
  if (expressions.length === 0) return () => {};
  return compileStatic('fields, pc, values', (writer) =>
    expressions.map((expression, index) => `values[${index}] = Number(${writer.value(expression)});`),
  );
}
