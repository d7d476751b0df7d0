/** Expressions on 128-bit vectors. Equal ones are one object, so each is computed once. */

import type { Load } from '../../../ir/behaviour';
import type { Expression } from '../../../ir/expression';
import type { LaneWidth, VectorOperation } from './opcodes';

export const VECTOR_BYTES = 16;
/** As an index of a swizzle, this gives a byte of zero. */
const NO_BYTE = 0x80;

type Parts =
  | { readonly kind: 'constant'; readonly bytes: readonly number[] }
  | { readonly kind: 'splat'; readonly lane: LaneWidth; readonly value: Expression }
  /** `offset` is from the start of the hart's registers. */
  | { readonly kind: 'registers'; readonly offset: number }
  /** `offset` is from the address of the load. */
  | { readonly kind: 'memory'; readonly load: Load; readonly offset: number }
  | { readonly kind: 'swizzle'; readonly source: Vector; readonly indices: readonly number[] }
  | { readonly kind: 'shuffle'; readonly sources: readonly [Vector, Vector]; readonly indices: readonly number[] }
  | {
      readonly kind: 'operation';
      readonly name: VectorOperation;
      readonly lane: LaneWidth;
      readonly operands: readonly Vector[];
    }
  | {
      readonly kind: 'shift';
      readonly name: VectorOperation;
      readonly lane: LaneWidth;
      readonly operand: Vector;
      readonly by: Expression;
    };

export type Vector = Parts & { readonly id: number };

/** One byte of a vector, or with none a zero. */
export type Byte = { readonly of: Vector; readonly index: number } | undefined;

export class Vectors {
  private readonly known = new Map<string, Vector>();
  private readonly ids = new Map<object, number>();

  idOf(thing: object): number {
    const id = this.ids.get(thing) ?? this.ids.size;
    this.ids.set(thing, id);
    return id;
  }

  make(parts: Parts): Vector {
    const key = JSON.stringify(parts, (name, value: unknown) => {
      if (name === '' || typeof value !== 'object' || Array.isArray(value)) return value;
      const node = value as Expression;
      return node.kind === 'constant' && 'value' in node ? `=${node.value}` : `#${this.idOf(node)}`;
    });
    const vector = this.known.get(key) ?? { ...parts, id: this.known.size };
    this.known.set(key, vector);
    return vector;
  }

  constant(values: readonly bigint[]): Vector {
    const size = VECTOR_BYTES / values.length;
    const bytes = values.flatMap((value) =>
      Array.from({ length: size }, (_, byte) => Number((value >> BigInt(8 * byte)) & 0xffn)),
    );
    return this.make({ kind: 'constant', bytes });
  }

  operation(name: VectorOperation, lane: LaneWidth, ...operands: Vector[]): Vector {
    return this.make({ kind: 'operation', name, lane, operands });
  }

  /** The vector of these bytes. */
  gather(bytes: readonly Byte[]): Vector {
    const sources = [...new Set(bytes.flatMap((byte) => byte?.of ?? []))].sort((a, b) => a.id - b.id);
    const indicesIn = (source: Vector): number[] => bytes.map((byte) => (byte?.of === source ? byte.index : NO_BYTE));
    if (sources.length === 0) return this.constant([0n]);
    if (sources.length === 1) return this.swizzle(sources[0], indicesIn(sources[0]));
    const zipped = bytes.includes(undefined) ? undefined : (this.unzipped(bytes) ?? this.zipped(bytes));
    const parts = (): Vector[] => sources.map((source) => this.swizzle(source, indicesIn(source)));
    return zipped ?? parts().reduce((all, part) => this.operation('or', 8, all, part));
  }

  private swizzle(source: Vector, indices: readonly number[]): Vector {
    return indices.every((index, position) => index === position)
      ? source
      : this.make({ kind: 'swizzle', source, indices });
  }

  /**
   * Every second element of two vectors, or of two such results. Hosts have instructions for that, where any other
   * shuffle needs a mask. It is what a de-interleaving load comes to.
   */
  private unzipped(bytes: readonly Byte[]): Vector | undefined {
    for (const size of [1, 2, 4, 8]) {
      const odd = Math.floor((bytes[0]?.index ?? 0) / size) % 2;
      const halves = [bytes.slice(0, 8), bytes.slice(8)];
      const isOfOneParity = bytes.every(
        (byte, at) => byte && byte.index % size === at % size && Math.floor(byte.index / size) % 2 === odd,
      );
      const stride = ((bytes[size]?.index ?? 0) - (bytes[0]?.index ?? 0) + VECTOR_BYTES) % VECTOR_BYTES || VECTOR_BYTES;
      if (!isOfOneParity || (stride !== 2 * size && stride !== 4 * size)) continue;
      // With a stride of four, the first round keeps the parity of the element, and the second takes from its results.
      const pick = stride === 2 * size ? odd : Math.floor((bytes[0]?.index ?? 0) / (2 * size)) % 2;
      const [low, high] = halves.map((half) => {
        const [first, second = first] = new Set(half.map((byte) => byte?.of as Vector));
        return stride === 2 * size ? first : this.unzip(first, second, size, odd);
      });
      const result = this.unzip(low, high, size, pick);
      if (this.holds(result, bytes)) return result;
    }
    return undefined;
  }

  /** The inverse of `unzipped`, for an interleaving store. */
  private zipped(bytes: readonly Byte[]): Vector | undefined {
    const sources = [...new Set(bytes.map((byte) => byte?.of as Vector))];
    const half = Math.floor((bytes[0]?.index ?? 0) / 8);
    for (const size of [1, 2, 4, 8]) {
      const [a, b, c, d] = sources;
      const quarter = Math.floor((bytes[0]?.index ?? 0) / 4) % 2;
      const result =
        sources.length === 2
          ? this.zip(a, b, size, half)
          : sources.length === 4 &&
            size < 8 &&
            this.zip(this.zip(a, b, size, half), this.zip(c, d, size, half), 2 * size, quarter);
      if (result && this.holds(result, bytes)) return result;
    }
    return undefined;
  }

  private unzip(low: Vector, high: Vector, size: number, odd: number): Vector {
    const indices = Array.from(
      { length: VECTOR_BYTES },
      (_, at) => (2 * Math.floor(at / size) + odd) * size + (at % size),
    );
    return this.make({ kind: 'shuffle', sources: [low, high], indices });
  }

  private zip(even: Vector, odd: Vector, size: number, half: number): Vector {
    const indices = Array.from({ length: VECTOR_BYTES }, (_, at) => {
      const element = Math.floor(at / size);
      return VECTOR_BYTES * (element % 2) + 8 * half + (element >> 1) * size + (at % size);
    });
    return this.make({ kind: 'shuffle', sources: [even, odd], indices });
  }

  /** Whether shuffles that were guessed do give these bytes. */
  private holds(result: Vector, bytes: readonly Byte[]): boolean {
    const leadsTo = (vector: Vector, index: number, wanted: Byte): boolean => {
      if (vector === wanted?.of) return index === wanted.index;
      if (vector.kind !== 'shuffle') return false;
      const from = vector.indices[index];
      return leadsTo(vector.sources[Math.floor(from / VECTOR_BYTES)], from % VECTOR_BYTES, wanted);
    };
    return bytes.every((byte, index) => leadsTo(result, index, byte));
  }
}
