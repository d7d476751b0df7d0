/** The directives that put values, strings and room in a section. */

import { isUtf8 } from 'node:buffer';
import { ByteWriter } from '../../support/byte-writer';
import { bytesOf } from '../../support/bytes';
import { byteSize } from '../../support/format';
import type { Context } from '../context';
import { type Expression, evaluate } from '../expression';
import { LIMITS } from '../limits';
import { parseBounded, parseConstant, parseExpression } from '../parse-expression';
import { FatalFault, Fault, quoted } from '../problems';
import { Cursor } from '../source/cursor';
import { asSaved } from '../source/encoding';
import { type FloatSize, floatBytes } from '../source/floats';
import { parseInteger } from '../source/literals';
import type { Span } from '../source/text';
import { spanOf, type Token } from '../source/tokens';
import type { Contents } from '../unit';
import { align } from './alignment';
import { type Directive, directive, type Run } from './directive';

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
        context.checkFit(value, size, span);
        if (times === 1) context.addValue(value, size, span);
        else context.addBytes(bytesOf(value, size), span, times);
        return;
      }
      if (times > 1) context.budget.spend([], name, times);
      for (let round = 0; round < times; round++) context.addValue(value, size, span, isThreadOffset);
    });
  };

/** A number as it is written may have all 128 bits, and an expression has 64. */
const wideIntegers: Run = (context, cursor) => {
  cursor.each(() => {
    const first = cursor.index;
    const isNegative = cursor.current?.text === '-';
    const [digits, next] = [0, 1].map((distance) => cursor.peek(Number(isNegative) + distance));
    const literal = digits && (!next || next.text === ',') ? parseInteger(digits.text) : undefined;
    if (literal !== undefined) cursor.index += 1 + Number(isNegative);
    const value = literal === undefined ? parseConstant(context, cursor) : isNegative ? -literal : literal;
    context.addBytes(context.bytesFor(value, 16, cursor.since(first)), cursor.since(first));
  });
};

const floats =
  (size: FloatSize): Run =>
  (context, cursor, name) => {
    startList(context, name, size);
    cursor.each(() => {
      const first = cursor.index;
      const [text, count = '1'] = cursor.chunk('a number').split(':');
      const span = cursor.since(first);
      if (!/^\d+$/.test(count)) throw new Fault(`${quoted(count)} is not a count`, span);
      context.addBytes(floatBytes(text, size, span, context.setting.problems), span, checkedCount(BigInt(count), span));
    });
  };

