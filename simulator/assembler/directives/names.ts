/** The directives that define symbols and say what they are. */

import { registerNumber } from '../../isa/register-names';
import { paddingTo } from '../../support/byte-writer';
import type { Context } from '../context';
import { LIMITS } from '../limits';
import { parseBounded, parseExpression } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { type Cursor, nameOf } from '../source/cursor';
import { spanOf, type Token } from '../source/tokens';
import type { AssemblySymbol } from '../symbols';
import { moveTo } from './alignment';
import { type Directive, directive, ignore, type Run } from './directive';

const TYPES: Readonly<Record<string, AssemblySymbol['type']>> = {
  function: 'function',
  stt_func: 'function',
  object: 'object',
  stt_object: 'object',
  gnu_unique_object: 'object',
  common: 'object',
  tls_object: 'tls',
  stt_tls: 'tls',
  notype: undefined,
  stt_notype: undefined,
};

/** The cursor is at the value. `.set` may be redefined, `.equiv` may not, and `.eqv` is read again at each use. */
export function assign(context: Context, name: Token, cursor: Cursor, kind: 'set' | 'equiv' | 'eqv'): void {
  const first = cursor.index;
  const written = cursor.tokens.slice(first);
  // RARS and Venus let a name stand for a register, a string, or a whole statement.
  const isRegister = ({ text }: Token): boolean =>
    registerNumber(text) !== undefined && !context.symbols.byName.has(text);
  const isText =
    written.length === 1 && written[0].kind === 'string' && !context.symbols.byName.has(nameOf(written[0]));
  const isStatement = kind === 'eqv' && written.some(({ text }) => text === ',' || /^\d+\.\d/.test(text));
  if (written.some(isRegister) || (isText && kind === 'eqv') || isStatement) {
    context.aliases.set(name.text, cursor.rest());
    return;
  }
  const value = parseExpression(context, cursor);
  if (name.text === '.') {
    moveTo(context, value, cursor.since(first));
    return;
  }
  context.aliases.delete(name.text);
  const symbol = context.symbols.define(nameOf(name), name, kind === 'set');
  symbol.value = value;
  const mayChange = (token: Token): boolean => {
    const operand = context.symbols.byName.get(token.text);
    if (!operand || operand === symbol) return token.text === '.';
    return !operand.isDefined || operand.isRedefinable || operand.formula !== undefined;
  };
  // As in GNU as, one that was used before this line has a single value.
  if (kind === 'eqv' && !symbol.firstUse && written.some(mayChange)) symbol.formula = written;
}

const assigning =
  (kind: 'set' | 'equiv' | 'eqv'): Run =>
  (context, cursor) => {
    const name = cursor.name();
    cursor.accept(',');
    assign(context, name, cursor, kind);
  };

const binding =
  (kind: AssemblySymbol['binding']): Run =>
  (context, cursor) => {
    cursor.each(() => {
      const symbol = context.symbols.named(nameOf(cursor.name()));
      if (symbol.binding !== 'weak' || kind === 'local') symbol.binding = kind;
      if (kind === 'local') context.declaredLocal.add(symbol);
    });
  };

const common =
  (isLocal: boolean, isThreadLocal = false): Run =>
  (context, cursor) => {
    const name = cursor.name();
    cursor.accept(',');
    const size = parseBounded(context, cursor, 'the size', 0, LIMITS.bytes);
    const power = Math.log2(Math.max(1, size));
    const natural = isLocal ? Math.min(8, 2 ** Math.floor(power)) : Math.min(16, 2 ** Math.ceil(power));
    const alignment = cursor.accept(',') ? parseBounded(context, cursor, 'the alignment', 1, 2 ** 20) : natural;
    const earlier = context.symbols.named(nameOf(name));
    if (earlier.isCommon) {
      if (earlier.size !== BigInt(size))
        context.setting.problems.warn(
          `${quoted(earlier.name)} keeps its first size, which is ${earlier.size}`,
          spanOf(name),
        );
      return;
    }
    const symbol = context.symbols.define(nameOf(name), name);
    symbol.isCommon = !isLocal && !context.declaredLocal.has(symbol);
    // GNU as puts local ones after all else in its .bss.
    const section = context.sectionNamed(
      `${isThreadLocal ? '.tbss' : '.bss'}${symbol.isCommon ? '.COMMON' : ''}`,
      spanOf(name),
      undefined,
      1,
    );
    section.alignment = Math.max(section.alignment, alignment);
    context.reserve(paddingTo(alignment, section.length), spanOf(name), section);
    Object.assign(symbol, { position: section.here, size: BigInt(size), type: isThreadLocal ? 'tls' : 'object' });
    if (symbol.isCommon) symbol.binding = 'global';
    context.reserve(size, spanOf(name), section);
  };

