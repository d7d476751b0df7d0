/** The directives that keep or skip lines. */

import type { Context } from '../context';
import { parseConstant } from '../parse-expression';
import { type Cursor, nameOf, warnOfRest } from '../source/cursor';
import { spell } from '../source/tokens';
import { type Directive, directive, type Run } from './directive';

type Test = (context: Context, cursor: Cursor) => boolean;

const comparing =
  (holds: (value: bigint) => boolean): Test =>
  (context, cursor) => {
    const value = parseConstant(context, cursor);
    cursor.expectEnd();
    return holds(value);
  };

const isTrue = comparing((value) => value !== 0n);

const isDefined: Test = ({ symbols, aliases }, cursor) => {
  const name = nameOf(cursor.name());
  cursor.expectEnd();
  return aliases.has(name) || (symbols.byName.get(name)?.isDefined ?? false);
};

const isBlank: Test = (_, cursor) => cursor.isAtEnd;

const areSame: Test = (_, cursor) => {
  const tokens = cursor.rest();
  const comma = tokens.findIndex(({ text }) => text === ',');
  if (comma < 0) throw cursor.expected('a comma between two texts');
  return spell(tokens.slice(0, comma)) === spell(tokens.slice(comma + 1));
};

const areSameStrings: Test = (_, cursor) => {
  const first = cursor.bytes();
  cursor.expect(',');
  const second = cursor.bytes();
  cursor.expectEnd();
  return Buffer.compare(first, second) === 0;
};

const not =
  (test: Test): Test =>
  (context, cursor) =>
    !test(context, cursor);

function conditional(names: string, usage: string, meaning: string, run: Run): Directive {
  const skippingRest: Run = (context, cursor, name) => {
    run(context, cursor, name);
    cursor.rest();
  };
  return { ...directive(names, usage, meaning, skippingRest), isConditional: true };
}

function opening(names: string, usage: string, condition: string, test: Test): Directive {
  return conditional(names, usage, `Keeps the lines up to .else or .endif if ${condition}.`, (context, cursor, name) =>
    context.conditions.begin(name, () => test(context, cursor)),
  );
}

export const CONDITIONAL_DIRECTIVES: readonly Directive[] = [
  opening('.if .ifne', 'value', 'the value is not zero', isTrue),
  opening('.ifeq', 'value', 'the value is zero', not(isTrue)),
  opening(
    '.ifgt',
    'value',
    'the value is above zero',
    comparing((value) => value > 0n),
  ),
  opening(
    '.ifge',
    'value',
    'the value is not negative',
    comparing((value) => value >= 0n),
  ),
  opening(
    '.iflt',
    'value',
    'the value is negative',
    comparing((value) => value < 0n),
  ),
  opening(
    '.ifle',
    'value',
    'the value is zero or below',
    comparing((value) => value <= 0n),
  ),
  opening('.ifdef', 'symbol', 'the symbol is defined by now', isDefined),
  opening('.ifndef .ifnotdef', 'symbol', 'the symbol is not defined by now', not(isDefined)),
  opening('.ifb', 'text', 'there is no text', isBlank),
  opening('.ifnb', 'text', 'there is any text', not(isBlank)),
  opening('.ifc', 'text, text', 'the texts are the same', areSame),
  opening('.ifnc', 'text, text', 'the texts differ', not(areSame)),
  opening('.ifeqs', '"text", "text"', 'the strings are the same', areSameStrings),
  opening('.ifnes', '"text", "text"', 'the strings differ', not(areSameStrings)),
  conditional(
    '.elseif',
    'value',
    'Keeps the next lines if none were kept so far and the value is not zero.',
    (context, cursor, name) => context.conditions.alternative(name, () => isTrue(context, cursor)),
  ),
  conditional('.else .elsec', '', 'Keeps the lines up to .endif if none were kept so far.', (context, cursor, name) => {
    context.conditions.alternative(name);
    cursor.expectEnd();
  }),
  conditional('.endif .endc', '', 'Ends a conditional.', (context, cursor, name) => {
    context.conditions.end(name);
    warnOfRest(cursor, context.setting.problems);
  }),
];
