/** Warns of what a description may say but has no effect, or not the one that it seems to have. */

import type { Warn } from '../../coredsl/lower-expression';
import type { Scope } from '../../coredsl/scope';
import type * as syntax from '../../coredsl/syntax';
import { nodesIn, type SyntaxNode } from '../../coredsl/walk';
import { counted } from '../../support/format';
import { nearestName } from '../../support/nearest';
import usual from '../Usual.core_desc';

/** By name: the least and the most arguments. */
type Attributes = Readonly<Record<string, readonly [number, number]>>;

const OF_INSTRUCTION: Attributes = {
  cycles: [0, Infinity],
  pipelined: [0, 1],
  enable: [1, 1],
  exclude: [1, Infinity],
  expected_encoding_size: [1, 1],
};
const OF_STATE: Attributes = { is_main_reg: [0, 0], is_pc: [0, 0], is_main_mem: [0, 0] };
const OF_REGISTER: Attributes = { ...OF_STATE, csr: [0, Infinity] };
const OF_CSR: Attributes = { ...OF_REGISTER, read_only: [0, 0] };
/** CoreDSL's hints for generators of simulators and of hardware. They change no behaviour. */
const HINTS = /^(no_cont|cond|flush|type|hls|do_not_synthesize|clk_budget|uses_mem|is_interlock_for)$/;

export function warnOfIneffective(definitions: readonly syntax.Definition[], scope: Scope, warn: Warn): void {
  const state = definitions.flatMap((each) => each.state).flatMap((each) => declarationsIn([each]));
  const constants = new Set(state.filter(({ isConstant }) => isConstant).map(({ name }) => name));
  const raise = scope.find('raise');
  const hasOwnRaise = raise?.kind !== 'function' || raise.definition.place.file !== usual.file;
  const checkBody = (body: syntax.Statement, parameters: readonly syntax.Declaration[]): void => {
    const nodes = nodesIn(body);
    const locals = [...parameters, ...declarationsIn(nodes)];
    const localNames = new Set(locals.map(({ name }) => name));
    for (const local of locals) checkDeclaration(local, {}, warn);
    for (const node of nodes) {
      if (node.kind === 'switch') checkLabels(node, warn);
      if (node.kind === 'expression' && isIdle(node.expression))
        warn('nothing is done with the value of this expression', node.place);
      const written = node.kind === 'assignment' ? rootOf(node.target) : undefined;
      if (written && constants.has(written) && !localNames.has(written))
        warn(`"${written}" is declared const, and is written here`, node.place);
      if (node.kind === 'call' && node.name === 'raise' && !hasOwnRaise && numberIn(node.arguments.at(0)) !== 0n)
        warn('raise() always gives an exception, and never an interrupt; its first argument should be 0', node.place);
    }
  };
  for (const declaration of state) {
    const isCsr = declaration.attributes.some(({ name }) => name === 'csr');
    const known = declaration.storage !== 'register' || declaration.isAlias ? OF_STATE : isCsr ? OF_CSR : OF_REGISTER;
    checkDeclaration(declaration, known, warn);
  }
  for (const { name, returns, parameters, attributes = [], body, place } of definitions.flatMap(
    (each) => each.functions,
  )) {
    checkAttributes(attributes, {}, warn);
    if (body) checkBody(body, parameters);
    if (body && returns.kind !== 'void' && canRunOn(body))
      warn(`${name}() can end with no return, and then gives 0`, place);
  }
  for (const instruction of definitions.flatMap((each) => each.instructions)) {
    checkInstruction(instruction, warn);
    checkBody(instruction.behaviour(), instruction.operands);
  }
}

function checkAttributes(attributes: readonly syntax.Attribute[], known: Attributes, warn: Warn): void {
  for (const { name, place, arguments: given } of attributes.filter((each) => !HINTS.test(each.name))) {
    if (Object.hasOwn(known, name)) {
      const [least, most] = known[name];
      if (given.length < least) warn(`the attribute "${name}" has no effect without a value`, place);
      if (given.length > most) warn(`the attribute "${name}" takes ${most === 0 ? 'no' : 'only one'} value`, place);
      continue;
    }
    const meant = nearestName(name, Object.keys(known));
    const advice = meant ? `; did you mean "${meant}"?` : name === 'read_only' ? ' without [[csr=NUMBER]]' : ' here';
    warn(`the attribute "${name}" has no effect${advice}`, place);
  }
}

