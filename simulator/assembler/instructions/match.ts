/** Finds the form of an instruction that its written operands fit, and reads them. */

import { isSlot, REGISTER_LISTS, ROUNDING_MODES, usualRoundingOf } from '../../isa/operands';
import { ABI_NAMES, floatRegisterNumber, registerNumber } from '../../isa/register-names';
import { providesFile } from '../../isa/standard';
import { likelyNames } from '../../support/nearest';
import type { Context } from '../context';
import { parseExpression } from '../parse-expression';
import { Fault, offer, quoted } from '../problems';
import type { Cursor } from '../source/cursor';
import { spanOf, type Token } from '../source/tokens';
import { type Encoder, type Operand, tryEncode } from './encoder';
import { OPCODE_NAMES } from './formats';
import { isRelocationOperator, relocate } from './relocations';
import { type Form, type Placeholder, syntaxOf } from './vocabulary';

export interface Match {
  readonly form: Form;
  readonly operands: readonly Operand[];
}

/** What was wanted where a form stopped fitting. `undefined` is the end of the statement. */
interface Miss {
  readonly form: Form;
  readonly index: number;
  readonly wanted: Placeholder | string | undefined;
}

export function isAvailable({ options: { extensions } }: Context, { extension, definition, size }: Encoder): boolean {
  if (size === 2 && !extensions.has('c')) return false;
  // No ISA string of GNU as names supervisor mode, and start-up code that looks for it has to assemble.
  if (extension === undefined || extension === 'ss' || extensions.has(extension)) return true;
  if (extensions.has('zmmul') && definition?.class.startsWith('multiply')) return true;
  return definition !== undefined && providesFile(extensions, definition.place.file);
}

/** The cursor is after the mnemonic. A symbol may have the name of a register, if no form takes it for one. */
export function matchForm(context: Context, all: readonly Form[], cursor: Cursor): Match {
  const start = cursor.index;
  // Some instructions of an extension are pseudo-instructions without it.
  const forms =
    all.length > 1 && all.at(-1)?.pseudo && !isAvailable(context, all[0].steps[0].encoder)
      ? [...all.slice(1), all[0]]
      : all;
  let furthest: Miss | undefined;
  let excluded: Match | undefined;
  for (const registersAreSymbols of [false, true]) {
    for (const form of forms) {
      cursor.index = start;
      const operands = readOperands(context, form, cursor, registersAreSymbols);
      if (Array.isArray(operands)) {
        const { when } = form.pseudo ?? {};
        const value = when && (operands.findLast(({ value }) => typeof value !== 'number') ?? operands.at(-1));
        if (forms.length > 1 && isExcluded(form, operands)) excluded ??= { form, operands };
        else if (!value || when(value, context.options, operands)) return { form, operands };
      } else if (!registersAreSymbols && (!furthest || operands.index > furthest.index)) {
        furthest = operands;
      }
    }
    if (excluded) return excluded;
  }
  cursor.index = (furthest as Miss).index;
  throw explainMiss(context, furthest as Miss, cursor, cursor.tokens[start - 1]);
}

/** With these registers the word is that of another instruction, which a later form may stand for. */
function isExcluded({ pseudo, steps: [{ encoder }] }: Form, operands: readonly Operand[]): boolean {
  if (pseudo || encoder.exclusions.length === 0) return false;
  const registers = operands.map(({ value }) => (typeof value === 'number' ? value : undefined));
  return tryEncode(encoder, registers) === undefined;
}