/** Each byte of the text takes `width` bytes. */
const strings =
  (isTerminated: boolean, width = 1): Run =>
  (context, cursor, name) => {
    context.lastData = name;
    cursor.each(() => {
      const bytes = cursor.bytes();
      const { previous } = cursor;
      const span = spanOf(previous);
      // The other dialects' strings are for the console, and not data of any encoding.
      if (context.setting.dialect !== 'gnu' && asSaved(previous)[1] === 'latin1' && !isUtf8(bytes)) {
        const advice = 'The console shows UTF-8, so save the file as that if this is text to print';
        context.setting.problems.warn(
          `this string is not UTF-8, and keeps the bytes that the file has. ${advice}`,
          span,
        );
      }
      const wide = new Uint8Array(width === 1 ? 0 : width * bytes.length);
      for (let index = 0; index < wide.length; index += width) wide[index] = bytes[index / width];
      context.addBytes(width === 1 ? bytes : wide, span);
      if (isTerminated && cursor.current?.kind !== 'string') context.addValue(0n, width, spanOf(name));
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
      else context.addData({ span, measure: () => bytes().length, fill: bytes }, false);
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
    context.addData(
      {
        span,
        measure: () => checkedCount(evaluate(count) * BigInt(pattern.length), span),
        fill: () => pattern,
      },
      pattern.every((byte) => byte === 0),
    );
}

/** Reads a count, and then whatever `itemOf` makes the bytes of one item from. */
const block =
  (itemOf: (context: Context, cursor: Cursor) => Uint8Array): Run =>
  (context, cursor) => {
    const first = cursor.index;
    const count = parseExpression(context, cursor);
    const span = cursor.since(first);
    repeatBytes(context, count, itemOf(context, cursor), span);
  };

function optionalValue(context: Context, cursor: Cursor, size: number): Uint8Array {
  if (!cursor.accept(',')) return new Uint8Array(size);
  const first = cursor.index;
  return context.bytesFor(parseConstant(context, cursor), size, cursor.since(first));
}

const space = (size: number): Run => block((context, cursor) => optionalValue(context, cursor, size));

const floatBlock = (size: FloatSize): Run =>
  block((context, cursor) => {
    cursor.expect(',');
    const first = cursor.index;
    return floatBytes(cursor.chunk('a number'), size, cursor.since(first), context.setting.problems);
  });

const fill = block((context, cursor) => {
  const item = new Uint8Array(cursor.accept(',') ? parseBounded(context, cursor, 'the size', 0, 8) : 1);
  // GNU as takes four bytes of the value, and makes the rest zero.
  item.set(optionalValue(context, cursor, Math.min(4, item.length)));
  return item;
});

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
  holding('integer', 2, directive('.half .short .hword .2byte .dc .dc.w', 'value, ...', '16-bit values.', integers(2))),
  holding('integer', 4, directive('.word .long .int .4byte .dc.l', 'value, ...', '32-bit values.', integers(4))),
  holding('integer', 8, directive('.dword .quad .8byte', 'value, ...', '64-bit values.', integers(8))),
  directive('.octa', 'value, ...', '128-bit values.', wideIntegers),
  directive('.dc.a', 'value, ...', 'Values of the size of an address.', (context, cursor, name) =>
    integers(context.options.xlen / 8)(context, cursor, name),
  ),
  directive('.dtpreldword', 'symbol', 'As .dtprelword, in 64 bits.', integers(8, true)),
  directive('.dtprelword', 'symbol', 'The offset of a thread-local symbol, for debug information.', integers(4, true)),
  directive('.float16', 'number, ...', '16-bit floating-point values.', floats(2)),
  holding('float', 4, directive('.float .single .dc.s', 'number, ...', '32-bit floating-point values.', floats(4))),
  holding('float', 8, directive('.double .dc.d', 'number, ...', '64-bit floating-point values.', floats(8))),
  holding('text', 1, directive('.ascii', '"text", ...', 'Text, with no zero after it.', strings(false))),
  holding(
    'text',
    1,
    directive('.string .asciz .asciiz .string8', '"text", ...', 'Text, with a zero after it.', strings(true)),
  ),
  ...[16, 32, 64].map((bits) =>
    directive(
      `.string${bits}`,
      '"text", ...',
      `As .string, with each byte widened to ${bits} bits.`,
      strings(true, bits / 8),
    ),
  ),
  directive('.uleb128', 'value, ...', 'Unsigned values in as few bytes as they need.', leb(false)),
  directive('.sleb128', 'value, ...', 'Signed values in as few bytes as they need.', leb(true)),
  holding(
    'integer',
    1,
    directive(
      '.space .skip .zero .ds.b .dcb.b',
      'size[, byte]',
      'Room for that many bytes, zero unless a byte is given.',
      space(1),
    ),
  ),
  ...Object.entries({ '.ds .ds.w .dcb .dcb.w': 2, '.ds.l .ds.s .dcb.l': 4, '.ds.d': 8, '.ds.x .ds.p': 12 }).map(
    ([names, size]) =>
      directive(names, 'count[, value]', `That many values of ${size} bytes, zero unless one is given.`, space(size)),
  ),
  directive('.dcb.s', 'count, number', 'A 32-bit floating-point value, repeated.', floatBlock(4)),
  directive('.dcb.d', 'count, number', 'A 64-bit floating-point value, repeated.', floatBlock(8)),
  directive('.fill', 'count[, size[, value]]', 'A value of that size, repeated.', fill),
  holding('integer', 1, directive('.incbin', '"file"[, start[, count]]', 'The bytes of a file.', includeBytes)),
];