function checkDeclaration(declaration: syntax.Declaration, known: Attributes, warn: Warn): void {
  const { name, place, length, lanes, initialValues, attributes } = declaration;
  checkAttributes(attributes, known, warn);
  const [rows, columns] = [length, lanes].map(numberIn);
  if (!length && initialValues.length > 1) warn(`"${name}" takes only the first of these values`, place);
  if (rows && columns && initialValues.length > 1 && initialValues.length < rows * columns)
    warn(`these values fill "${name}" one after another, whatever its inner braces; give all ${rows * columns}`, place);
}

function checkInstruction({ attributes, operands, encoding, place }: syntax.Instruction, warn: Warn): void {
  checkAttributes(attributes, OF_INSTRUCTION, warn);
  // Those of a whole section stand before the instruction, and give way to its own.
  const own = attributes.filter(({ place: { line = 0, column = 0 } }) =>
    line === place.line ? column > (place.column ?? 0) : line > (place.line ?? 0),
  );
  for (const attribute of own) {
    const isRepeated = own.find(({ name }) => name === attribute.name) !== attribute;
    if (isRepeated && attribute.name !== 'exclude')
      warn(`the attribute "${attribute.name}" is given twice, and only the first counts`, attribute.place);
  }
  const masks = new Map<string, number>();
  let size = 0;
  for (const part of encoding) {
    size += part.kind === 'bits' ? part.width : part.high - part.low + 1;
    if (part.kind === 'bits') continue;
    const [earlier, mask] = [masks.get(part.name) ?? 0, 2 ** (part.high + 1) - 2 ** part.low];
    if (earlier & mask)
      warn(`these bits of ${part.name} are in the encoding twice, and are joined by "or"`, part.place);
    masks.set(part.name, earlier | mask);
  }
  for (const { name, place: at, arguments: given } of attributes) {
    const expected = name === 'expected_encoding_size' ? numberIn(given.at(0)) : undefined;
    if (expected !== undefined && Number(expected) !== size) warn(`the encoding has ${size} bits, not ${expected}`, at);
  }
  for (const { name, type, place: at } of operands) {
    const width = 32 - Math.clz32(masks.get(name) ?? 0);
    const declared = type.kind === 'integer' && (typeof type.width === 'object' ? numberIn(type.width) : type.width);
    if (width === 0) warn(`the encoding has no field "${name}", so this has no effect`, at);
    else if (declared && Number(declared) !== width)
      warn(`${name} has the ${counted(width, 'bit')} that the encoding gives it, not ${declared}`, at);
  }
}

function checkLabels({ sections, place }: syntax.Switch, warn: Warn): void {
  const seen = new Set<bigint | 'default' | undefined>();
  for (const { label } of sections) {
    const value = label ? numberIn(label) : 'default';
    if (value !== undefined && seen.has(value))
      warn(`this switch has ${label ? `case ${value}` : 'default'} twice`, label?.place ?? place);
    seen.add(value);
  }
}

/** A cast is how C says that a value is not wanted, and a read of memory may reach a device. */
function isIdle(expression: syntax.Expression): boolean {
  const acts = (node: SyntaxNode): boolean => node.kind === 'assignment' || node.kind === 'call';
  return !['cast', 'index'].includes(expression.kind) && !nodesIn(expression).some(acts);
}

/** Whether what follows a statement may run, by its form alone. */
function canRunOn(statement: syntax.Statement | undefined): boolean {
  const breaks = (inner: readonly syntax.Statement[]): boolean =>
    inner.flatMap(nodesIn).some(({ kind }) => kind === 'break');
  switch (statement?.kind) {
    case 'return':
      return false;
    case 'expression':
      return statement.expression.kind !== 'call' || !['trap', 'raise'].includes(statement.expression.name);
    case 'block':
      return statement.statements.every(canRunOn);
    case 'if':
      return canRunOn(statement.whenTrue) || canRunOn(statement.whenFalse);
    case 'loop':
      return (statement.condition !== undefined && !numberIn(statement.condition)) || breaks([statement.body]);
    case 'switch': {
      const { sections } = statement;
      const lastRunsOn = sections.at(-1)?.body.every(canRunOn) ?? true;
      return sections.every(({ label }) => label) || lastRunsOn || breaks(sections.flatMap(({ body }) => body));
    }
    default:
      return true;
  }
}

function declarationsIn(nodes: readonly SyntaxNode[]): syntax.Declaration[] {
  return nodes.flatMap((node) => (node.kind === 'declarations' ? node.declarations : []));
}

function rootOf(target: syntax.Expression): string | undefined {
  return target.kind === 'index' ? rootOf(target.target) : target.kind === 'name' ? target.name : undefined;
}

function numberIn(expression: syntax.Expression | undefined): bigint | undefined {
  return expression?.kind === 'number' ? expression.value : undefined;
}
