/** The directives that put values, strings and room in a section. */

import { ByteWriter } from '../../support/byte-writer';
import { bytesOf } from '../../support/bytes';
import { byteSize } from '../../support/format';
import type { Context } from '../context';
import { type Expression, evaluate } from '../expression';
import { LIMITS } from '../limits';
import { parseBounded, parseConstant, parseExpression } from '../parse-expression';
import { FatalFault, Fault, quoted } from '../problems';
import { Cursor } from '../source/cursor';
import type { Span } from '../source/text';
import { spanOf, type Token } from '../source/tokens';
import type { Contents } from '../unit';
import { align } from './alignment';
import { type Directive, directive, type Run } from './directive';

/** The problem with a value that is neither a signed nor an unsigned number of `size` bytes, if it has one. */
export function overflowOf(value: bigint, size: number): string | undefined {
  const limit = 1n << BigInt(8 * size);
  if (value > -limit && value < limit) return undefined;
  return `${value} does not fit in ${byteSize(size)}`;
}

/** RARS aligns data to its size, and takes the labels before it along. */
function startList(context: Context, name: Token, size: number): void {
  context.lastData = name;
  if (!context.alignsData || context.section.flags.isCode) return;
  const labels = context.freshLabels;
  align(context, size, spanOf(name));
  for (const label of labels) label.position = context.section.here;
}

/** In RARS and Venus, where commas may be left out, `1 -2` is two values. */
function nextValue(context: Context, cursor: Cursor): Expression {
  if (context.setting.dialect === 'gnu') return parseExpression(context, cursor);
  let end = cursor.index + 1;
  const isSign = (token: Token, next?: Token): boolean => token.text === '-' && token.isSpaced && !next?.isSpaced;
  for (const { tokens } = cursor; end < tokens.length && tokens[end].text !== ','; end++) {
    if (tokens[end - 1].kind !== 'mark' && (tokens[end].kind !== 'mark' || isSign(tokens[end], tokens[end + 1]))) break;
  }
  const part = new Cursor(cursor.tokens.slice(cursor.index - 1, end), 1);
  const value = parseExpression(context, part);
  cursor.index += part.index - 1;
  return value;
}

/** RARS writes `value:count` for a value that is repeated. */
function repeats(context: Context, cursor: Cursor): number {
  return cursor.accept(':') ? checkedCount(parseConstant(context, cursor), spanOf(cursor.previous)) : 1;
}

const integers =
  (size: number, isThreadOffset = false): Run =>
  (context, cursor, name) => {
    startList(context, name, size);
    cursor.each(() => {
      const first = cursor.index;
      if (cursor.current?.kind === 'string') throw cursor.expected('a number. For text, use .ascii or .string');
      const value = nextValue(context, cursor);
      const span = cursor.since(first);
      const times = repeats(context, cursor);
      if (typeof value === 'bigint') {
        const overflow = overflowOf(value, size);
        if (overflow) context.setting.problems.warn(`${overflow}, so it is cut short`, span, { code: 'wide-value' });
        if (times === 1) context.addValue(value, size, span);
        else context.addBytes(bytesOf(value, size), span, times);
        return;
      }
      if (times > 1) context.budget.spend([], name, times);
      for (let round = 0; round < times; round++) context.addValue(value, size, span, isThreadOffset);
    });
  };

const floats =
  (size: 4 | 8): Run =>
  (context, cursor, name) => {
    startList(context, name, size);
    cursor.each(() => {
      const first = cursor.index;
      const [text, count = '1'] = cursor.chunk('a number').split(':');
      const plain = text.replace(/^0[fd](?=.)/i, '').replace(/inf(inity)?$/i, 'Infinity');
      const value = Number(plain);
      const span = cursor.since(first);
      if (!/^\d+$/.test(count) || (Number.isNaN(value) && !/^[-+]?nan$/i.test(plain))) {
        throw new Fault(`${quoted(text)} is not a number`, span);
      }
      const { buffer } = size === 4 ? Float32Array.of(value) : Float64Array.of(value);
      context.addBytes(new Uint8Array(buffer), span, checkedCount(BigInt(count), span));
    });
  };

const strings =
  (isTerminated: boolean): Run =>
  (context, cursor, name) => {
    context.lastData = name;
    cursor.each(() => {
      context.addBytes(cursor.bytes(), spanOf(cursor.previous));
      if (isTerminated && cursor.current?.kind !== 'string') context.addValue(0n, 1, spanOf(name));
    });
  };

