/** Parses a CoreDSL 2 file: imports, instruction sets and cores. */

import { InputError } from '../support/errors';
import { parseAttributes, parseNumber, parseType, startsType } from './parse-expression';
import { parseParameter, parseStatement } from './parse-statement';
import type {
  Attribute,
  Declaration,
  Definition,
  Description,
  EncodingPart,
  FunctionDefinition,
  Instruction,
  Name,
  Statement,
} from './syntax';
import { Tokens, tokenize } from './tokens';

export function parseDescription(text: string, file: string): Description {
  const tokens = new Tokens(tokenize(text, file));
  const imports: Description['imports'][number][] = [];
  while (tokens.at('import')) {
    imports.push({ kind: 'import', place: tokens.next(), path: tokens.expectString() });
    tokens.accept(';');
  }
  const definitions: Definition[] = [];
  while (tokens.current.kind !== 'end') definitions.push(parseDefinition(tokens));
  return { imports, definitions };
}

function parseDefinition(tokens: Tokens): Definition {
  if (!tokens.accept('InstructionSet') && !tokens.accept('Core')) throw tokens.expected('"InstructionSet" or "Core"');
  const place = tokens.current;
  const name = tokens.expectName();
  const hasBases = tokens.accept('extends') || tokens.accept('provides') || tokens.accept('combines');
  const bases = hasBases ? tokens.separated(',', parseName) : [];
  const state: Statement[] = [];
  const functions: FunctionDefinition[] = [];
  const instructions: Instruction[] = [];
  const parseSection = (): void => {
    if (tokens.accept('architectural_state')) {
      state.push(...tokens.braced(parseStatement));
    } else if (tokens.accept('functions')) {
      functions.push(...tokens.braced(parseFunction));
    } else if (tokens.accept('instructions')) {
      const common = parseAttributes(tokens);
      instructions.push(...tokens.braced(() => parseInstruction(tokens, common)));
    } else if (tokens.at('always')) {
      throw new InputError('always blocks are not supported: only instructions can change the state', tokens.current);
    } else {
      throw tokens.expected('"architectural_state", "functions" or "instructions"');
    }
  };
  if (!tokens.accept(';')) tokens.braced(parseSection);
  return { kind: 'definition', place, name, bases, state, functions, instructions };
}

function parseName(tokens: Tokens): Name {
  return { kind: 'name', place: tokens.current, name: tokens.expectName() };
}

export function parseFunction(tokens: Tokens): FunctionDefinition {
  const isExtern = tokens.accept('extern');
  const returns = parseType(tokens);
  const { place, name } = parseName(tokens);
  tokens.expect('(');
  if (tokens.peek(1).text === ')') tokens.accept('void');
  const parameters = tokens.at(')') ? [] : tokens.separated(',', parseParameter);
  tokens.expect(')');
  const attributes = parseAttributes(tokens);
  if (isExtern) tokens.expect(';');
  else if (!tokens.at('{')) throw tokens.expected('"{"');
  const body = isExtern ? undefined : parseStatement(tokens);
  return { kind: 'function', place, name, returns, parameters, attributes, body };
}

function parseInstruction(tokens: Tokens, common: readonly Attribute[]): Instruction {
  const { place, name } = parseName(tokens);
  const attributes = [...parseAttributes(tokens), ...common];
  tokens.expect('{');
  const operands = acceptClause(tokens, 'operands') ? parseOperands(tokens) : [];
  const early = acceptClause(tokens, 'assembly', 'args_disass') ? parseAssembly(tokens) : undefined;
  if (!acceptClause(tokens, 'encoding')) throw tokens.expected('"encoding:"');
  const encoding = tokens.separated('::', parseEncodingParts).flat();
  tokens.expect(';');
  const { mnemonic, assembly } =
    early ?? (acceptClause(tokens, 'assembly', 'args_disass') ? parseAssembly(tokens) : {});
  if (tokens.at('constraints'))
    throw new InputError('constraints are not supported; write [[exclude=...]] after the name', tokens.current);
  if (!acceptClause(tokens, 'behavior', 'behaviour')) throw tokens.expected('"behavior:"');
  const behaviour = parseStatement(tokens);
  tokens.accept(';');
  tokens.expect('}');
  return {
    kind: 'instruction',
    place,
    name,
    attributes,
    operands,
    encoding,
    mnemonic,
    assembly,
    behaviour: () => behaviour,
  };
}

function acceptClause(tokens: Tokens, ...spellings: string[]): boolean {
  const isThere = spellings.some((spelling) => tokens.accept(spelling));
  if (isThere) tokens.expect(':');
  return isThere;
}

function parseOperands(tokens: Tokens): Declaration[] {
  const parseOne = (): Declaration => {
    const declaration = parseParameter(tokens);
    if (!tokens.accept(',')) tokens.expect(';');
    return declaration;
  };
  if (tokens.at('{')) return tokens.braced(parseOne);
  const operands = [parseOne()];
  while (startsType(tokens.current)) operands.push(parseOne());
  return operands;
}

function parseAssembly(tokens: Tokens): { mnemonic?: string; assembly?: string } {
  const hasMnemonic = tokens.accept('{');
  const mnemonic = hasMnemonic ? tokens.expectString() : undefined;
  const assembly = !hasMnemonic || tokens.accept(',') ? tokens.expectString() : '';
  if (hasMnemonic) tokens.expect('}');
  tokens.expect(';');
  return { mnemonic, assembly };
}

/** An ascending range of a field has its bits in the opposite order, and so gives a part for each. */
function parseEncodingParts(tokens: Tokens): EncodingPart[] {
  const place = tokens.current;
  if (place.kind === 'number') {
    const { value, width } = parseNumber(tokens);
    // Leading zeros of a binary literal count in an encoding.
    const digits = /^0b(.*)/i.exec(place.text)?.[1].replaceAll('_', '').length;
    return [{ kind: 'bits', place, value: Number(value), width: digits ?? width }];
  }
  if (place.kind !== 'word') throw tokens.expected("bits such as 3'b010, or a field such as rd[4:0]");
  const name = tokens.expectName();
  tokens.expect('[');
  const from = Number(parseNumber(tokens).value);
  const to = tokens.accept(':') ? Number(parseNumber(tokens).value) : from;
  tokens.expect(']');
  if (Math.max(from, to) > 31) throw new InputError(`write this field as ${name}[high:low], within 32 bits`, place);
  const part = (high: number, low = high): EncodingPart => ({ kind: 'field', place, name, high, low });
  return from >= to ? [part(from, to)] : Array.from({ length: to - from + 1 }, (_, step) => part(from + step));
}
