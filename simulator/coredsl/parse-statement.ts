/** Parses CoreDSL's statements and declarations. */

import { InputError } from '../support/errors';
import {
  atAttribute,
  parseAttributes,
  parseExpression,
  parseParenthesised,
  parseType,
  startsType,
} from './parse-expression';
import type { Declaration, Expression, Statement, SwitchSection } from './syntax';
import type { Token, Tokens } from './tokens';

const SPECIFIERS = new Set(['register', 'extern', 'const', 'volatile']);

type Specifiers = Pick<Declaration, 'storage' | 'isConstant' | 'type'>;

export function parseStatement(tokens: Tokens): Statement {
  return tokens.nested(parseAnyStatement);
}

function parseAnyStatement(tokens: Tokens): Statement {
  const place = tokens.current;
  if (tokens.at('{')) return { kind: 'block', place, statements: tokens.braced(parseStatement) };
  if (tokens.accept(';')) return { kind: 'block', place, statements: [] };
  if (tokens.accept('if')) {
    const condition = parseParenthesised(tokens);
    const whenTrue = parseStatement(tokens);
    const whenFalse = tokens.accept('else') ? parseStatement(tokens) : undefined;
    return { kind: 'if', place, condition, whenTrue, whenFalse };
  }
  if (tokens.accept('switch')) {
    return { kind: 'switch', place, subject: parseParenthesised(tokens), sections: tokens.braced(parseSection) };
  }
  if (tokens.accept('for')) return parseFor(tokens, place);
  if (tokens.accept('while')) {
    const condition = parseParenthesised(tokens);
    return { kind: 'loop', place, start: [], condition, testsFirst: true, advance: [], body: parseStatement(tokens) };
  }
  if (tokens.at('spawn'))
    throw new InputError(
      'spawn blocks are not supported; for a result that comes later, write [[cycles=N]] [[pipelined]]',
      place,
    );
  const statement = parseBeforeSemicolon(tokens);
  tokens.expect(';');
  return statement;
}

function parseBeforeSemicolon(tokens: Tokens): Statement {
  const place = tokens.current;
  if (tokens.accept('break')) return { kind: 'break', place };
  if (tokens.accept('continue')) return { kind: 'continue', place };
  if (tokens.accept('return')) {
    return { kind: 'return', place, value: tokens.at(';') ? undefined : parseExpression(tokens) };
  }
  if (tokens.accept('do')) {
    const body = parseStatement(tokens);
    tokens.expect('while');
    const condition = parseParenthesised(tokens);
    return { kind: 'loop', place, start: [], condition, testsFirst: false, advance: [], body };
  }
  if (!startsType(place) && !SPECIFIERS.has(place.text)) {
    return { kind: 'expression', place, expression: parseExpression(tokens) };
  }
  const specifiers = parseSpecifiers(tokens);
  return {
    kind: 'declarations',
    place,
    declarations: tokens.separated(',', () => parseDeclarator(tokens, specifiers)),
  };
}

function parseFor(tokens: Tokens, place: Token): Statement {
  tokens.expect('(');
  const start = tokens.at(';') ? [] : [parseBeforeSemicolon(tokens)];
  tokens.expect(';');
  const condition = tokens.at(';') ? undefined : parseExpression(tokens);
  tokens.expect(';');
  const advance = tokens.at(')') ? [] : tokens.separated(',', parseExpression);
  tokens.expect(')');
  return { kind: 'loop', place, start, condition, testsFirst: true, advance, body: parseStatement(tokens) };
}

function parseSection(tokens: Tokens): SwitchSection {
  let label: Expression | undefined;
  if (!tokens.accept('default')) {
    tokens.expect('case');
    label = parseExpression(tokens);
  }
  tokens.expect(':');
  const body: Statement[] = [];
  while (!tokens.at('case') && !tokens.at('default') && !tokens.at('}')) body.push(parseStatement(tokens));
  return { label, body };
}

export function parseParameter(tokens: Tokens): Declaration {
  return parseDeclarator(tokens, parseSpecifiers(tokens));
}

function parseSpecifiers(tokens: Tokens): Specifiers {
  const words = new Set<string>();
  while (SPECIFIERS.has(tokens.current.text)) words.add(tokens.next().text);
  const storage = (['register', 'extern'] as const).find((word) => words.has(word));
  return { storage, isConstant: words.has('const'), type: parseType(tokens) };
}

function parseDeclarator(tokens: Tokens, specifiers: Specifiers): Declaration {
  if (tokens.at('*')) throw new InputError('pointers are not supported', tokens.current);
  const isAlias = tokens.accept('&');
  const place = tokens.current;
  const name = tokens.expectName();
  const dimensions: Expression[] = [];
  while (!atAttribute(tokens) && tokens.accept('[')) {
    if (dimensions.length === 2) throw new InputError('arrays of more than two dimensions are not supported', place);
    dimensions.push(parseExpression(tokens));
    tokens.expect(']');
  }
  const [length, lanes] = dimensions;
  const attributes = parseAttributes(tokens);
  const initialValues = tokens.accept('=') ? parseInitialValues(tokens) : [];
  return { kind: 'declaration', place, ...specifiers, isAlias, name, length, lanes, attributes, initialValues };
}

function parseInitialValues(tokens: Tokens): Expression[] {
  if (!tokens.at('{')) return [parseExpression(tokens)];
  return tokens
    .braced(() => {
      const values = tokens.nested(parseInitialValues);
      if (!tokens.at('}')) tokens.expect(',');
      return values;
    })
    .flat();
}
