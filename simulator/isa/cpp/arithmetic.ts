/**
 * Gives C++ code the same meaning in CoreDSL. There, results grow so that nothing overflows; in C++ operands are
 * promoted and results wrap. The types are those of the 64-bit host that such a file is written for.
 */

import type * as syntax from '../../coredsl/syntax';
import type { Token } from '../../coredsl/tokens';
import type { ValueType } from '../../coredsl/values';
import { nodesIn } from '../../coredsl/walk';
import { InputError, type Place } from '../../support/errors';

/** `exact` is whether the CoreDSL expression has the very type, and not just the value. */
interface Typed {
  readonly node: syntax.Expression;
  readonly type: ValueType;
  readonly exact: boolean;
}

export interface Meaning {
  /** What it is called in CoreDSL. */
  readonly name: string;
  readonly type: ValueType | undefined;
  readonly parameters?: readonly ValueType[];
  /** It is a macro for the number of a custom register, and `name` is that register. */
  readonly csr?: number;
}

export type Names = ReadonlyMap<string, Meaning>;

const INT: ValueType = { width: 32, signed: true };
export const WORD: ValueType = { width: 32, signed: false };
const BOOL: ValueType = { width: 1, signed: false };
const COMPARISONS = ['==', '!=', '<', '>', '<=', '>='];

export function typeOf(type: syntax.Type): ValueType | undefined {
  if (type.kind === 'void') return undefined;
  const { width = 32, signed } = type;
  return { width: typeof width === 'number' ? width : width.kind === 'number' ? Number(width.value) : 32, signed };
}

export function numberAt(place: Place, value: bigint | number): syntax.Expression {
  return { kind: 'number', place, value: BigInt(value), width: value.toString(2).length, signed: false };
}

/** The expression as a value of `wanted`, or with none as it is. */
export function translate(node: syntax.Expression, names: Names, wanted?: ValueType): syntax.Expression {
  const result = typed(node, names);
  return wanted ? valueAs(result, wanted) : result.node;
}

function typed(node: syntax.Expression, names: Names): Typed {
  const { place } = node;
  switch (node.kind) {
    case 'number':
      return { node, type: typeOfLiteral(node), exact: false };
    case 'name': {
      const { name, type = WORD, csr } = meaningOf(node, names);
      if (csr !== undefined) return { node: numberAt(place, csr), type: INT, exact: false };
      return { node: { ...node, name }, type, exact: true };
    }
    case 'index': {
      const target = typed(node.target, names);
      return { ...target, node: { ...node, target: target.node, index: translate(node.index, names) } };
    }
    case 'call':
      return call(node, names);
    case 'cast':
      return exactly(typed(node.operand, names), typeOf(node.type) as ValueType);
    case 'unary': {
      const operand = typed(node.operand, names);
      if (node.operator === '!') return { node: { ...node, operand: operand.node }, type: BOOL, exact: true };
      const type = promoted(operand.type);
      if (node.operator === '~') return { node: { ...node, operand: exactly(operand, type).node }, type, exact: true };
      return node.operator === '+' ? operand : wrapped({ ...node, operand: operand.node }, type);
    }
    case 'binary':
      return binary(node, typed(node.left, names), typed(node.right, names));
    case 'conditional': {
      const [whenTrue, whenFalse] = [typed(node.whenTrue, names), typed(node.whenFalse, names)];
      const type = common(whenTrue.type, whenFalse.type);
      const [first, second] = [whenTrue, whenFalse].map((each) => exactly(each, type).node);
      return {
        node: { ...node, condition: translate(node.condition, names), whenTrue: first, whenFalse: second },
        type,
        exact: true,
      };
    }
    case 'assignment':
      return assignment(node, names);
    case 'size':
      return {
        node: node.of.kind === 'integer' ? node : { ...node, of: exactOf(node.of, names) },
        type: { width: 64, signed: false },
        exact: false,
      };
    case 'string':
      throw new InputError('strings are not supported in an instruction file', place);
  }
}

function exactOf(node: syntax.Expression, names: Names): syntax.Expression {
  const result = typed(node, names);
  return exactly(result, result.type).node;
}

function binary(node: syntax.Expression & { kind: 'binary' }, left: Typed, right: Typed): Typed {
  const { operator } = node;
  const joined = (first: syntax.Expression, second: syntax.Expression): syntax.Expression => ({
    ...node,
    left: first,
    right: second,
  });
  if (operator === '::') throw new InputError('names with :: are not supported in an instruction file', node.place);
  if (operator === '&&' || operator === '||') return { node: joined(left.node, right.node), type: BOOL, exact: true };
  if (operator === '<<' || operator === '>>') {
    const type = promoted(left.type);
    return { node: joined(exactly(left, type).node, right.node), type, exact: true };
  }
  const type = common(left.type, right.type);
  if ('&|^'.includes(operator))
    return { node: joined(exactly(left, type).node, exactly(right, type).node), type, exact: true };
  if ('+-*'.includes(operator)) return wrapped(joined(left.node, right.node), type);
  const result = joined(valueAs(left, type), valueAs(right, type));
  return COMPARISONS.includes(operator) ? { node: result, type: BOOL, exact: true } : wrapped(result, type);
}

