/** Parses a CoreDSL 2 file: imports, instruction sets and cores. */

import { InputError } from '../support/errors';
import { parseAttributes, parseNumber, parseType } from './parse-expression';
import { parseParameter, parseStatement } from './parse-statement';
import type {
  Attribute,
  Definition,
  Description,
  EncodingPart,
  FunctionDefinition,
  Instruction,
  Name,
  Statement,
} from './syntax';
import { Tokens } from './tokens';

export function parseDescription(text: string, file: string): Description {
  const tokens = new Tokens(text, file);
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
      throw new InputError('always blocks are not supported', tokens.current);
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

function parseFunction(tokens: Tokens): FunctionDefinition {
  const isExtern = tokens.accept('extern');
  const returns = parseType(tokens);
  const { place, name } = parseName(tokens);
  tokens.expect('(');
  const parameters = tokens.at(')') ? [] : tokens.separated(',', parseParameter);
  tokens.expect(')');
  parseAttributes(tokens);
  if (isExtern) tokens.expect(';');
  else if (!tokens.at('{')) throw tokens.expected('"{"');
  return { kind: 'function', place, name, returns, parameters, body: isExtern ? undefined : parseStatement(tokens) };
}

function parseInstruction(tokens: Tokens, common: readonly Attribute[]): Instruction {
  const { place, name } = parseName(tokens);
  const attributes = [...parseAttributes(tokens), ...common];
  tokens.expect('{');
  tokens.expect('encoding');
  tokens.expect(':');
  const encoding = tokens.separated('::', parseEncodingPart);
  tokens.expect(';');
  const { mnemonic, assembly } = tokens.accept('assembly') ? parseAssembly(tokens) : {};
  tokens.expect('behavior');
  tokens.expect(':');
  const behaviour = parseStatement(tokens);
  tokens.expect('}');
  return { kind: 'instruction', place, name, attributes, encoding, mnemonic, assembly, behaviour: () => behaviour };
}

function parseAssembly(tokens: Tokens): { mnemonic?: string; assembly?: string } {
  tokens.expect(':');
  let mnemonic: string | undefined;
  if (tokens.accept('{')) {
    mnemonic = tokens.expectString();
    tokens.expect(',');
  }
  const assembly = tokens.expectString();
  if (mnemonic !== undefined) tokens.expect('}');
  tokens.expect(';');
  return { mnemonic, assembly };
}

function parseEncodingPart(tokens: Tokens): EncodingPart {
  const place = tokens.current;
  if (place.kind === 'number') {
    const { value, width } = parseNumber(tokens);
    // Leading zeros of a binary literal count in an encoding.
    const digits = /^0b(.*)/i.exec(place.text)?.[1].replaceAll('_', '').length;
    return { kind: 'bits', place, value: Number(value), width: digits ?? width };
  }
  const name = tokens.expectName();
  tokens.expect('[');
  const high = Number(parseNumber(tokens).value);
  tokens.expect(':');
  const low = Number(parseNumber(tokens).value);
  tokens.expect(']');
  if (low > high || high > 31) throw new InputError(`write this field as ${name}[high:low], within 32 bits`, place);
  return { kind: 'field', place, name, high, low };
}
