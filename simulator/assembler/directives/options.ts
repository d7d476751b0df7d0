/** The directives that steer the assembler itself, and `.insn`. */

import { impliedExtensions, parseIsaString } from '../../isa/standard';
import { bytesOf } from '../../support/bytes';
import { InputError } from '../../support/errors';
import type { Context } from '../context';
import { ARCH_TAGS } from '../dialect';
import { assembleInstruction, placeWord } from '../instructions/emit';
import { FORMATS } from '../instructions/formats';
import { LIMITS } from '../limits';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { Cursor } from '../source/cursor';
import type { Span } from '../source/text';
import { retoken, spanOf } from '../source/tokens';
import { type Directive, directive, type Run } from './directive';

/** These are about linker relaxation, which never happens here, or about checks that are not made. */
const IDLE_OPTIONS = ['relax', 'norelax', 'csr-check', 'no-csr-check'];
export const OPTION_NAMES = ['rvc', 'norvc', 'push', 'pop', 'arch', 'pic', 'nopic', ...IDLE_OPTIONS];

/** An extension that Hartbeat lacks may be named, and each of its instructions is then refused. */
const EXTENSION_NAME = /^([a-z]|[sxz][a-z\d]+)$/;

/** The attributes beside `arch` (psABI, "Attributes"). They let a linker check that files go together. */
const IDLE_ATTRIBUTE =
  /^(\d+|(Tag_RISCV_)?(stack_align|unaligned_access|priv_spec(_minor|_revision)?|atomic_abi|x3_reg_usage))$/;

function extensionsIn(isa: string, xlen: number): string[] {
  const parsed = parseIsaString(isa);
  if (parsed.xlen === xlen) return parsed.extensions;
  const advice = `the setting "march" and all the files of a program have to agree`;
  throw new InputError(`this is for RV${parsed.xlen}, and the program is assembled for RV${xlen}; ${advice}`);
}

/** `change` is `+name`, `-name` or a whole ISA string. */
function changeExtensions(context: Context, change: string, span: Span): void {
  const name = change.slice(1).replace(/(?<!\d)\d+(p\d+)?$/, '');
  if (/^[+-]/.test(change) && !EXTENSION_NAME.test(name))
    throw new Fault(`${quoted(name)} is not the name of an extension, such as m or zba`, span, { code: 'extension' });
  let extensions = [...context.options.extensions];
  try {
    if (change.startsWith('+')) extensions.push(name);
    else if (change.startsWith('-')) extensions = extensions.filter((each) => each !== name);
    else extensions = extensionsIn(change.replace(/^=/, ''), context.options.xlen);
  } catch (error) {
    throw error instanceof InputError ? new Fault(error.reason, span, { code: 'extension' }) : error;
  }
  const all = change.startsWith('-') ? new Set(extensions) : impliedExtensions(extensions);
  context.options = { ...context.options, extensions: all, compresses: true };
  context.unit.mayCompress ||= context.options.extensions.has('c');
}

const option: Run = (context, cursor) => {
  const first = cursor.index;
  const name = cursor.chunk('an option, such as norvc');
  const span = cursor.since(first);
  if (name === 'rvc' || name === 'norvc') {
    changeExtensions(context, name === 'rvc' ? '+c' : '-c', span);
  } else if (name === 'arch') {
    cursor.expect(',');
    do changeExtensions(context, cursor.chunk('+extension, -extension or an ISA'), spanOf(cursor.previous));
    while (cursor.accept(','));
  } else if (name === 'pic' || name === 'nopic') {
    context.options = { ...context.options, isPositionIndependent: name === 'pic' };
  } else if (name === 'push') {
    context.savedOptions.push(context.options);
  } else if (name === 'pop') {
    const saved = context.savedOptions.pop();
    if (!saved) throw new Fault('there is no .option push before this', span);
    context.options = saved;
  } else if (!IDLE_OPTIONS.includes(name)) {
    context.setting.problems.warn(`there is no option ${quoted(name)}; there are ${OPTION_NAMES.join(', ')}`, span, {
      code: 'extension',
    });
  }
};

