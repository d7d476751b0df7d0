/** The directives that steer the assembler itself, and `.insn`. */

import { sizeOfInstruction } from '../../isa/encoding';
import { impliedExtensions, parseIsaString } from '../../isa/standard';
import { InputError } from '../../support/errors';
import type { Context } from '../context';
import { ARCH_TAGS } from '../dialect';
import { assembleInstruction, placeWord } from '../instructions/emit';
import { FORMATS } from '../instructions/formats';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault, quoted } from '../problems';
import type { Cursor } from '../source/cursor';
import type { Span } from '../source/text';
import { spanOf } from '../source/tokens';
import { type Directive, directive, ignore, type Run } from './directive';

/** These are about linker relaxation, which never happens here, or about checks that are not made. */
const IDLE_OPTIONS = ['relax', 'norelax', 'csr-check', 'no-csr-check'];
export const OPTION_NAMES = ['rvc', 'norvc', 'push', 'pop', 'arch', 'pic', 'nopic', ...IDLE_OPTIONS];

function extensionsIn(isa: string, xlen: number): string[] {
  const parsed = parseIsaString(isa);
  if (parsed.xlen === xlen) return parsed.extensions;
  const advice = `the setting "march" and all the files of a program have to agree`;
  throw new InputError(`this is for RV${parsed.xlen}, and the program is assembled for RV${xlen}; ${advice}`);
}

/** `change` is `+name`, `-name` or a whole ISA string. */
function changeExtensions(context: Context, change: string, span: Span): void {
  const name = change.slice(1).replace(/(?<!\d)\d+(p\d+)?$/, '');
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
    while (cursor.accept(','))
      changeExtensions(context, cursor.chunk('+extension, -extension or an ISA'), spanOf(cursor.previous));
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
  const word = parseBounded(context, cursor, `the operand of ${name.text}`, 0, 2 ** 32 - 1);
  const size = sizeOfInstruction(word);
  if ((length ?? size) !== size || word >= 256 ** size) {
    throw new Fault(`the low bits of this value make it an instruction of ${size} bytes`, cursor.since(first));
  }
  placeWord(context, word, statement);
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
  directive('.error .err', '["message"]', 'Fails with a message.', (_, cursor) => {
    throw new Fault(...messageOf(cursor), { code: 'requested' });
  }),
  directive('.warning .print', '["message"]', 'Warns with a message.', (context, cursor) =>
    context.setting.problems.warn(...messageOf(cursor), { code: 'requested' }),
  ),
  directive(
    '.addrsig .addrsig_sym .gnu_attribute .reloc .func .endfunc .list .nolist .title .sbttl .psize .eject .version',
    '...',
    'For other tools. It has no effect here.',
    ignore,
  ),
];
