/**
 * Finds one vector expression for several scalar ones of the same shape. A lane is wide enough for every intermediate
 * value, and has its unused bits clear, as a scalar local does.
 */

import { allOnes } from '../../../ir/arithmetic';
import {
  type Binary,
  type Compare,
  type Expression,
  type Extend,
  type Extract,
  operandsOf,
  type Select,
} from '../../../ir/expression';
import { upperBound } from '../../../ir/range';
import { constant } from '../../../ir/simplify';
import { isVectorOperation, LANE_WIDTHS, type LaneWidth } from './opcodes';
import { type Byte, VECTOR_BYTES, type Vector, type Vectors } from './vector';

/** The bytes of a register or of a load's result, if they can be read as part of a vector. */
export type LeafBytes = (leaf: Expression) => Byte[] | undefined;

/** Thrown when the expressions have no vector form with lanes of this width. */
const UNFIT = Symbol('unfit');
const DEEPEST_LIKENESS = 8;

export class LaneMatcher {
  private readonly matched = new Map<string, Vector>();
  private readonly traced = new Map<Expression, Byte[] | undefined>();

  constructor(
    private readonly vectors: Vectors,
    private readonly leafBytes: LeafBytes,
  ) {}

  /** `partAt` gives a range of the 128 bits that are wanted, if it can. */
  match(partAt: (low: number, width: number) => Expression | undefined): Vector | undefined {
    for (const width of LANE_WIDTHS) {
      const parts = Array.from({ length: 128 / width }, (_, index) => partAt(index * width, width));
      if (parts.includes(undefined)) continue;
      for (const lane of LANE_WIDTHS.filter((each) => each >= width)) {
        try {
          return this.packed(parts as Expression[], width, lane);
        } catch (error) {
          if (error !== UNFIT) throw error;
        }
      }
    }
    return undefined;
  }

  private packed(parts: readonly Expression[], width: number, lane: LaneWidth): Vector {
    const count = 128 / lane;
    const groups = Array.from({ length: lane / width }, (_, group) =>
      this.lanes(parts.slice(group * count, (group + 1) * count), lane),
    );
    const bytes = parts.flatMap((_, part) =>
      Array.from({ length: width / 8 }, (_, byte) => ({
        of: groups[Math.floor(part / count)],
        index: (part % count) * (lane / 8) + byte,
      })),
    );
    return this.vectors.gather(bytes);
  }

  private lanes(nodes: readonly Expression[], lane: LaneWidth): Vector {
    const key = nodes.map((node) => this.vectors.idOf(node)).join();
    const vector = this.matched.get(key) ?? this.build(nodes, lane);
    this.matched.set(key, vector);
    return vector;
  }

  private build(nodes: readonly Expression[], lane: LaneWidth): Vector {
    const { vectors } = this;
    const [first] = nodes;
    if (first.width > lane || nodes.some(({ width }) => width !== first.width)) throw UNFIT;
    if (nodes.every((node) => node.kind === 'constant')) return vectors.constant(nodes.map(({ value }) => value));
    const gathered = this.gathered(
      nodes.map((node) => this.bytesOf(node)),
      lane,
    );
    if (gathered) return gathered;
    if (nodes.every((node) => isLike(node, first))) return vectors.make({ kind: 'splat', lane, value: first });
    if (nodes.some(({ kind }) => kind !== first.kind)) throw UNFIT;
    switch (first.kind) {
      case 'extract':
        return this.extract(nodes as Extract[], lane);
      case 'extend':
        return this.extend(nodes as Extend[], lane);
      case 'binary':
        return this.binary(nodes as Binary[], lane);
      case 'compare':
        return this.cleared(this.mask(nodes, lane), 1, lane);
      case 'select': {
        const parts = (part: 'condition' | 'whenTrue' | 'whenFalse'): Expression[] =>
          (nodes as Select[]).map((node) => node[part]);
        const [whenTrue, whenFalse] = [this.lanes(parts('whenTrue'), lane), this.lanes(parts('whenFalse'), lane)];
        return vectors.operation('bitselect', lane, whenTrue, whenFalse, this.mask(parts('condition'), lane));
      }
      default:
        throw UNFIT;
    }
  }

  private extract(nodes: readonly Extract[], lane: LaneWidth): Vector {
    const [{ low, width }] = nodes;
    const covering = nodes.map((node) =>
      node.low % 8 === low % 8
        ? this.bytesOf(node.operand)?.slice(node.low >> 3, (node.low + width + 7) >> 3)
        : undefined,
    );
    const gathered = this.gathered(covering, lane);
    if (gathered) return this.cleared(this.shifted('srl', gathered, low % 8, lane), width, lane);
    const operands = same(nodes, 'low').map(({ operand }) => operand);
    return this.cleared(this.shifted('srl', this.lanes(operands, lane), low, lane), width, lane);
  }

  private extend(nodes: readonly Extend[], lane: LaneWidth): Vector {
    const operands = same(nodes, 'signed').map(({ operand }) => operand);
    return nodes[0].signed
      ? this.cleared(this.signed(operands, lane), nodes[0].width, lane)
      : this.lanes(operands, lane);
  }