/** Commas may be left out, as RARS and Venus allow. */
function readOperands(context: Context, form: Form, cursor: Cursor, registersAreSymbols: boolean): Operand[] | Miss {
  const { parts } = form;
  const operands: Operand[] = [];
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    let isThere = true;
    if (isSlot(part) && part.kind === 'rounding' && cursor.isAtEnd && cursor.previous.text !== ',') {
      const { previous } = cursor;
      operands.push({
        value: BigInt(usualRoundingOf(form.mnemonic)),
        relocation: undefined,
        first: previous,
        last: previous,
      });
    } else if (isSlot(part)) {
      const operand = readOperand(context, part, cursor, parts[index + 1] === '(', registersAreSymbols, form);
      if (operand) operands.push(operand);
      isThere = operand !== undefined;
    } else if (part === ',') {
      isThere = cursor.accept(',') || cursor.isAtEnd || (cursor.current as Token).isSpaced;
    } else {
      // An atomic instruction's address may be written `0(a0)`.
      if (part === '(' && parts[index - 1] === ',') cursor.accept('0');
      const register = registerNumber(part);
      isThere = register === undefined ? cursor.current?.text.toLowerCase() === part : registerAt(cursor) === register;
      if (isThere) cursor.index++;
    }
    if (!isThere) return { form, index: cursor.index, wanted: part };
  }
  return cursor.isAtEnd ? operands : { form, index: cursor.index, wanted: undefined };
}

function registerAt(cursor: Cursor, distance = 0): number | undefined {
  const token = cursor.peek(distance);
  return token?.kind === 'word' ? registerNumber(token.text) : undefined;
}

function readOperand(
  context: Context,
  { kind, name, prefix = '' }: Placeholder,
  cursor: Cursor,
  isOffset: boolean,
  registersAreSymbols: boolean,
  form: Form,
): Operand | undefined {
  const first = cursor.current;
  if (!first || first.text === ',') return undefined;
  const register = registerAt(cursor);
  const single = (value: number | bigint | undefined): Operand | undefined =>
    value === undefined ? undefined : { value, relocation: undefined, first, last: cursor.next('') };
  if (kind === 'register')
    return single(register ?? (form.mnemonic[0] === '.' ? floatRegisterNumber(first.text) : undefined));
  if (kind === 'float') return single(floatRegisterNumber(first.text));
  if (kind === 'rounding')
    return ROUNDING_MODES.includes(first.text) ? single(BigInt(ROUNDING_MODES.indexOf(first.text))) : undefined;
  if (kind === 'named') {
    const digits = first.text.toLowerCase().startsWith(prefix) ? first.text.slice(prefix.length) : '';
    return single(/^\d{1,9}$/.test(digits) ? BigInt(digits) : undefined);
  }
  if (kind === 'list') return registerList(cursor);
  if (kind === 'ordering') return single(ordering(first.text));
  if (register !== undefined && !(registersAreSymbols && kind === 'target')) return undefined;
  if (first.text === '(' && registerAt(cursor, 1) !== undefined && cursor.peek(2)?.text === ')') {
    return isOffset ? { value: 0n, relocation: undefined, first, last: first } : undefined;
  }
  const named =
    kind === 'csr'
      ? context.setting.vocabulary.csrNamed(first.text)
      : name === 'opcode'
        ? OPCODE_NAMES.get(first.text)
        : undefined;
  if (named !== undefined) return single(BigInt(named));

  let brackets = 0;
  while (cursor.peek(brackets)?.text === '(') brackets++;
  if (cursor.peek(brackets)?.text !== '%') {
    return { value: parseExpression(context, cursor), relocation: undefined, first, last: cursor.previous };
  }
  cursor.index += brackets + 1;
  const operator = cursor.name('a relocation operator, such as hi or lo');
  if (!isRelocationOperator(operator.text)) {
    throw new Fault(`there is no relocation operator %${operator.text}`, spanOf(operator));
  }
  const value = parseExpression(context, cursor);
  for (; brackets > 0; brackets--) cursor.expect(')');
  return relocate(context, operator.text, { value, relocation: undefined, first, last: cursor.previous });
}

