/** The directives from which line tables and call frame information are made (DWARF 5, 6.2 and 6.4). */

import { floatRegisterNumber, registerNumber } from '../../isa/register-names';
import { ByteWriter } from '../../support/byte-writer';
import { joinPath } from '../../support/paths';
import type { Context } from '../context';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault } from '../problems';
import type { Cursor } from '../source/cursor';
import { spanOf, type Token } from '../source/tokens';
import type { CallFrame } from '../unit';
import { type Directive, directive, ignore, type Run } from './directive';

const LAST_FILE = 100_000;
const LAST_LINE = 2 ** 31 - 1;

const file: Run = (context, cursor) => {
  const { unit } = context;
  const number =
    cursor.current?.kind === 'number' ? parseBounded(context, cursor, 'the number of a file', 0, LAST_FILE) : undefined;
  const first = cursor.string();
  const path = cursor.current?.kind === 'string' ? joinPath(first, cursor.string()) : first;
  if (number === 0 && path !== first) unit.directory = first;
  if (number !== undefined) unit.numberedFiles.set(number, path);
  else unit.isGenerated ||= !/\.(s|asm)$/i.test(path);
  cursor.rest();
};

const location: Run = (context, cursor) => {
  const { unit, debug, section } = context;
  const number = (what: string, last = LAST_LINE): number => parseBounded(context, cursor, what, 0, last);
  const fileNumber = number('the number of a file', LAST_FILE);
  if (!unit.numberedFiles.has(fileNumber))
    throw new Fault(`no .file has the number ${fileNumber}`, spanOf(cursor.previous));
  const line = number('a line');
  const column = cursor.current?.kind === 'number' ? number('a column') : 0;
  const last = unit.rows.at(-1)?.position;
  const isSamePlace =
    last?.section === section && last.offset === section.length && last.rank === section.stretches.length;
  debug.view = isSamePlace ? debug.view + 1n : 0n;
  let endsPrologue = false;
  while (!cursor.isAtEnd) {
    const { text } = cursor.name('an option, such as is_stmt');
    if (text === 'is_stmt') debug.isStatement = number(text) !== 0;
    else if (text === 'isa' || text === 'discriminator') number(text);
    else if (text === 'view' && cursor.current?.kind === 'word')
      context.symbols.define(cursor.current.text, cursor.next('')).value = debug.view;
    else if (text === 'view') debug.view = parseConstant(context, cursor);
    endsPrologue ||= text === 'prologue_end';
  }
  unit.rows.push({
    position: section.here,
    file: fileNumber,
    line,
    column,
    isStatement: debug.isStatement,
    endsPrologue,
  });
};

function openFrame({ unit }: Context, name: Token): CallFrame {
  const frame = unit.callFrames.at(-1);
  if (!frame || frame.end) throw new Fault('there is no .cfi_startproc before this', spanOf(name));
  return frame;
}

interface Operands {
  readonly writer: ByteWriter;
  readonly debug: Context['debug'];
  readonly cursor: Cursor;
  register(): number;
  number(): bigint;
}

const Rule = {
  offset: 0x11,
  restore: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  register: 0x09,
  remember: 0x0a,
  restoreState: 0x0b,
  defineFrame: 0x12,
  frameRegister: 0x0d,
  frameSize: 0x13,
} as const;

/** The floating-point registers follow the 32 others (psABI, "DWARF Register Numbers"). */
function dwarfNumberOf(name: string): number | undefined {
  const float = floatRegisterNumber(name);
  return float === undefined ? registerNumber(name) : 32 + float;
}

/** Offsets are signed and not scaled, since the entries that link/debug-info.ts writes have a factor of 1. */
function rule(name: string, usage: string, meaning: string, write: (operands: Operands) => void): Directive {
  return directive(`.cfi_${name}`, usage, `For unwinding the stack: ${meaning}.`, (context, cursor, token) => {
    const frame = openFrame(context, token);
    const number = (): bigint => {
      const value = parseConstant(context, cursor);
      cursor.accept(',');
      return value;
    };
    const register = (): number => {
      const named = dwarfNumberOf(cursor.current?.text ?? '');
      if (named === undefined) return Number(number());
      cursor.next('');
      cursor.accept(',');
      return named;
    };
    const writer = new ByteWriter();
    write({ writer, debug: context.debug, cursor, register, number });
    frame.rules.push({ position: context.section.here, bytes: writer.bytes });
  });
}

