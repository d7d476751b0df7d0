/** Finds the connected groups of operations in a block that one instruction could stand for. */

import { type Expression, operandsOf } from '../ir/expression';
import { LARGEST_GROUP } from '../timing/repriced';
import { isPrivateTo, type Operation, registerOf, type Value } from './dataflow';

export interface Group {
  /** In the order of the block. Only the result of the last is needed outside. */
  readonly members: readonly Operation[];
  /** In the order that `shape` has them. The third, if there is one, comes in the register of the result. */
  readonly inputs: readonly Value[];
  /** Equal for groups that work out the same thing in the same way, whatever their registers and their order. */
  readonly shape: string;
}

const MOST_FOR_ONE_RESULT = 64;
const COMMUTATIVE = ['add', 'mul', 'mulh', 'mulhu', 'and', 'or', 'xor', 'eq', 'ne'];

export function groupsIn(operations: readonly Operation[], mostInputs: number): Group[] {
  return operations.filter(canJoin).flatMap((root) =>
    setsEndingIn(root).flatMap((set) => {
      const members = [...set].sort((a, b) => a.index - b.index);
      const operands = members.flatMap((member) => [...member.operands.values()]);
      const inputs = [...new Set(operands.filter(({ maker }) => !maker || !set.has(maker)))];
      const products = members.filter(({ instruction }) => instruction.class.startsWith('multiply'));
      if (members.length < 2 || inputs.length > mostInputs || products.length > 1) return [];
      const third = inputs.length < 3 ? undefined : accumulatorAmong(inputs, set, root);
      const ways = ordersOf(inputs)
        .filter((order) => order.at(2) === third)
        .map((order) => ({ members, inputs: order, shape: shapeOf(root, order) }));
      return ways.sort((a, b) => (a.shape < b.shape ? -1 : Number(a.shape > b.shape))).slice(0, 1);
    }),
  );
}

/** A copy or a constant is left out: a compiler would make it again, and a constant may be an address. */
function canJoin({ formula, isConstant }: Operation): boolean {
  return formula !== undefined && formula.kind !== 'register' && !isConstant;
}

/** No value but the root's leaves a set, so no way can lead out of it and back in. */
function setsEndingIn(root: Operation): ReadonlySet<Operation>[] {
  const sets = new Map([[`${root.index}`, new Set([root])]]);
  for (const set of sets.values()) {
    if (set.size === LARGEST_GROUP || sets.size >= MOST_FOR_ONE_RESULT) continue;
    for (const value of [...set].flatMap(({ operands }) => [...operands.values()])) {
      const { maker } = value;
      if (!maker || set.has(maker) || !canJoin(maker) || !isPrivateTo(value, set)) continue;
      const grown = [...set, maker].sort((a, b) => a.index - b.index);
      sets.set(grown.map(({ index }) => index).join(), new Set(grown));
    }
  }
  return [...sets.values()];
}

/** The input that the result can take the place of: best that in its own register, and else one that the root reads. */
function accumulatorAmong(
  inputs: readonly Value[],
  members: ReadonlySet<Operation>,
  root: Operation,
): Value | undefined {
  const isDead = (value: Value): boolean =>
    [...value.users].every((user) => members.has(user) || user.index < root.index) && !value.escapes();
  const dead = inputs.filter(isDead);
  const direct = dead.filter(({ users }) => users.has(root));
  return direct.find(({ register }) => register === root.result?.register) ?? direct.at(0) ?? dead.at(0);
}

function ordersOf<Item>(items: readonly Item[]): Item[][] {
  if (items.length <= 1) return [[...items]];
  return items.flatMap((first) => ordersOf(items.filter((each) => each !== first)).map((rest) => [first, ...rest]));
}

function shapeOf({ formula, operands }: Operation, inputs: readonly Value[]): string {
  const spell = (node: Expression): string => {
    if (node.kind === 'constant') return `${node.value}`;
    const value = operands.get(registerOf(node) ?? 0);
    if (value) return inputs.includes(value) ? `in${inputs.indexOf(value)}` : shapeOf(value.maker as Operation, inputs);
    const parts = operandsOf(node).map(spell);
    const operator = 'operator' in node ? node.operator : node.kind;
    const detail = node.kind === 'extract' ? node.low : node.kind === 'extend' ? node.signed : '';
    return `${operator}${node.width}:${detail}(${COMMUTATIVE.includes(operator) ? parts.sort() : parts})`;
  };
  return spell(formula as Expression);
}