/** A compound assignment wraps in CoreDSL too. Only a division, and a truth value, need to be written out. */
function assignment(node: syntax.Assignment, names: Names): Typed {
  const { operator, place } = node;
  const [target, value] = [typed(node.target, names), typed(node.value, names)];
  const made = (parts: Partial<syntax.Assignment>): Typed => ({
    ...target,
    node: { ...node, target: target.node, ...parts },
  });
  if (!operator) return made({ value: valueAs(value, target.type) });
  if (!'/%'.includes(operator) && target.type.width > 1) return made({ value: value.node });
  if (nodesIn(node.target).some(({ kind }) => kind === 'assignment' || kind === 'call')) {
    throw new InputError(`${operator}= on something with a side effect is not supported`, place);
  }
  const result = binary({ kind: 'binary', place, operator, left: node.target, right: node.value }, target, value);
  return made({ operator: undefined, value: valueAs(result, target.type) });
}

function call(node: syntax.Call, names: Names): Typed {
  const { name, place, arguments: given } = node;
  const isRead = name === 'READ_CUSTOM_REG' && given.length === 1;
  if (isRead || (name === 'WRITE_CUSTOM_REG' && given.length === 2)) {
    const [number, value] = given;
    const known = number.kind === 'name' ? names.get(number.name) : undefined;
    const target: syntax.Expression =
      known?.csr === undefined
        ? {
            kind: 'index',
            place,
            target: { kind: 'name', place, name: 'CSR' },
            index: translate(number, names, WORD),
            end: undefined,
          }
        : { kind: 'name', place, name: known.name };
    // On RV64 the register is wider than the word that this gives.
    if (isRead) return { node: target, type: WORD, exact: false };
    const written = { operator: undefined, value: translate(value, names, WORD), yieldsOldValue: false };
    return { node: { kind: 'assignment', place, target, ...written }, type: WORD, exact: true };
  }
  const { name: own, type = INT, parameters = [] } = meaningOf(node, names);
  return {
    node: { ...node, name: own, arguments: given.map((each, index) => translate(each, names, parameters[index])) },
    type,
    exact: true,
  };
}

function meaningOf({ name, place }: syntax.Name | syntax.Call, names: Names): Meaning {
  const meaning = names.get(name);
  if (meaning) return meaning;
  throw new InputError(
    `"${name}" is not declared. An instruction file can use only what it defines, and no library.`,
    place,
  );
}

/** Casts only if the value could change, or CoreDSL would warn. */
function valueAs(from: Typed, to: ValueType): syntax.Expression {
  const { node, type, exact } = from;
  const room = to.width - Number(to.signed);
  if (node.kind === 'number' && node.width <= room) return node;
  const fits = exact && (type.signed ? to.signed && type.width <= to.width : type.width <= room);
  return fits && (to.width > 1 || type.width === 1) ? node : exactly(from, to).node;
}

function exactly(from: Typed, to: ValueType): Typed {
  const { node, type, exact } = from;
  if (exact && type.width === to.width && type.signed === to.signed) return from;
  if (to.width > 1) return wrapped(node, to);
  return {
    node: { kind: 'binary', place: node.place, operator: '!=', left: node, right: numberAt(node.place, 0) },
    type: to,
    exact: true,
  };
}

function wrapped(operand: syntax.Expression, type: ValueType): Typed {
  const { place } = operand;
  return { node: { kind: 'cast', place, type: { kind: 'integer', place, ...type }, operand }, type, exact: true };
}

function promoted(type: ValueType): ValueType {
  return type.width < INT.width ? INT : type;
}

/** The usual arithmetic conversions. */
function common(first: ValueType, second: ValueType): ValueType {
  const [a, b] = [promoted(first), promoted(second)];
  return a.width === b.width ? { width: a.width, signed: a.signed && b.signed } : a.width > b.width ? a : b;
}

function typeOfLiteral({ place, width: bits }: syntax.Expression & { kind: 'number' }): ValueType {
  const { text = '' } = place as Partial<Token>;
  const suffix = /^\d/.test(text) ? (/[ul]*$/i.exec(text)?.[0].toLowerCase() ?? '') : '';
  const signs = suffix.includes('u') ? [false] : text.startsWith('0') ? [true, false] : [true];
  const types = (suffix.includes('l') ? [64] : [32, 64]).flatMap((width) => signs.map((signed) => ({ width, signed })));
  return types.find(({ width, signed }) => bits <= width - Number(signed)) ?? { width: 64, signed: false };
}