const attribute: Run = (context, cursor) => {
  const tag = cursor.chunk('the name of an attribute');
  if (!ARCH_TAGS.includes(tag) && !IDLE_ATTRIBUTE.test(tag))
    context.setting.problems.warn(`there is no attribute ${quoted(tag)}`, cursor.since(1));
  cursor.expect(',');
  if (ARCH_TAGS.includes(tag)) changeExtensions(context, cursor.string(), spanOf(cursor.previous));
  else cursor.rest();
};

const instruction: Run = (context, cursor, name) => {
  const statement = cursor.tokens.slice(cursor.index - 1);
  const format = cursor.current?.text ?? '';
  const forms = Object.hasOwn(FORMATS, format) && context.setting.vocabulary.formsOf(`.insn.${cursor.next('').text}`);
  if (forms) {
    assembleInstruction(context, forms, cursor, statement);
    return;
  }
  const first = cursor.index;
  const length = cursor.tokens.some(({ text }) => text === ',') ? Number(parseConstant(context, cursor)) : undefined;
  if (length !== undefined) cursor.expect(',');
  const value = BigInt.asUintN(64, parseConstant(context, cursor));
  const span = cursor.since(first);
  const size = lengthOf(value);
  if (!size) throw new Fault(`${name.text} does not support instructions of more than 8 bytes`, span);
  if ((length ?? size) !== size || value >> BigInt(8 * size) !== 0n)
    throw new Fault(`the low bits of this value make it an instruction of ${size} bytes`, span);
  if (size <= 4) placeWord(context, Number(value), statement);
  else context.addBytes(bytesOf(value, size), span);
};

/** In bytes (unprivileged specification, "Expanded Instruction-Length Encoding"). */
function lengthOf(instruction: bigint): number | undefined {
  return [0x3n, 0x1fn, 0x3fn, 0x7fn]
    .map((ones, index) => ((instruction & ones) === ones ? 0 : 2 * index + 2))
    .find(Boolean);
}

const padding: Run = (context, cursor, name) => {
  const least = cursor.isAtEnd ? 1 : parseBounded(context, cursor, 'the size', 0, LIMITS.statements);
  const { section, setting, budget } = context;
  const end = section.length + least;
  const statement = [retoken(name, { text: 'nop' })];
  do {
    budget.spend([statement], name);
    assembleInstruction(context, setting.vocabulary.formsOf('nop') ?? [], new Cursor(statement, 1), statement);
  } while (section.length < end);
};

/** As in GNU as, it is an error below 500. */
const fail: Run = (context, cursor) => {
  const value = parseConstant(context, cursor);
  const severity = value < 500n ? 'error' : 'warning';
  context.setting.problems.add({
    severity,
    message: `.fail ${value} was reached`,
    span: cursor.since(0),
    code: 'requested',
  });
};

function messageOf(cursor: Cursor): [string, Span] {
  const first = cursor.index - 1;
  return [cursor.isAtEnd ? `${cursor.previous.text} was reached` : cursor.string(), cursor.since(first)];
}

export const OPTION_DIRECTIVES: readonly Directive[] = [
  directive(
    '.option',
    'name',
    'rvc and norvc turn compression on and off; arch, +m adds an extension; push and pop save and restore these.',
    option,
  ),
  directive(
    '.attribute',
    'name, value',
    'With the name arch, sets the ISA. The others have no effect here.',
    attribute,
  ),
  directive(
    '.insn',
    'format opcode, field, ...',
    'An instruction by its fields, as in ".insn r opcode, funct3, funct7, rd, rs1, rs2", or by its value.',
    instruction,
  ),
  directive('.error .err .abort', '["message"]', 'Fails with a message.', (_, cursor) => {
    throw new Fault(...messageOf(cursor), { code: 'requested' });
  }),
  directive('.warning .print', '["message"]', 'Warns with a message.', (context, cursor) =>
    context.setting.problems.warn(...messageOf(cursor), { code: 'requested' }),
  ),
  directive('.fail', 'number', 'Fails, or from 500 up warns.', fail),
  directive('.nop', '[size]', 'One nop, or enough of them for that many bytes.', padding),
];
