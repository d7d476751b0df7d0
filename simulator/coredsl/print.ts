/** Writes a syntax tree as CoreDSL text. */

import { PRECEDENCE } from './parse-expression';
import type * as syntax from './syntax';

const INDENT = '  ';
const Level = { assignment: -2, conditional: -1, prefix: 20, postfix: 21 } as const;

export function printDefinition({ name, bases, state, functions, instructions }: syntax.Definition): string {
  const section = (title: string, items: readonly string[][], gap: readonly string[]): string[][] =>
    items.length > 0
      ? [
          braced(
            title,
            items.flatMap((item, index) => [...(index > 0 ? gap : []), ...item]),
          ),
        ]
      : [];
  const sections = [
    ...section('architectural_state', state.map(statement), []),
    ...section('functions', functions.map(functionLines), ['']),
    ...section('instructions', instructions.map(instructionLines), ['']),
  ];
  const head = `InstructionSet ${name}${bases.length > 0 ? ` extends ${bases.map((base) => base.name).join(', ')}` : ''}`;
  return `${section(head, sections, ['']).flat().join('\n') || `${head};`}\n`;
}

function braced(head: string, lines: readonly string[]): string[] {
  return [`${head} {`.trimStart(), ...lines.map((line) => line && INDENT + line), '}'];
}

/** A statement after its head, in braces. */
function under(head: string, body: syntax.Statement): string[] {
  return braced(head, (body.kind === 'block' ? body.statements : [body]).flatMap(statement));
}

function functionLines({ name, returns, parameters, body }: syntax.FunctionDefinition): string[] {
  const head = `${type(returns)} ${name}(${parameters.map((each) => declarations([each])).join(', ')})`;
  return body ? under(head, body) : [`extern ${head};`];
}

function instructionLines({ name, attributes, encoding, assembly, behaviour }: syntax.Instruction): string[] {
  const parts = encoding.map((part) =>
    part.kind === 'bits'
      ? `${part.width}'b${part.value.toString(2).padStart(part.width, '0')}`
      : `${part.name}[${part.high}:${part.low}]`,
  );
  const text = assembly === undefined ? [] : [`assembly: ${JSON.stringify(assembly)};`];
  return braced(name + attributeText(attributes), [
    `encoding: ${parts.join(' :: ')};`,
    ...text,
    ...under('behavior:', behaviour()),
  ]);
}

function attributeText(attributes: readonly syntax.Attribute[]): string {
  return attributes
    .map(({ name, arguments: [value] }) => ` [[${name}${value ? `=${expression(value)}` : ''}]]`)
    .join('');
}

function statement(node: syntax.Statement): string[] {
  switch (node.kind) {
    case 'block':
      return under('', node);
    case 'expression':
      return [`${expression(node.expression)};`];
    case 'declarations':
      return [`${declarations(node.declarations)};`];
    case 'if': {
      const lines = under(`if (${expression(node.condition)})`, node.whenTrue);
      return node.whenFalse ? [...lines.slice(0, -1), ...under('} else', node.whenFalse)] : lines;
    }
    case 'loop': {
      const condition = node.condition ? expression(node.condition) : '';
      if (!node.testsFirst) return [...under('do', node.body).slice(0, -1), `} while (${condition});`];
      if (node.condition && node.start.length + node.advance.length === 0)
        return under(`while (${condition})`, node.body);
      const start = node.start.flatMap(statement).join(' ') || ';';
      return under(
        `for (${start} ${condition}; ${node.advance.map((each) => expression(each)).join(', ')})`,
        node.body,
      );
    }
    case 'switch': {
      const sections = node.sections.flatMap(({ label, body }) => [
        label ? `case ${expression(label)}:` : 'default:',
        ...body.flatMap(statement).map((line) => INDENT + line),
      ]);
      return braced(`switch (${expression(node.subject)})`, sections);
    }
    case 'return':
      return [node.value ? `return ${expression(node.value)};` : 'return;'];
    default:
      return [`${node.kind};`];
  }
}

export function declarations(all: readonly syntax.Declaration[]): string {
  const [{ storage, isConstant, type: declared }] = all;
  const declarators = all.map(({ isAlias, name, length, lanes, attributes, initialValues }) => {
    const dimensions = [length, lanes].map((size) => (size ? `[${expression(size)}]` : '')).join('');
    const values = initialValues.map((value) => expression(value)).join(', ');
    const initialiser = values && ` = ${length ? `{${values}}` : values}`;
    return `${isAlias ? '&' : ''}${name}${dimensions}${attributeText(attributes)}${initialiser}`;
  });
  return [storage, isConstant && 'const', type(declared), declarators.join(', ')].filter(Boolean).join(' ');
}

export function type(node: syntax.Type): string {
  if (node.kind === 'void') return 'void';
  const width = typeof node.width === 'object' ? expression(node.width, PRECEDENCE.get('+')) : node.width;
  return (node.signed ? 'signed' : 'unsigned') + (width === undefined ? '' : `<${width}>`);
}

/** In parentheses, if it binds more loosely than `least`. */
function expression(node: syntax.Expression, least: number = Level.assignment): string {
  const [text, level] = spell(node);
  return level < least ? `(${text})` : text;
}

function spell(node: syntax.Expression): [text: string, level: number] {
  switch (node.kind) {
    case 'number':
      return [numberText(node), Level.postfix];
    case 'string':
      return [JSON.stringify(node.text), Level.postfix];
    case 'name':
      return [node.name, Level.postfix];
    case 'index':
      return [
        `${expression(node.target, Level.postfix)}[${expression(node.index, 0)}${node.end ? `:${expression(node.end, 0)}` : ''}]`,
        Level.postfix,
      ];
    case 'call':
      return [`${node.name}(${node.arguments.map((each) => expression(each)).join(', ')})`, Level.postfix];
    case 'size':
      return [
        `${node.inBits ? 'bit' : ''}sizeof(${node.of.kind === 'integer' ? type(node.of) : expression(node.of)})`,
        Level.postfix,
      ];
    case 'assignment': {
      const { target, operator = '', value, yieldsOldValue } = node;
      if (yieldsOldValue) return [expression(target, Level.postfix) + operator + operator, Level.postfix];
      return [`${expression(target, Level.prefix)} ${operator}= ${expression(value)}`, Level.assignment];
    }
    case 'unary':
      return [node.operator + expression(node.operand, Level.postfix), Level.prefix];
    case 'cast':
      return [`(${type(node.type)})${expression(node.operand, Level.prefix)}`, Level.prefix];
    case 'binary': {
      const level = PRECEDENCE.get(node.operator) as number;
      return [`${expression(node.left, level)} ${node.operator} ${expression(node.right, level + 1)}`, level];
    }
    case 'conditional': {
      const parts = [node.condition, node.whenTrue, node.whenFalse].map((part) => expression(part, 0));
      return [`${parts[0]} ? ${parts[1]} : ${parts[2]}`, Level.conditional];
    }
  }
}

function numberText({ value, width, signed }: syntax.Expression & { kind: 'number' }): string {
  const isHex = value >= 256 && value % 10n !== 0n;
  if (!signed && width === value.toString(2).length) return isHex ? `0x${value.toString(16)}` : String(value);
  return `${width}'${signed ? 's' : ''}h${value.toString(16)}`;
}
