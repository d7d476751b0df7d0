/** The directives from which call frame information is made (DWARF 5, 6.4). */

import { floatRegisterNumber, RA, registerNumber } from '../../isa/register-names';
import { ByteWriter } from '../../support/byte-writer';
import type { Context } from '../context';
import { parseConstant } from '../parse-expression';
import { Fault } from '../problems';
import type { Cursor } from '../source/cursor';
import { spanOf, type Token } from '../source/tokens';
import type { CallFrame } from '../unit';
import { type Directive, directive } from './directive';

/** What the offsets of saved registers are multiples of. It is that of GNU as, on which a `.cfi_escape` counts. */
export const DATA_ALIGNMENT = -4;

export function checkFrameIsClosed({ unit, setting }: Context): void {
  const frame = unit.callFrames.at(-1);
  if (frame && !frame.end) setting.problems.warn('this has no .cfi_endproc, so its rules are left out', frame.span);
}

function openFrame({ unit }: Context, name: Token): CallFrame {
  const frame = unit.callFrames.at(-1);
  if (!frame || frame.end) throw new Fault('there is no .cfi_startproc before this', spanOf(name));
  return frame;
}

interface Operands {
  readonly writer: ByteWriter;
  readonly frame: CallFrame;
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
  defineFrame: 0x0c,
  defineFrameSigned: 0x12,
  frameRegister: 0x0d,
  frameSize: 0x0e,
  frameSizeSigned: 0x13,
  valueOffset: 0x15,
} as const;

/** The floating-point registers follow the 32 others (psABI, "DWARF Register Numbers"). */
function dwarfNumberOf(name: string): number | undefined {
  const float = floatRegisterNumber(name);
  return float === undefined ? registerNumber(name) : 32 + float;
}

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
    write({ writer, frame, debug: context.debug, cursor, register, number });
    frame.rules.push({ position: context.section.here, bytes: writer.bytes });
  });
}

const forRegisters =
  (code: number) =>
  ({ writer, cursor, register }: Operands): void => {
    do writer.u8(code).leb(register());
    while (!cursor.isAtEnd);
  };

function factored({ cursor }: Operands, offset: bigint): bigint {
  if (offset % BigInt(DATA_ALIGNMENT) === 0n) return offset / BigInt(DATA_ALIGNMENT);
  throw new Fault(`the offset ${offset} is not a multiple of ${-DATA_ALIGNMENT}`, cursor.since(1));
}

/** The written offset counts from `base` bytes below the caller's `sp`. */
function save(operands: Operands, base: bigint): void {
  const { writer, register, number } = operands;
  writer
    .u8(Rule.offset)
    .leb(register())
    .leb(factored(operands, number() - base), true);
}

function setFrameSize(operands: Operands, size: bigint, register?: number): void {
  const { writer, debug } = operands;
  const isSigned = size < 0n;
  if (register === undefined) writer.u8(isSigned ? Rule.frameSizeSigned : Rule.frameSize);
  else writer.u8(isSigned ? Rule.defineFrameSigned : Rule.defineFrame).leb(register);
  writer.leb(isSigned ? factored(operands, size) : size, isSigned);
  debug.frameSize = size;
}

export const CALL_FRAME_DIRECTIVES: readonly Directive[] = [
  directive('.cfi_startproc', '', 'Starts the rules for unwinding the stack from a function.', (context, cursor) => {
    checkFrameIsClosed(context);
    context.unit.callFrames.push({
      span: spanOf(cursor.previous),
      start: context.section.here,
      end: undefined,
      returnColumn: RA,
      rules: [],
    });
    context.debug.frameSize = 0n;
    cursor.accept('simple');
  }),
  directive('.cfi_endproc', '', 'Ends the rules for unwinding the stack from a function.', (context, _, name) => {
    const frame = openFrame(context, name);
    frame.end = context.section.here;
    if (frame.start.section !== context.section)
      context.setting.problems.warn(
        'its .cfi_startproc is in another section, so the rules are left out',
        spanOf(name),
      );
  }),
  rule('def_cfa', 'register, offset', "the caller's sp is a register plus an offset", (operands) => {
    const register = operands.register();
    setFrameSize(operands, operands.number(), register);
  }),
  rule(
    'def_cfa_register',
    'register',
    "the caller's sp is now found from this register",
    forRegisters(Rule.frameRegister),
  ),
  rule('def_cfa_offset', 'offset', "the caller's sp is now this far above", (operands) => {
    setFrameSize(operands, operands.number());
  }),
  rule('adjust_cfa_offset', 'change', 'the frame has grown by this much', (operands) => {
    setFrameSize(operands, operands.debug.frameSize + operands.number());
  }),
  rule('offset', 'register, offset', "the register is saved at this offset from the caller's sp", (operands) =>
    save(operands, 0n),
  ),
  rule('rel_offset', 'register, offset', 'the register is saved at this offset from sp', (operands) =>
    save(operands, operands.debug.frameSize),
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
  rule('restore_state', '', 'brings back the saved rules', ({ writer, debug, cursor }) => {
    const size = debug.savedFrameSizes.pop();
    if (size === undefined) throw new Fault('there is no .cfi_remember_state before this', cursor.since(0));
    debug.frameSize = size;
    writer.u8(Rule.restoreState);
  }),
  rule('val_offset', 'register, offset', "the register's value is the caller's sp plus this offset", (operands) => {
    operands.writer.u8(Rule.valueOffset).leb(operands.register()).leb(factored(operands, operands.number()), true);
  }),
  rule('return_column', 'register', 'the return address is in this register, and not in ra', ({ frame, register }) => {
    frame.returnColumn = register();
  }),
  rule('escape', 'byte, ...', 'call frame instructions of DWARF, as bytes', ({ writer, cursor, number }) => {
    while (!cursor.isAtEnd) writer.integer(number(), 1);
  }),
];
