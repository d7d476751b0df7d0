/** The assembler's macros, as GNU as and RARS write them: their parameters, their arguments and their expansion. */

import { counted } from '../../support/format';
import { Fault, quoted } from '../problems';
import type { Budget } from './budget';
import { Cursor } from './cursor';
import { carried } from './encoding';
import { afterLabels, isName, type Line, relex, retoken, spanOf, spell, type Token } from './tokens';

export interface Parameter {
  readonly name: string;
  readonly fallback: Line;
  readonly isRequired: boolean;
  /** It takes all the arguments that are left. */
  readonly isRest: boolean;
}

export interface Macro {
  readonly name: Token;
  readonly parameters: readonly Parameter[];
  readonly byName: ReadonlyMap<string, Parameter>;
  readonly body: readonly Line[];
  /** RARS's macros are told apart by their number of arguments, and each use has labels of its own. */
  readonly isRars: boolean;
  /** The names that each use has to itself. */
  readonly locals: ReadonlySet<string>;
  uses: number;
}

/** The tokens for each parameter, by name. */
export type Bindings = Map<string, Line>;

/** The cursor is after `.macro`. With `.altmacro`, parameters need no backslash and `LOCAL` declares names. */
export function defineMacro(cursor: Cursor, written: readonly Line[], isRars: boolean, isAlternate: boolean): Macro {
  const name = cursor.name('the name of the macro');
  const parameters: Parameter[] = [];
  const names = new Set<string>();
  cursor.accept(',');
  const inBrackets = cursor.accept('(');
  while (!cursor.isAtEnd && !(inBrackets && cursor.accept(')'))) {
    cursor.accept('%');
    const { text } = cursor.name('the name of a parameter');
    if (names.has(text)) throw new Fault(`there is already a parameter ${quoted(text)}`, spanOf(cursor.previous));
    names.add(text);
    const qualifier = cursor.accept(':') ? (cursor.current?.text ?? '') : undefined;
    if (qualifier !== undefined && !cursor.accept('req') && !cursor.accept('vararg'))
      throw cursor.expected('req or vararg');
    const fallback = cursor.accept('=') ? unquoted(takeArgument(cursor)) : [];
    parameters.push({
      name: text,
      fallback,
      isRequired: isRars || qualifier === 'req',
      isRest: qualifier === 'vararg',
    });
    cursor.accept(',');
  }
  cursor.expectEnd();

  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  const isDeclaration = ([first]: Line): boolean => isAlternate && first.text.toLowerCase() === 'local';
  const declared = isRars
    ? written.flatMap((line) => line.slice(0, afterLabels(line)))
    : written.filter(isDeclaration).flatMap((line) => line.slice(1));
  const locals = new Set(declared.filter(({ kind }) => kind === 'word').map(({ text }) => text));
  const marked = (line: Line): Line =>
    line.flatMap((token, index) => {
      const followsPercent = line[index - 1]?.text === '%' && !token.isSpaced;
      if (isRars && token.text === '%' && byName.has(line[index + 1]?.text)) return [];
      // With `.altmacro`, `&` joins a parameter to its neighbour, and a string's words may be parameters.
      const touchesParameter = [line[index - 1], line[index + 1]].some(
        (other, side) => byName.has(other?.text) && !(side ? other : token).isSpaced,
      );
      if (!isRars && token.text === '&' && touchesParameter) return retoken(token, { kind: 'parameter', text: '\\()' });
      if (!isRars && token.kind === 'string')
        return retoken(token, {
          text: token.text.replace(/(\\?[\w.$]+)&?/g, (whole, word) => (byName.has(word) ? `\\${word}\\()` : whole)),
        });
      const isParameter = byName.has(token.text) && (isRars ? followsPercent : isAlternate);
      if (!isParameter && !locals.has(token.text)) return token;
      const isSpaced = isRars && isParameter ? line[index - 1].isSpaced : token.isSpaced;
      return retoken(token, { kind: 'parameter', text: `\\${keyOf(token.text, isRars)}`, isSpaced });
    });
  const body = isRars || isAlternate ? written.filter((line) => !isDeclaration(line)).map(marked) : written;
  return { name, parameters, byName, body, isRars, locals, uses: 0 };
}

/** The name in `Bindings`. RARS's are kept apart from escapes in strings, where it puts no arguments. */
export function keyOf(name: string, isRars: boolean): string {
  return isRars ? `%${name}` : name;
}

/** One argument. A comma ends it, and so does a space between two words outside brackets. */
function takeArgument(cursor: Cursor, endsAtSpace = false): Line {
  const tokens: Token[] = [];
  const isWordLike = ({ kind }: Token): boolean => kind !== 'mark';
  let depth = 0;
  for (let token = cursor.current; token; token = cursor.current) {
    const last = tokens.at(-1);
    const isApart = last && token.isSpaced && (endsAtSpace || (isWordLike(last) && isWordLike(token)));
    if (depth <= 0 && (token.text === ',' || isApart)) break;
    depth += Number(token.text === '(') - Number(token.text === ')');
    tokens.push(cursor.next(''));
  }
  return tokens;
}

/** With `.altmacro`, angle brackets hold an argument together. */
function takeBracketed(cursor: Cursor): Line {
  const tokens: Token[] = [];
  for (let depth = 1; ; ) {
    const token = cursor.next('">"');
    depth += Number(token.text === '<') - Number(token.text === '>');
    if (depth === 0) return tokens;
    tokens.push(token);
  }
}

