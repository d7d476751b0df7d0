/** Rewrites an instruction whose immediate is too large as several that have the same effect on every register. */

import { SP } from '../../isa/register-names';
import type { Fix } from '../problems';
import { textOf } from '../source/text';
import { type Line, spanOf } from '../source/tokens';
import type { Choice } from './branch';
import { normalised, type Operand } from './encoder';

const WITH_REGISTER = new Map(
  Object.entries({ addi: 'add', addiw: 'addw', andi: 'and', ori: 'or', xori: 'xor', slti: 'slt', sltiu: 'sltu' }),
);
const LOAD = /^l([bhw]u?|d)$/;
const MOST_STEPS = 4;

/** There is none where it would take a further register, since nothing says which is free. */
export function rewriteOf({ encoder, operands }: Choice, statement: Line, xlen: number): Fix | undefined {
  const { mnemonic } = encoder;
  const isLoad = LOAD.test(mnemonic);
  if (!isLoad && !WITH_REGISTER.has(mnemonic)) return undefined;
  const [rd, rs, immediate] = isLoad ? [operands[0], operands[2], operands[1]] : operands;
  if (typeof immediate.value !== 'bigint' || rd.value === 0 || !isAsWritten(statement, [rd, rs])) return undefined;
  const value = normalised(immediate.value, xlen);
  if (value < -(2 ** (xlen - 1)) || value >= 2 ** (xlen - 1)) return undefined;
  // An interrupt may come between the instructions, so sp has to stay a stack pointer throughout.
  if (rd.value === SP && (mnemonic !== 'addi' || rs.value !== SP)) return undefined;

  const [target, source, text] = [rd, rs, immediate].map(({ first, last }) => textOf(spanOf(first, last)));
  const isNumber = /^-?\s*\d\w*$/.test(text);
  const finish = isLoad ? [`${mnemonic} ${target}, 0(${target})`] : [];
  let lines: string[] | undefined;
  if (rs.value === 0 && /^(addi|x?ori)$/.test(mnemonic)) {
    lines = [`li ${target}, ${text}`];
  } else if (rd.value !== rs.value) {
    lines = [
      `li ${target}, ${text}`,
      `${WITH_REGISTER.get(mnemonic) ?? 'add'} ${target}, ${source}, ${target}`,
      ...finish,
    ];
  } else if (isLoad || mnemonic.startsWith('addi')) {
    const adds = stepsOf(value, isNumber ? undefined : text, rd.value === SP)?.map(
      (step) => `${isLoad ? 'addi' : mnemonic} ${target}, ${target}, ${step}`,
    );
    lines = adds && [...adds, ...finish];
  } else if (
    mnemonic === 'andi' &&
    isNumber &&
    value > 0 &&
    value < 2 ** 52 &&
    Number.isInteger(Math.log2(value + 1))
  ) {
    const unwanted = xlen - Math.log2(value + 1);
    lines = [`slli ${target}, ${source}, ${unwanted}`, `srli ${target}, ${target}, ${unwanted}`];
  }
  return lines && replacing(statement, lines);
}

/** Immediates that add up to `value`. The last keeps `expression`, so that it follows a change of its symbols. */
function stepsOf(value: number, expression: string | undefined, keepsAlignment: boolean): string[] | undefined {
  const step = value < 0 ? -2048 : keepsAlignment ? 2032 : 2047;
  const whole = Math.ceil(value / step) - 1;
  if (whole >= MOST_STEPS) return undefined;
  const done = whole * step;
  const operand = expression && (/^[\w.$]+$/.test(expression) ? expression : `(${expression})`);
  const rest = operand ? `${operand} ${done < 0 ? '+' : '-'} ${Math.abs(done)}` : String(value - done);
  return [...Array.from({ length: whole }, () => String(step)), rest];
}

/** No macro has made the mnemonic or the registers, and the statement is on one line with no parameter in it. */
function isAsWritten(statement: Line, registers: readonly Operand[]): boolean {
  const [mnemonic] = statement;
  const span = spanOf(mnemonic, statement.at(-1));
  const isWithin = statement.every((token) => {
    const { source, start, end } = token.origin ?? token;
    return source === span.source && start >= span.start && end <= span.end;
  });
  const own = [mnemonic, ...registers.map(({ first }) => first)];
  return isWithin && own.every(({ origin }) => !origin) && !textOf(span).includes('\\');
}

function replacing(statement: Line, lines: readonly string[]): Fix {
  const span = spanOf(statement[0], statement.at(-1));
  const { source, start } = span;
  const indent = source.text.slice(source.lineStarts[source.lineAt(start)], start).replace(/\S/g, ' ');
  const lineEnd = /\r\n|\r|\n/.exec(source.text)?.[0] ?? '\n';
  return { title: `Change to ${lines.join('; ')}`, span, text: lines.join(lineEnd + indent) };
}
