/**
 * Writes IR expressions as JavaScript. A value of up to 31 bits is a non-negative number, one of 32 bits a signed
 * number, and a wider one a non-negative BigInt. Only numbers and names made here reach the text, never any of a
 * description's own.
 */

import { joinWords } from '../../hart/csr';
import { evaluateBinary } from '../../ir/arithmetic';
import type { Binary, Compare, Expression, Extend, Extract, Register, RegisterFile } from '../../ir/expression';
import { upperBound } from '../../ir/range';
import { addressOfBits, bitsOfAddress } from '../../support/address';

/** The functions that the generated JavaScript calls, as `math`. */
export const MATH = {
  evaluateBinary,
  addressOfBits,
  bitsOfAddress,
  joinWords,
  mulhu(a: number, b: number): number {
    const [aLow, aHigh, bLow, bHigh] = [a & 0xffff, a >>> 16, b & 0xffff, b >>> 16];
    const middle = aHigh * bLow + aLow * bHigh + ((aLow * bLow) >>> 16);
    return (aHigh * bHigh + Math.floor(middle / 0x10000)) | 0;
  },
  mulhsu: (a: number, b: number): number => (MATH.mulhu(a, b) - ((a >> 31) & b)) | 0,
  mulh: (a: number, b: number): number => (MATH.mulhsu(a, b) - ((b >> 31) & a)) | 0,
};

const INFIX = { add: '+', sub: '-', and: '&', or: '|', xor: '^' } as const;
const RELATIONS = { eq: '===', ne: '!==', lt: '<', ge: '>=', ltu: '<', geu: '>=' } as const;

/** Each node becomes a constant in `lines`, so that shared nodes are computed once. */
export class JavaScriptWriter {
  readonly lines: string[] = [];
  private readonly names = new Map<Expression, string>();
  private readonly results = new Set<number>();

  constructor(private readonly stateOffset: number) {}

  /** The name or literal that holds the expression's value from here on. */
  value(expression: Expression): string {
    if (expression.kind === 'constant') return literal(expression.width, expression.value);
    if (expression.kind === 'result') {
      return this.results.has(expression.id) ? `r${expression.id}` : literal(expression.width, 0n);
    }
    let name = this.names.get(expression);
    if (!name) {
      const text = this.compute(expression);
      name = `v${this.names.size}`;
      this.names.set(expression, name);
      this.lines.push(`const ${name} = ${text};`);
    }
    return name;
  }

  unsigned(expression: Expression): string {
    return expression.width === 32 ? `(${this.value(expression)} >>> 0)` : this.value(expression);
  }

  address(expression: Expression): string {
    return expression.width > 32 ? `math.addressOfBits(${this.value(expression)})` : this.unsigned(expression);
  }

  /** The value as arguments of a call: one, or for a wide value its low and its high word. */
  words(expression: Expression): string {
    const value = this.value(expression);
    return expression.width > 32
      ? `Number(BigInt.asIntN(32, ${value})), Number(BigInt.asIntN(32, ${value} >> 32n))`
      : value;
  }

  defineResult(id: number, text: string): void {
    this.results.add(id);
    this.lines.push(`const r${id} = ${text};`);
  }

  /** A statement that writes a register. */
  assignment(file: RegisterFile, index: Expression, value: Expression): string {
    return file.width <= 64
      ? `${this.word(file, index)} = ${this.value(value)};`
      : `linear.writeInteger(${this.byteOffset(file, index)}, ${file.stride}, ${this.value(value)});`;
  }

  private compute(node: Exclude<Expression, { kind: 'constant' | 'result' }>): string {
    switch (node.kind) {
      case 'field':
        return `fields[${node.index}]`;
      case 'pc':
        return node.width > 32 ? 'math.bitsOfAddress(pc)' : 'pc | 0';
      case 'register':
        return this.register(node);
      case 'binary':
        return this.binary(node);
      case 'compare':
        return `${this.comparison(node)} ? 1 : 0`;
      case 'extend':
        return this.extend(node);
      case 'extract':
        return this.extract(node);
      case 'select':
        return `${this.value(node.condition)} ? ${this.value(node.whenTrue)} : ${this.value(node.whenFalse)}`;
    }
  }

  private register({ file, index }: Register): string {
    return file.width <= 64
      ? this.word(file, index)
      : `linear.readInteger(${this.byteOffset(file, index)}, ${file.stride})`;
  }

  private word(file: RegisterFile, index: Expression): string {
    return `${file.width > 32 ? 'doublewords' : 'words'}[${(this.stateOffset + file.offset) / file.stride} + ${this.value(index)}]`;
  }

  private byteOffset(file: RegisterFile, index: Expression): string {
    return `${this.stateOffset + file.offset} + ${file.stride} * ${this.value(index)}`;
  }