function unquoted(tokens: Line): Line {
  return tokens.length === 1 && tokens[0].kind === 'string' ? [retoken(tokens[0], { kind: 'argument' })] : tokens;
}

function innerText(tokens: Line): string {
  return isUnquoted(tokens) ? tokens[0].text.slice(1, -1) : spell(tokens);
}

function isUnquoted(tokens: Line): boolean {
  return tokens.length === 1 && tokens[0].kind === 'argument';
}

/** The values of an `.irp`. */
export function takeArguments(cursor: Cursor): Line[] {
  const values: Line[] = [];
  cursor.each(() => values.push(unquoted(takeArgument(cursor))));
  return values;
}

/** Chooses among the macros of one name, and reads the arguments. The cursor is after the name. */
export function bindArguments(
  macros: readonly Macro[],
  cursor: Cursor,
  isAlternate: boolean,
): { macro: Macro; bindings: Bindings } {
  const use = cursor.previous;
  const [macro] = macros;
  if (macro.isRars) return bindForRars(macros, use, cursor.rest());
  const { parameters } = macro;
  const bindings: Bindings = new Map(parameters.map(({ name, fallback }) => [name, fallback]));
  let position = 0;
  cursor.each(() => {
    const first = cursor.index;
    const keyword = cursor.peek(1)?.text === '=' ? cursor.next('').text : undefined;
    if (keyword) cursor.expect('=');
    const parameter = keyword ? macro.byName.get(keyword) : parameters[position++];
    const value = parameter?.isRest
      ? cursor.rest()
      : isAlternate && cursor.accept('<')
        ? takeBracketed(cursor)
        : unquoted(takeArgument(cursor));
    if (!parameter) {
      const reason = keyword
        ? `has no parameter ${quoted(keyword)}`
        : `takes ${counted(parameters.length, 'argument')}`;
      throw new Fault(`the macro ${use.text} ${reason}`, cursor.since(first));
    }
    if (value.length > 0) bindings.set(parameter.name, value);
  });
  const missing = parameters.find(({ name, isRequired }) => isRequired && bindings.get(name)?.length === 0);
  if (missing) throw new Fault(`the macro ${use.text} needs a value for ${quoted(missing.name)}`, spanOf(use));
  return { macro, bindings };
}

function bindForRars(macros: readonly Macro[], use: Token, written: Line): { macro: Macro; bindings: Bindings } {
  const isBracketed = written.at(0)?.text === '(' && written.at(-1)?.text === ')';
  const cursor = new Cursor(isBracketed ? written.slice(1, -1) : written);
  const values: Line[] = [];
  cursor.each(() => values.push(takeArgument(cursor, true)));
  const macro = macros.find(({ parameters }) => parameters.length === values.length);
  if (macro)
    return { macro, bindings: new Map(macro.parameters.map(({ name }, index) => [keyOf(name, true), values[index]])) };
  const counts = macros.map(({ parameters }) => parameters.length).join(' or ');
  throw new Fault(
    `the number of arguments of ${use.text} is ${counts}, not ${values.length}`,
    spanOf(use, written.at(-1)),
  );
}

/** Puts values in the place of parameters. What then touches is read again as one, as in `label\@` or `x\n`. */
export function substitute(body: readonly Line[], bindings: Bindings, budget: Budget, cause: Token): Line[] {
  const inString = (string: Token): string =>
    string.text.replace(/\\([\w.$]+|@|\+|\(\)|.)/g, (whole, name: string) => {
      const value = name === '()' ? [] : bindings.get(name);
      if (value) budget.spendOn(value, cause);
      return value ? carried(innerText(value), value, string) : whole;
    });
  return body
    .map((line) => {
      if (!line.some(({ kind, text }) => kind === 'parameter' || (kind !== 'word' && text.includes('\\')))) return line;
      const output: Token[] = [];
      let pendingSpace = false;
      const add = (token: Token, isSpaced: boolean, mayJoin: boolean): void => {
        const last = output.at(-1);
        const hasSpace = isSpaced || pendingSpace;
        const joins = mayJoin && last && !hasSpace && isName(token) && (isName(last) || last.text === '\\');
        if (joins) output.splice(-1, 1, ...relex(last.text + token.text, last));
        else output.push(token.isSpaced === hasSpace ? token : retoken(token, { isSpaced: hasSpace }));
        pendingSpace = false;
      };
      for (const token of line) {
        const bound =
          token.text === '\\()' ? [] : token.kind === 'parameter' ? bindings.get(token.text.slice(1)) : undefined;
        if (!bound) {
          const isText = token.kind === 'string' || token.kind === 'character';
          add(isText ? retoken(token, { text: inString(token) }) : token, token.isSpaced, true);
          continue;
        }
        budget.spendOn(bound, cause);
        const value = isUnquoted(bound) ? relex(innerText(bound), bound[0]) : bound;
        for (const [index, each] of value.entries())
          add(each, index === 0 ? token.isSpaced : each.isSpaced, index === 0);
        if (value.length === 0) pendingSpace ||= token.isSpaced;
      }
      return output;
    })
    .filter(({ length }) => length > 0);
}
