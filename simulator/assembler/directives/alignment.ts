/** The directives that move on to an alignment or to an offset. */

import { ByteWriter, paddingTo } from '../../support/byte-writer';
import { byteSize } from '../../support/format';
import type { Context } from '../context';
import { anchorOf, type Expression, evaluate } from '../expression';
import { LIMITS } from '../limits';
import { parseBounded, parseConstant, parseExpression } from '../parse-expression';
import { Fault } from '../problems';
import { offsetOf } from '../section';
import type { Span } from '../source/text';
import { type Directive, directive, type Run } from './directive';

const NOP = 0x00000013;
const SHORT_NOP = 0x0001;
const LARGEST_POWER = Math.log2(LIMITS.bytes) - 4;

function nops(size: number): Uint8Array {
  const writer = new ByteWriter();
  writer.skip(size % 2);
  if (size & 2) writer.u16(SHORT_NOP);
  while (writer.length < size) writer.u32(NOP);
  return writer.bytes;
}

/** Code is padded with `nop` unless a pattern is given. Nothing is added if more than `most` bytes would be needed. */
export function align(context: Context, alignment: number, span: Span, pattern?: Uint8Array, most = Infinity): void {
  const { section } = context;
  const measure = (start: number): number => (paddingTo(alignment, start) > most ? 0 : paddingTo(alignment, start));
  const fill = (size: number): Uint8Array => pattern ?? (section.flags.isCode ? nops(size) : Uint8Array.of(0));
  section.alignment = Math.max(section.alignment, alignment);
  if (section.stretches.length > 0) {
    section.addStretch({ span, measure, fill });
    return;
  }
  const size = measure(section.length);
  const start = context.reserve(size, span);
  if (size > 0 && section.flags.hasBytes) section.known.fillFrom(start, fill(size));
}

const aligning =
  (isPower: boolean, width = 1): Run =>
  (context, cursor, name) => {
    const first = cursor.index;
    const given = parseBounded(
      context,
      cursor,
      `the operand of ${name.text}`,
      0,
      isPower ? LARGEST_POWER : 2 ** LARGEST_POWER,
    );
    const span = cursor.since(first);
    const alignment = isPower ? 2 ** given : Math.max(1, given);
    if (alignment & (alignment - 1)) throw new Fault(`an alignment must be a power of two, and ${given} is not`, span);
    const optional = (): bigint | undefined =>
      cursor.accept(',') && cursor.current?.text !== ',' ? parseConstant(context, cursor) : undefined;
    const [value, most] = [optional(), optional()];
    // In RARS this turns off the alignment of data, up to the next `.data`.
    if (given === 0 && isPower) context.alignsData = false;
    if (value && !context.section.flags.hasBytes)
      context.setting.problems.warn(
        `${context.section.name} can hold only zeros, so it is padded with those`,
        cursor.since(first),
      );
    const pattern = value === undefined ? undefined : context.bytesFor(value, width, cursor.since(first));
    align(context, alignment, span, pattern, Number(most ?? 0) || Infinity);
  };

/** `target` is an offset in the section, or a place in it. */
export function moveTo(context: Context, target: Expression, span: Span, byte = 0): void {
  const { section } = context;
  const measure = (start: number): number => {
    const anchor = anchorOf(target);
    const end =
      anchor?.position.section === section ? offsetOf(anchor.position) + anchor.addend : Number(evaluate(target));
    if (section.isAbsolute) return end - start;
    if (end < start) throw new Fault(`this would move backwards: the section already has ${byteSize(start)}`, span);
    if (end <= LIMITS.bytes) return end - start;
    throw new Fault(
      `this is an offset in the section, not an address, and the limit is ${byteSize(LIMITS.bytes)}`,
      span,
    );
  };
  const pattern = Uint8Array.of(byte);
  if (typeof target === 'bigint' && section.stretches.length === 0)
    context.addBytes(pattern, span, measure(section.length));
  else context.addData({ span, measure, fill: () => pattern }, byte === 0);
}

const origin: Run = (context, cursor) => {
  const first = cursor.index;
  const target = parseExpression(context, cursor);
  const span = cursor.since(first);
  const [byte] = context.bytesFor(cursor.accept(',') ? parseConstant(context, cursor) : 0n, 1, cursor.since(first));
  moveTo(context, target, span, byte);
};

export const ALIGNMENT_DIRECTIVES: readonly Directive[] = [
  directive('.align .p2align', 'power[, byte[, most]]', 'Pads to a multiple of 2 to that power.', aligning(true)),
  directive('.balign', 'bytes[, byte[, most]]', 'Pads to a multiple of that many bytes.', aligning(false)),
  directive('.p2alignw', 'power[, halfword[, most]]', 'As .p2align, with a 16-bit pattern.', aligning(true, 2)),
  directive('.p2alignl', 'power[, word[, most]]', 'As .p2align, with a 32-bit pattern.', aligning(true, 4)),
  directive('.balignw', 'bytes[, halfword[, most]]', 'As .balign, with a 16-bit pattern.', aligning(false, 2)),
  directive('.balignl', 'bytes[, word[, most]]', 'As .balign, with a 32-bit pattern.', aligning(false, 4)),
  directive('.org', 'offset[, byte]', 'Pads to that offset from the start of the section.', origin),
];
