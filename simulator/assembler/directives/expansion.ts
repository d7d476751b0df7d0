/** The directives that bring in more text: macros, repeats and included files. */

import type { Context } from '../context';
import { parseConstant } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { Cursor } from '../source/cursor';
import { lexOnce } from '../source/files';
import {
  type Bindings,
  bindArguments,
  defineMacro,
  keyOf,
  type Macro,
  substitute,
  takeArguments,
} from '../source/macros';
import type { Expansion } from '../source/reader';
import { type Line, relex, retoken, spanOf, spell, type Token } from '../source/tokens';
import { type Directive, directive, type Run } from './directive';

const REPEATS = ['.rept', '.rep', '.irp', '.irep', '.irpc', '.irepc'];

/** A conditional has to end in the macro or the file in which it began. */
function expand(context: Context, expansion: Expansion): void {
  const { conditions, setting } = context;
  const { depth } = conditions;
  const finish = (wasCutShort: boolean): void => conditions.closeTo(depth, wasCutShort ? undefined : setting.problems);
  context.reader.push({ ...expansion, finish });
}

function numberToken(value: number | bigint, model: Token): Line {
  return relex(String(value), model);
}

/** The cursor is after the macro's name. */
export function useMacro(context: Context, macros: readonly Macro[], cursor: Cursor): void {
  const cause = cursor.previous;
  const { macro, bindings } = bindArguments(macros, cursor, context.hasAlternateMacros);
  const serial = context.macroUses++;
  for (const [name, value] of context.hasAlternateMacros ? bindings : []) {
    if (value.at(0)?.text === '%') bindings.set(name, numberToken(parseConstant(context, new Cursor(value, 1)), cause));
  }
  bindings.set('@', numberToken(serial, cause)).set('+', numberToken(macro.uses++, cause));
  for (const name of macro.locals)
    bindings.set(keyOf(name, macro.isRars), [retoken(cause, { text: `.L${name}$${serial}` })]);
  expand(context, {
    kind: 'macro',
    cause,
    rounds: 1,
    linesOf: () => substitute(macro.body, bindings, context.budget, cause),
  });
}

const macro: Run = (context, cursor, name) => {
  const { body, end } = context.reader.block(name, ['.macro'], ['.endm', '.end_macro']);
  const defined = defineMacro(cursor, body, end === '.end_macro', context.hasAlternateMacros);
  const key = defined.name.text.toLowerCase();
  const others = context.macros.get(key) ?? [];
  const clash = others.find(
    (other) => !other.isRars || !defined.isRars || other.parameters.length === defined.parameters.length,
  );
  // RARS programs include a file of macros any number of times.
  if (!clash) context.macros.set(key, [...others, defined]);
  else if (clash.name !== defined.name || !clash.isRars) {
    const notes = [{ span: spanOf(clash.name), message: 'it is first defined here' }];
    throw new Fault(`the macro ${quoted(defined.name.text)} is already defined`, spanOf(defined.name), { notes });
  }
};

const repeat: Run = (context, cursor, cause) => {
  const { body } = context.reader.block(cause, REPEATS, ['.endr']);
  const count = parseConstant(context, cursor);
  if (count < 0n) context.setting.problems.warn(`the count is ${count}, so nothing is repeated`, cursor.since(1));
  const rounds = Math.max(0, Number(count));
  context.budget.spend(body, cause, rounds);
  const isCounted = body.some((line) => line.some(({ text }) => text.includes('\\+')));
  const linesOf = (round: number): readonly Line[] =>
    isCounted ? substitute(body, new Map([['+', numberToken(round, cause)]]), context.budget, cause) : body;
  expand(context, { kind: 'repeat', cause, rounds, linesOf });
};

const repeatFor =
  (valuesOf: (cursor: Cursor) => Line[]): Run =>
  (context, cursor, cause) => {
    const { body } = context.reader.block(cause, REPEATS, ['.endr']);
    const { text } = cursor.name('the name of a parameter');
    cursor.accept(',');
    const values = cursor.isAtEnd ? [[]] : valuesOf(cursor);
    context.budget.spend(body, cause, values.length);
    const linesOf = (round: number): Line[] => {
      const bindings: Bindings = new Map([[text, values[round]]]);
      return substitute(body, bindings, context.budget, cause);
    };
    expand(context, { kind: 'repeat', cause, rounds: values.length, linesOf });
  };

function characters(cursor: Cursor): Line[] {
  const tokens = cursor.rest();
  return [...spell(tokens).replace(/^"(.*)"$/, '$1')].map((character) => relex(character, tokens[0]));
}

const include: Run = (context, cursor, cause) => {
  const { files } = context.setting;
  const source = files.include(cursor.string(), spanOf(cursor.previous));
  expand(context, { kind: 'file', cause, rounds: 1, linesOf: () => lexOnce(source, 'none').lines });
};

const importFile: Run = ({ setting }, cursor) => {
  const first = cursor.index;
  const name = cursor.chunk('the name of a file').replace(/^[<'](.*)[>']$/, '$1');
  setting.link(setting.files.include(name, cursor.since(first)));
};

const stray =
  (opener: string): Run =>
  (_context, _cursor, name) => {
    throw new Fault(`there is no ${opener} before this`, spanOf(name));
  };

export const EXPANSION_DIRECTIVES: readonly Directive[] = [
  directive(
    '.macro',
    'name [parameter[=default], ...]',
    'Defines a macro, up to .endm. In it, \\parameter is an argument and \\@ a number that no other use has.',
    macro,
  ),
  directive('.endm', '', 'Ends a macro.', stray('.macro')),
  directive(
    '.end_macro',
    '',
    'Ends a macro as RARS writes it, with %parameters and with labels of its own in each use.',
    stray('.macro'),
  ),
  directive('.exitm .mexit', '', 'Leaves the macro.', (context, cursor, name) => {
    if (!context.reader.leaveMacro()) stray('.macro')(context, cursor, name);
  }),
  directive('.purgem', 'name', 'Forgets a macro.', ({ macros, setting }, cursor) =>
    cursor.each(() => {
      const name = cursor.name();
      if (!macros.delete(name.text.toLowerCase()))
        setting.problems.warn(`there is no macro ${quoted(name.text)}`, spanOf(name));
    }),
  ),
  directive(
    '.altmacro .noaltmacro',
    '',
    'Turns on or off LOCAL, parameters without a backslash, and %expression as an argument.',
    (context, _, name) => {
      context.hasAlternateMacros = name.text.toLowerCase() === '.altmacro';
    },
  ),
  directive('.rept .rep', 'count', 'Repeats the lines up to .endr.', repeat),
  directive(
    '.irp .irep',
    'parameter, value, ...',
    'Repeats the lines up to .endr, with each value in turn for \\parameter.',
    repeatFor(takeArguments),
  ),
  directive(
    '.irpc .irepc',
    'parameter, text',
    'Repeats the lines up to .endr, with each character in turn for \\parameter.',
    repeatFor(characters),
  ),
  directive('.endr', '', 'Ends a repeat.', stray('.rept or .irp')),
  directive('.include', '"file"', 'Assembles the text of another file here.', include),
  directive('.import', 'file', 'Links another source file with this one, as in Venus.', importFile),
  directive('.end', '', 'Ignores the rest of the file.', (context) => context.reader.close()),
];