/** Registers may go by their numbers too, as in `{x1, x8-x9, x18}`. */
function registerList(cursor: Cursor): Operand | undefined {
  const tokens = cursor.tokens.slice(cursor.index, cursor.tokens.findIndex(({ text }) => text === '}') + 1);
  const names = tokens.map(({ text }) => ABI_NAMES[registerNumber(text) ?? -1] ?? text);
  const text = names
    .join('')
    .replace(/s0-s1,(s2-)?/, 's0-')
    .replaceAll(',', ', ');
  const [number] = [...REGISTER_LISTS].find(([, list]) => list === text) ?? [];
  if (number === undefined) return undefined;
  cursor.index += tokens.length;
  return { value: BigInt(number), relocation: undefined, first: tokens[0], last: cursor.previous };
}

function ordering(text: string): bigint | undefined {
  if (!/^(0|i?o?r?w?)$/.test(text)) return undefined;
  return BigInt([...'iorw'].reduce((bits, letter) => 2 * bits + Number(text.includes(letter)), 0));
}

const WANTED = {
  register: 'a register',
  number: 'a number',
  target: 'a label',
  csr: 'a CSR',
  list: 'a list such as {ra, s0-s2}',
  named: 'a custom register',
  float: 'a floating-point register',
  rounding: 'a rounding mode (rne, rtz, rdn, rup, rmm or dyn)',
  ordering: 'some of the letters iorw',
};

function explainMiss(context: Context, { form, wanted }: Miss, cursor: Cursor, mnemonic: Token): Fault {
  const token = cursor.current;
  const usage = `write ${syntaxOf(form)}`;
  if (!token && wanted !== ')') return new Fault(`an operand is missing: ${usage}`, spanOf(mnemonic, cursor.previous));
  if (!token) return cursor.expected('")"');
  const span = spanOf(token);
  if (wanted === undefined && token.text === ',') {
    return new Fault(`there are too many operands: ${usage}`, spanOf(token, cursor.tokens.at(-1)));
  }
  if (typeof wanted === 'object' && wanted.kind === 'register' && token.kind === 'word') {
    if (floatRegisterNumber(token.text) !== undefined)
      return new Fault(`expected an integer register, not the floating-point register ${token.text}: ${usage}`, span);
    const plain = token.text
      .toLowerCase()
      .replace(/^\$/, '')
      // To ARM, r0 is a register like any other, and x0 would lose what is written to it.
      .replace(/^r(?=[1-9])/, 'x')
      .replace(/(?<=^[xats])o$/, '0');
    const { hint, fixes } = offer(registerNumber(plain) === undefined ? likelyNames(plain, ['zero']) : [plain], token);
    return new Fault(`${quoted(token.text)} is not a register${hint || `: ${usage}`}`, span, {
      fixes,
      code: 'unknown-name',
    });
  }
  const withRegisters = mnemonic.text.toLowerCase().replace(/i(u?)$/, '$1');
  const isOtherForm = withRegisters !== form.mnemonic && context.setting.vocabulary.formsOf(withRegisters);
  if (typeof wanted === 'object' && registerAt(cursor) !== undefined) {
    const others = form.mnemonic === 'li' ? ['mv'] : isOtherForm ? [withRegisters] : [];
    const { hint, fixes } = offer(cursor.peek(1) === undefined ? others : [], mnemonic);
    return new Fault(`expected ${WANTED[wanted.kind]}, not the register ${token.text}${hint || `: ${usage}`}`, span, {
      fixes,
    });
  }
  const fault = cursor.expected(
    wanted === undefined
      ? 'the end'
      : isSlot(wanted)
        ? WANTED[wanted.kind] + (wanted.prefix ? ` such as ${wanted.prefix}0` : '')
        : `"${wanted}"`,
  );
  const isPlain = fault.message.startsWith('expected');
  const code = cursor.previous.kind === 'word' && token.text === '(' ? 'unknown-name' : undefined;
  return isPlain ? new Fault(`${fault.message}: ${usage}`, fault.span, { code }) : fault;
}