  private binary(node: Binary): string {
    const { operator, left, right, width } = node;
    const isHighProduct = operator === 'mulh' || operator === 'mulhu' || operator === 'mulhsu';
    const direct = width > 32 ? this.wideBinary(node) : undefined;
    if (direct) return `BigInt.asUintN(${width}, ${direct})`;
    if (width > 32 || right.width > 32 || (isHighProduct && width < 32)) {
      return fromBigInt(width, `math.evaluateBinary('${operator}', ${width}, ${this.big(left)}, ${this.big(right)})`);
    }
    const [a, b] = [this.value(left), this.value(right)];
    if (isHighProduct) return `math.${operator}(${a}, ${b})`;
    const shifted = (text: string, beyond: string): string =>
      wrap(width, upperBound(right) < 32 ? text : `${this.unsigned(right)} < 32 ? ${text} : ${beyond}`);
    switch (operator) {
      case 'mul':
        return wrap(width, `Math.imul(${a}, ${b})`);
      case 'div':
        return wrap(width, `${b} === 0 ? -1 : ${this.signed(left)} / ${this.signed(right)}`);
      case 'divu':
        return wrap(width, `${b} === 0 ? -1 : ${this.unsigned(left)} / ${this.unsigned(right)}`);
      case 'rem':
        return wrap(width, `${b} === 0 ? ${a} : ${this.signed(left)} % ${this.signed(right)}`);
      case 'remu':
        return wrap(width, `${b} === 0 ? ${a} : ${this.unsigned(left)} % ${this.unsigned(right)}`);
      case 'sll':
        return shifted(`${a} << ${b}`, '0');
      case 'srl':
        return shifted(`${a} >>> ${b}`, '0');
      case 'sra':
        return shifted(`${this.signed(left)} >> ${b}`, `${this.signed(left)} >> 31`);
      default:
        return wrap(width, `${a} ${INFIX[operator]} ${b}`);
    }
  }

  /** BigInt operations that V8 does in machine words, once it has seen that the result is cut to 64 bits. */
  private wideBinary({ operator, left, right, width }: Binary): string | undefined {
    const [a, b] = [this.value(left), this.big(right)];
    if (operator === 'mul') return `${a} * ${b}`;
    if (operator in INFIX) return `${a} ${INFIX[operator as keyof typeof INFIX]} ${b}`;
    if (operator === 'srl') return `${a} >> ${b}`;
    if (operator === 'sra') return `BigInt.asIntN(${width}, ${a}) >> ${b}`;
    return operator === 'sll' && upperBound(right) < width ? `${a} << ${b}` : undefined;
  }

  private comparison({ operator, left, right }: Compare): string {
    const side = (operand: Expression): string => {
      if (operator === 'eq' || operator === 'ne') return this.value(operand);
      return operator === 'lt' || operator === 'ge' ? this.signed(operand) : this.unsigned(operand);
    };
    return `${side(left)} ${RELATIONS[operator]} ${side(right)}`;
  }

  private extend({ operand, signed, width }: Extend): string {
    if (width <= 32) return signed ? wrap(width, this.signed(operand)) : this.value(operand);
    return signed
      ? `BigInt.asUintN(${width}, BigInt.asIntN(${operand.width}, ${this.big(operand)}))`
      : this.big(operand);
  }

  private extract({ operand, low, width }: Extract): string {
    if (operand.width <= 32) return wrap(width, `${this.value(operand)} >>> ${low}`);
    return fromBigInt(width, `BigInt.asUintN(${width}, ${this.value(operand)} >> ${low}n)`);
  }

  private signed(expression: Expression): string {
    if (expression.width > 32) return `BigInt.asIntN(${expression.width}, ${this.value(expression)})`;
    const spare = 32 - expression.width;
    return spare === 0 ? this.value(expression) : `(${this.value(expression)} << ${spare} >> ${spare})`;
  }

  private big(expression: Expression): string {
    return expression.width > 32 ? this.value(expression) : `BigInt(${this.unsigned(expression)})`;
  }
}

function literal(width: number, value: bigint): string {
  return width > 32 ? `${value}n` : `(${Number(value) | 0})`;
}

export function wrap(width: number, text: string): string {
  return width === 32 ? `(${text}) | 0` : `(${text}) & ${2 ** width - 1}`;
}

function fromBigInt(width: number, text: string): string {
  return width > 32 ? text : `Number(${text}) | 0`;
}

/** Makes a function of expressions that read no register. `write` gives its last statements. */
export function compileStatic<Compiled>(parameters: string, write: (writer: JavaScriptWriter) => string[]): Compiled {
  const writer = new JavaScriptWriter(0);
  const statements = write(writer);
  const body = [...writer.lines, ...statements].join('\n');
  return new Function('math', `'use strict'; return (${parameters}) => {\n${body}\n};`)(MATH) as Compiled;
}