const leb =
  (isSigned: boolean): Run =>
  (context, cursor) => {
    cursor.each(() => {
      const first = cursor.index;
      const value = parseExpression(context, cursor);
      const span = cursor.since(first);
      const bytes = (size?: number): Uint8Array => new ByteWriter().leb(evaluate(value), isSigned, size).bytes;
      if (typeof value === 'bigint') context.addBytes(bytes(), span);
      else context.addData({ span, measure: () => bytes().length, fill: bytes });
    });
  };

function checkedCount(count: bigint, span: Span): number {
  if (count < 0n) throw new Fault(`a size cannot be negative, as ${count} is`, span);
  if (count <= LIMITS.bytes) return Number(count);
  throw new FatalFault(`${count} bytes is more than ${byteSize(LIMITS.bytes)}, which is the limit`, span);
}

/** `count` may depend on labels and on symbols that come later. */
function repeatBytes(context: Context, count: Expression, pattern: Uint8Array, span: Span): void {
  if (typeof count === 'bigint') context.addBytes(pattern, span, checkedCount(count, span));
  else
    context.addData({
      span,
      measure: () => checkedCount(evaluate(count) * BigInt(pattern.length), span),
      fill: () => pattern,
    });
}

const space: Run = (context, cursor) => {
  const first = cursor.index;
  const count = parseExpression(context, cursor);
  const span = cursor.since(first);
  repeatBytes(context, count, bytesOf(cursor.accept(',') ? parseConstant(context, cursor) : 0, 1), span);
};

const fill: Run = (context, cursor) => {
  const first = cursor.index;
  const count = parseExpression(context, cursor);
  const span = cursor.since(first);
  const size = cursor.accept(',') ? parseBounded(context, cursor, 'the size', 0, 8) : 1;
  // GNU as takes four bytes of the value, and makes the rest zero.
  repeatBytes(
    context,
    count,
    bytesOf(BigInt.asUintN(32, cursor.accept(',') ? parseConstant(context, cursor) : 0n), size),
    span,
  );
};

const includeBytes: Run = (context, cursor) => {
  const name = cursor.string();
  const span = spanOf(cursor.previous);
  const bytes = context.setting.files.bytes(name, span);
  const skipped = cursor.accept(',') ? parseBounded(context, cursor, 'the start', 0, bytes.length) : 0;
  const count = cursor.accept(',')
    ? parseBounded(context, cursor, 'the count', 0, bytes.length - skipped)
    : bytes.length;
  context.addBytes(bytes.subarray(skipped, skipped + count), span);
};

function holding(kind: Contents['kind'], size: number, plain: Directive): Directive {
  return { ...plain, contents: { kind, size } };
}

export const DATA_DIRECTIVES: readonly Directive[] = [
  holding('integer', 1, directive('.byte .dc.b', 'value, ...', '8-bit values.', integers(1))),
  holding('integer', 2, directive('.half .short .hword .2byte .dc.w', 'value, ...', '16-bit values.', integers(2))),
  holding('integer', 4, directive('.word .long .int .4byte .dc.l', 'value, ...', '32-bit values.', integers(4))),
  holding('integer', 8, directive('.dword .quad .8byte', 'value, ...', '64-bit values.', integers(8))),
  directive('.dc.a', 'value, ...', 'Values of the size of an address.', (context, cursor, name) =>
    integers(context.options.xlen / 8)(context, cursor, name),
  ),
  directive('.dtpreldword', 'symbol', 'As .dtprelword, in 64 bits.', integers(8, true)),
  directive('.dtprelword', 'symbol', 'The offset of a thread-local symbol, for debug information.', integers(4, true)),
  holding('float', 4, directive('.float .single', 'number, ...', '32-bit floating-point values.', floats(4))),
  holding('float', 8, directive('.double', 'number, ...', '64-bit floating-point values.', floats(8))),
  holding('text', 1, directive('.ascii', '"text", ...', 'Text in UTF-8, with no zero after it.', strings(false))),
  holding(
    'text',
    1,
    directive('.string .asciz .asciiz', '"text", ...', 'Text in UTF-8, with a zero after it.', strings(true)),
  ),
  directive('.uleb128', 'value, ...', 'Unsigned values in as few bytes as they need.', leb(false)),
  directive('.sleb128', 'value, ...', 'Signed values in as few bytes as they need.', leb(true)),
  holding(
    'integer',
    1,
    directive(
      '.space .skip .zero .ds.b',
      'size[, byte]',
      'Room for that many bytes, zero unless a byte is given.',
      space,
    ),
  ),
  directive('.fill', 'count[, size[, value]]', 'A value of that size, repeated.', fill),
  holding('integer', 1, directive('.incbin', '"file"[, start[, count]]', 'The bytes of a file.', includeBytes)),
];