const forRegisters =
  (code: number) =>
  ({ writer, cursor, register }: Operands): void => {
    do writer.u8(code).leb(register());
    while (!cursor.isAtEnd);
  };

function setFrameSize({ writer, debug }: Operands, size: bigint): void {
  debug.frameSize = size;
  writer.leb(size, true);
}

export const DEBUG_DIRECTIVES: readonly Directive[] = [
  directive('.file', '[number] "name"', 'Names the file that this was compiled from, or a file for .loc.', file),
  directive('.loc', 'file line [column]', 'Gives the source line of the next instructions.', location),
  directive('.ident', '"text"', 'Names the compiler.', (context, cursor) => {
    context.unit.isGenerated = true;
    cursor.rest();
  }),
  directive('.cfi_startproc', '', 'Starts the rules for unwinding the stack from a function.', (context, cursor) => {
    context.unit.callFrames.push({ start: context.section.here, end: undefined, rules: [] });
    context.debug.frameSize = 0n;
    cursor.accept('simple');
  }),
  directive('.cfi_endproc', '', 'Ends the rules for unwinding the stack from a function.', (context, _, name) => {
    openFrame(context, name).end = context.section.here;
  }),
  rule('def_cfa', 'register, offset', "the caller's sp is a register plus an offset", (operands) => {
    operands.writer.u8(Rule.defineFrame).leb(operands.register());
    setFrameSize(operands, operands.number());
  }),
  rule(
    'def_cfa_register',
    'register',
    "the caller's sp is now found from this register",
    forRegisters(Rule.frameRegister),
  ),
  rule('def_cfa_offset', 'offset', "the caller's sp is now this far above", (operands) => {
    operands.writer.u8(Rule.frameSize);
    setFrameSize(operands, operands.number());
  }),
  rule('adjust_cfa_offset', 'change', 'the frame has grown by this much', (operands) => {
    operands.writer.u8(Rule.frameSize);
    setFrameSize(operands, operands.debug.frameSize + operands.number());
  }),
  rule(
    'offset',
    'register, offset',
    "the register is saved at this offset from the caller's sp",
    ({ writer, register, number }) => {
      writer.u8(Rule.offset).leb(register()).leb(number(), true);
    },
  ),
  rule(
    'rel_offset',
    'register, offset',
    'the register is saved at this offset from sp',
    ({ writer, debug, register, number }) => {
      writer
        .u8(Rule.offset)
        .leb(register())
        .leb(number() - debug.frameSize, true);
    },
  ),
  rule('register', 'register, other', 'the register is saved in another', ({ writer, register }) => {
    writer.u8(Rule.register).leb(register()).leb(register());
  }),
  rule('restore', 'register, ...', 'the register is restored', forRegisters(Rule.restore)),
  rule(
    'undefined',
    'register, ...',
    'the register is lost. For ra, that marks the outermost frame',
    forRegisters(Rule.undefined),
  ),
  rule('same_value', 'register, ...', 'the register is unchanged', forRegisters(Rule.sameValue)),
  rule('remember_state', '', 'saves the present rules', ({ writer, debug }) => {
    debug.savedFrameSizes.push(debug.frameSize);
    writer.u8(Rule.remember);
  }),
  rule('restore_state', '', 'brings back the saved rules', ({ writer, debug }) => {
    debug.frameSize = debug.savedFrameSizes.pop() ?? 0n;
    writer.u8(Rule.restoreState);
  }),
  directive(
    '.cfi_sections .cfi_personality .cfi_lsda .cfi_signal_frame .cfi_return_column .cfi_escape .cfi_val_offset .loc_mark_labels',
    '...',
    'For unwinding at run time. It has no effect here.',
    ignore,
  ),
];