/** With a size, RARS makes room for the symbol. */
const external: Run = (context, cursor, name) => {
  if (cursor.tokens.at(-1)?.kind === 'number') common(false)(context, cursor, name);
  else binding('global')(context, cursor, name);
};

const weakAlias: Run = ({ symbols }, cursor) => {
  const name = cursor.name();
  cursor.expect(',');
  const token = cursor.name();
  const symbol = symbols.named(nameOf(token));
  symbol.hasWeakAlias = true;
  symbols.define(nameOf(name), name).value = { kind: 'reference', symbol, addend: 0n, token };
};

const type: Run = (context, cursor) => {
  const symbol = context.symbols.named(nameOf(cursor.name()));
  cursor.accept(',');
  const first = cursor.index;
  const name = cursor.chunk('@function or @object').replace(/^[@%]/, '').toLowerCase();
  if (name === 'gnu_indirect_function' || name === 'stt_gnu_ifunc')
    throw new Fault('indirect functions are not supported: they need a dynamic loader', cursor.since(first));
  if (!Object.hasOwn(TYPES, name))
    throw new Fault('a type is @function, @object, @tls_object or @notype', cursor.since(first));
  symbol.type = TYPES[name];
  if (name === 'gnu_unique_object') symbol.binding = 'weak';
};

const size: Run = (context, cursor) => {
  const symbol = context.symbols.named(nameOf(cursor.name()));
  cursor.expect(',');
  symbol.size = parseExpression(context, cursor);
};

export const NAME_DIRECTIVES: readonly Directive[] = [
  directive('.equ .set', 'name, value', 'Gives a name to a value. It can be given another later.', assigning('set')),
  directive('.equiv .lsym', 'name, value', 'Gives a name to a value, once and for all.', assigning('equiv')),
  directive(
    '.eqv',
    'name, value',
    'Gives a name to an expression or, as in RARS, to a register or other text.',
    assigning('eqv'),
  ),
  directive('.globl .global .xdef', 'symbol, ...', 'Lets other files use the symbols.', binding('global')),
  directive('.local', 'symbol, ...', 'Keeps the symbols to this file.', binding('local')),
  directive(
    '.weak',
    'symbol, ...',
    "As .globl, but another file's definition wins, and with none the value is 0.",
    binding('weak'),
  ),
  directive(
    '.extern .xref',
    'symbol[, size]',
    'Says that another file defines the symbol. With a size, it is as .comm.',
    external,
  ),
  directive(
    '.comm .common .common.s .xcom',
    'symbol, size[, alignment]',
    'Zeroed room that all files which declare it share.',
    common(false),
  ),
  directive('.lcomm', 'symbol, size', 'Zeroed room for this file.', common(true)),
  directive('.tls_common', 'symbol, size[, alignment]', 'As .comm, for each thread.', common(false, true)),
  directive('.weakref', 'name, symbol', 'Another name for a symbol, which is 0 if no file defines that.', weakAlias),
  directive('.type', 'symbol, @function', 'Says whether a symbol is a function or an object, for debuggers.', type),
  directive('.size', 'symbol, size', 'Gives the size of a function or an object, usually as ". - symbol".', size),
  directive(
    '.hidden .protected .internal .variant_cc',
    'symbol, ...',
    'For dynamic linking. It has no effect here.',
    ignore,
  ),
];
