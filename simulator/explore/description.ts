/** Writes the CoreDSL of an instruction that does what a group does. */

import type { BinaryOperator, Comparison, Expression } from '../ir/expression';
import type { FreeEncoding } from '../isa/custom/opcode-space';
import { uncompressed } from '../timing/repriced';
import { registerOf, type Value } from './dataflow';
import type { Group } from './groups';
import { INPUT_FIELDS, safeName, usageOf } from './usage';

export interface Described {
  /** In lower case, with underscores. */
  readonly name: string;
  readonly encoding: FreeEncoding;
  readonly cycles: number;
  readonly xlen: number;
  /** The name of the file that it goes into. */
  readonly file: string;
}

const SYMBOLS: Partial<Record<BinaryOperator | Comparison, string>> = {
  ...{ add: '+', sub: '-', mul: '*', and: '&', or: '|', xor: '^', sll: '<<', srl: '>>', sra: '>>' },
  ...{ eq: '==', ne: '!=', lt: '<', ge: '>=', ltu: '<', geu: '>=' },
};

export const mnemonicsOf = ({ members }: Group): string[] =>
  members.map(({ instruction }) => uncompressed(instruction.name));

export function descriptionOf(group: Group, described: Described): string {
  const { name, encoding, cycles, xlen, file } = described;
  const { members, inputs } = group;
  const mnemonics = mnemonicsOf(group);
  const names = new Map<Value | undefined, string>(inputs.map((value, index) => [value, `X[${INPUT_FIELDS[index]}]`]));
  const statements = members.map(({ formula, operands, result }, index) => {
    const text = write(formula as Expression, (register) => names.get(operands.get(register)) as string).replace(
      ENCLOSED,
      '$1',
    );
    names.set(result, `step${index + 1}`);
    const target = index === members.length - 1 ? 'if (rd != 0) X[rd]' : `unsigned<${xlen}> step${index + 1}`;
    return `        ${target} = ${text}; // ${mnemonics[index]}`;
  });
  const bits = (value: number, width: number): string => `${width}'b${value.toString(2).padStart(width, '0')}`;
  const second = inputs.length > 1 ? 'rs2[4:0]' : bits(0, 5);
  const fields = [
    bits(encoding.funct7, 7),
    second,
    'rs1[4:0]',
    bits(encoding.funct3, 3),
    'rd[4:0]',
    bits(encoding.opcode, 7),
  ];
  const operands = ['rd', ...INPUT_FIELDS.slice(0, Math.min(2, inputs.length))].map((field) => `{name(${field})}`);
  const { include, call, meaning } = usageOf(group, name, file);
  return `InstructionSet Suggested_${name} extends RV${xlen}I {
  // List ${safeName(file)} under "extensions" in hartbeat.json. Then, in C:
  //   ${include}
  //   ${call}; // ${meaning}
  // For a Make or CMake project, "hartbeat header" writes that header.
  instructions {
    /// Does ${mnemonics.join(', then ')}.
    ${name.toUpperCase()} [[cycles=${cycles}]] {
      encoding: ${fields.join(' :: ')};
      assembly: {"${name.replaceAll('_', '.')}", "${operands.join(', ')}"};
      behavior: {
${statements.join('\n')}
      }
    }
  }
}
`;
}

/** Brackets around a whole text, which has no others. */
const ENCLOSED = /^\(([^()]*)\)$/;

/** The text is unsigned and has the node's width, unless it is a bare number. It can stand as any operand. */
function write(node: Expression, nameOf: (register: number) => string): string {
  const plain = (operand: Expression): string => write(operand, nameOf);
  const sized = (operand: Expression): string =>
    (operand.kind === 'constant' ? `(unsigned<${operand.width}>)` : '') + plain(operand);
  const signed = (operand: Expression): string =>
    operand.kind === 'constant'
      ? `${BigInt.asIntN(operand.width, operand.value)}`
      : `(signed<${operand.width}>)${plain(operand)}`;
  const cut = (text: string): string => `(unsigned<${node.width}>)(${text})`;
  switch (node.kind) {
    case 'constant':
      return node.value < 256n ? `${node.value}` : `0x${node.value.toString(16)}`;
    case 'extend':
      return cut(node.signed ? `(signed<${node.width}>)${signed(node.operand)}` : plain(node.operand));
    case 'extract':
      return cut(plain(node.operand) + (node.low > 0 ? ` >> ${node.low}` : ''));
    case 'select':
      return cut(`${plain(node.condition)} ? ${plain(node.whenTrue)} : ${plain(node.whenFalse)}`);
    case 'compare': {
      const side = node.operator === 'lt' || node.operator === 'ge' ? signed : plain;
      return `(${side(node.left)} ${SYMBOLS[node.operator]} ${side(node.right)})`;
    }
    case 'binary':
      break;
    default:
      return nameOf(registerOf(node) as number);
  }
  const { operator, left, right, width } = node;
  const symbol = SYMBOLS[operator];
  if (operator === 'mulhu') return cut(`(${plain(left)} * ${plain(right)}) >> ${width}`);
  if (!symbol) return cut(`(${signed(left)} * ${(operator === 'mulh' ? signed : plain)(right)}) >> ${width}`);
  if (operator === 'sra') return cut(`(signed<${width}>)${plain(left)} >> ${plain(right)}`);
  if (operator === 'add' && right.kind === 'constant' && signed(right).startsWith('-'))
    return cut(`${plain(left)} - ${signed(right).slice(1)}`);
  const text = `${sized(left)} ${symbol} ${plain(right)}`;
  return ['add', 'sub', 'mul'].includes(operator) ? cut(text) : `(${text})`;
}