  private binary(nodes: readonly Binary[], lane: LaneWidth): Vector {
    const [{ operator, width, right: by }] = same(nodes, 'operator');
    const [lefts, rights] = [nodes.map(({ left }) => left), nodes.map(({ right }) => right)];
    if (!isVectorOperation(operator, lane)) throw UNFIT;
    if (operator !== 'sll' && operator !== 'srl' && operator !== 'sra') {
      const result = this.vectors.operation(operator, lane, this.lanes(lefts, lane), this.lanes(rights, lane));
      return operator === 'and' || operator === 'or' || operator === 'xor' ? result : this.cleared(result, width, lane);
    }
    // WebAssembly shifts all lanes alike, and takes the amount modulo their width.
    if (by.width > 32 || upperBound(by) >= lane || !rights.every((right) => isLike(right, by))) throw UNFIT;
    const operand = operator === 'sra' ? this.signed(lefts, lane) : this.lanes(lefts, lane);
    const result = this.vectors.make({ kind: 'shift', name: operator, lane, operand, by });
    return operator === 'srl' ? result : this.cleared(result, width, lane);
  }

  /** All ones in the lanes whose one-bit value is set. */
  private mask(nodes: readonly Expression[], lane: LaneWidth): Vector {
    if (nodes.some(({ kind }) => kind !== 'compare'))
      return this.vectors.operation('neg', lane, this.lanes(nodes, lane));
    const [{ operator }] = same(nodes as Compare[], 'operator');
    if (!isVectorOperation(operator, lane)) throw UNFIT;
    const sides = (['left', 'right'] as const).map((side) => {
      const operands = (nodes as Compare[]).map((node) => node[side]);
      return operator === 'lt' || operator === 'ge' ? this.signed(operands, lane) : this.lanes(operands, lane);
    });
    return this.vectors.operation(operator, lane, ...sides);
  }

  /** The nodes as lanes, sign-extended into the unused bits. */
  private signed(nodes: readonly Expression[], lane: LaneWidth): Vector {
    const vector = this.lanes(nodes, lane);
    const spare = lane - nodes[0].width;
    return this.shifted('sra', this.shifted('sll', vector, spare, lane), spare, lane);
  }

  private shifted(name: 'sll' | 'srl' | 'sra', operand: Vector, by: number, lane: LaneWidth): Vector {
    return by === 0 ? operand : this.vectors.make({ kind: 'shift', name, lane, operand, by: constant(32, by) });
  }

  private cleared(vector: Vector, width: number, lane: LaneWidth): Vector {
    if (width === lane) return vector;
    return this.vectors.operation('and', 8, vector, this.vectors.constant(new Array(128 / lane).fill(allOnes(width))));
  }

  private gathered(all: readonly (Byte[] | undefined)[], lane: LaneWidth): Vector | undefined {
    const size = lane / 8;
    if (all.some((bytes) => !bytes || bytes.length > size)) return undefined;
    return this.vectors.gather(
      Array.from({ length: VECTOR_BYTES }, (_, at) => all[Math.floor(at / size)]?.[at % size]),
    );
  }

  /** Where each byte comes from, if the expression only moves whole bytes about. */
  private bytesOf(node: Expression): Byte[] | undefined {
    if (!this.traced.has(node)) this.traced.set(node, node.width % 8 === 0 ? this.trace(node) : undefined);
    return this.traced.get(node);
  }

  private trace(node: Expression): Byte[] | undefined {
    const sized = (bytes: Byte[] | undefined, from = 0): Byte[] | undefined =>
      bytes && Array.from({ length: node.width / 8 }, (_, at) => bytes[at + from]);
    if (node.kind === 'register' || node.kind === 'result') return this.leafBytes(node);
    if (node.kind === 'extract')
      return node.low % 8 === 0 ? sized(this.bytesOf(node.operand), node.low / 8) : undefined;
    if (node.kind === 'extend') return node.signed ? undefined : sized(this.bytesOf(node.operand));
    if (node.kind !== 'binary') return undefined;
    const { operator, left, right } = node;
    if ((operator === 'sll' || operator === 'srl') && right.kind === 'constant' && right.value % 8n === 0n) {
      return sized(this.bytesOf(left), (operator === 'srl' ? 1 : -1) * Number(right.value / 8n));
    }
    const [first, second] = operator === 'or' ? [this.bytesOf(left), this.bytesOf(right)] : [];
    const areApart = first && second && first.every((byte, at) => !byte || !second[at]);
    return areApart ? first.map((byte, at) => byte ?? second[at]) : undefined;
  }
}

function same<Node, Key extends keyof Node>(nodes: readonly Node[], key: Key): readonly Node[] {
  if (nodes.some((node) => node[key] !== nodes[0][key])) throw UNFIT;
  return nodes;
}

/** Whether two expressions are sure to have one value. */
function isLike(a: Expression, b: Expression, depth = DEEPEST_LIKENESS): boolean {
  if (a === b) return true;
  const members = (node: Expression): unknown[] => Object.values(node).filter((value) => typeof value !== 'object');
  const [own, other] = [members(a), members(b)];
  if (depth === 0 || a.kind !== b.kind || own.some((value, index) => value !== other[index])) return false;
  if (a.kind === 'register' && b.kind === 'register' && a.file !== b.file) return false;
  const operands = operandsOf(b);
  return operandsOf(a).every((operand, index) => isLike(operand, operands[index], depth - 1));
}
