/**
 * One instruction in the format of R. Scheffel, "Simulation of RISC-V based Systems in gem5", section 4.4.2: the globals
 * `opc`, `funct3`, `funct7` and `cycles`, and a function of `Rd`, `Rs1`, and `Rs2` or `imm`.
 */

import { parseFunction } from '../../coredsl/parse';
import { parseExpression } from '../../coredsl/parse-expression';
import { parseStatement } from '../../coredsl/parse-statement';
import type * as syntax from '../../coredsl/syntax';
import { type Token, Tokens, tokenize } from '../../coredsl/tokens';
import type { ValueType } from '../../coredsl/values';
import { InputError, type Place } from '../../support/errors';
import { type Meaning, numberAt, typeOf } from './arithmetic';
import { declare, translateStatement } from './statements';

/** The bits of each. */
const SETTINGS = { opc: 5, funct3: 3, funct7: 7, cycles: 16 };
type Setting = keyof typeof SETTINGS;

const OPERANDS = { Rd: 'X[rd]', Rs1: 'X[rs1]', Rs2: 'X[rs2]', imm: '(signed)imm12' };
type Operand = keyof typeof OPERANDS;

/** `names` has the custom registers. */
export function readModel(all: readonly Token[], names: Map<string, Meaning>): syntax.Definition {
  const { globals, functions } = parseItems(new Tokens(withArraySizes(all)));
  const isModel = ({ parameters }: syntax.FunctionDefinition): boolean =>
    parameters.some(({ name }) => name.startsWith('Rd'));
  const [model, second] = functions.filter(isModel);
  if (second) throw new InputError('a file describes one instruction; give this one a file of its own', second.place);
  if (!model) {
    throw new InputError(
      'this file has no instruction: a function such as void name(uint32_t Rd, uint32_t Rs1, uint32_t Rs2)',
      all[0],
    );
  }
  const { name, place } = model;
  const prefix = `${name}_`;
  const constants = globals
    .filter((global) => !Object.hasOwn(SETTINGS, global.name))
    .map((global) => {
      if (!global.isConstant)
        throw new InputError('a global variable is not supported; make it const, or a custom register', global.place);
      return declare(global, names, prefix);
    });
  const helpers = functions.filter((each) => each !== model);
  for (const { name: own, returns, parameters } of helpers) {
    names.set(own, {
      name: prefix + own,
      type: typeOf(returns),
      parameters: parameters.map(({ type }) => typeOf(type) as ValueType),
    });
  }
  return {
    kind: 'definition',
    place,
    name: `X${name}`,
    bases: [],
    state: constants.map((declaration) => ({ kind: 'declarations', place, declarations: [declaration] })),
    functions: helpers.map((helper) => {
      const scope = new Map(names);
      const parameters = helper.parameters.map((parameter) => declare(parameter, scope));
      const body = translateStatement(helper.body as syntax.Statement, scope, {
        returns: typeOf(helper.returns),
        epilogue: [],
      });
      return { ...helper, name: prefix + helper.name, parameters, body };
    }),
    instructions: [instructionOf(model, globals, names)],
  };
}

function parseItems(tokens: Tokens): { globals: syntax.Declaration[]; functions: syntax.FunctionDefinition[] } {
  const globals: syntax.Declaration[] = [];
  const functions: syntax.FunctionDefinition[] = [];
  while (tokens.current.kind !== 'end') {
    let distance = 0;
    while (!['(', '=', ';', '[', ''].includes(tokens.peek(distance).text)) distance++;
    const isFunction = tokens.peek(distance).text === '(';
    while (isFunction && !['{', ';', ''].includes(tokens.peek(distance).text)) distance++;
    if (isFunction && tokens.peek(distance).text === ';') {
      for (; distance >= 0; distance--) tokens.next();
    } else if (isFunction) {
      functions.push(parseFunction(tokens));
    } else if (!tokens.accept(';')) {
      const place = tokens.current;
      const statement = parseStatement(tokens);
      if (statement.kind !== 'declarations') throw new InputError('expected a declaration or a function', place);
      globals.push(...statement.declarations);
    }
  }
  return { globals, functions };
}

/** CoreDSL has no `table[] = {...}`, so the values are counted. */
function withArraySizes(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token, index) => {
    if (token.text !== ']' || tokens[index - 1]?.text !== '[' || tokens[index + 2]?.text !== '{') return token;
    const values = new Tokens(tokens.slice(index + 2));
    const { length } = values.braced(() => [parseExpression(values), values.accept(',')]);
    return [{ ...token, kind: 'number', text: String(length) }, token];
  });
}

function instructionOf(
  model: syntax.FunctionDefinition,
  globals: readonly syntax.Declaration[],
  outer: Map<string, Meaning>,
): syntax.Instruction {
  const { name, place, parameters, body } = model;
  const roles = parameters.map((parameter) => {
    const role = (Object.keys(OPERANDS) as Operand[]).find((each) => parameter.name.startsWith(each));
    if (role) return role;
    throw new InputError('the parameters of an instruction are Rd, Rs1, and Rs2 or imm', parameter.place);
  });
  const order = roles.toSorted().join();
  if (order !== 'Rd,Rs1,Rs2' && order !== 'Rd,Rs1,imm')
    throw new InputError('an instruction needs Rd, Rs1, and Rs2 or imm', place);
  if (model.returns.kind !== 'void')
    throw new InputError('an instruction returns void, and leaves its result in Rd', place);

  const names = new Map(outer);
  const prologue = parameters.map((parameter, index): syntax.Statement => {
    const local = declare({ ...parameter, isAlias: false }, names);
    const { width, signed } = typeOf(local.type) as ValueType;
    const cast = `(${signed ? '' : 'un'}signed<${width}>)`;
    return {
      kind: 'declarations',
      place,
      declarations: [{ ...local, initialValues: [parseExpression(tokensAt(place, cast + OPERANDS[roles[index]]))] }],
    };
  });
  const result = parameters[roles.indexOf('Rd')];
  // RV64 keeps any value of 32 bits with its sign extended.
  const epilogue = [parseStatement(tokensAt(place, `X[rd] = (unsigned<XLEN>)(signed<32>)${result.name};`))];
  const own = translateStatement(body as syntax.Statement, names, { returns: undefined, epilogue });
  const behaviour: syntax.Statement = {
    kind: 'block',
    place,
    statements: [...prologue, ...(own.kind === 'block' ? own.statements : []), ...epilogue],
  };

  const setting = (key: Setting): number => settingOf(key, globals, place);
  const bits = (key: Setting): syntax.EncodingPart => ({
    kind: 'bits',
    place,
    value: setting(key),
    width: SETTINGS[key],
  });
  const field = (fieldName: string, high: number): syntax.EncodingPart => ({
    kind: 'field',
    place,
    name: fieldName,
    high,
    low: 0,
  });
  const isImmediate = roles.includes('imm');
  const opcode: syntax.EncodingPart = { kind: 'bits', place, value: 4 * setting('opc') + 3, width: 7 };
  const hasCycles = globals.some((global) => global.name === 'cycles');
  return {
    kind: 'instruction',
    place,
    name,
    attributes: hasCycles
      ? [{ kind: 'attribute', place, name: 'cycles', arguments: [numberAt(place, setting('cycles'))] }]
      : [],
    operands: [],
    encoding: [
      ...(isImmediate ? [field('imm12', 11)] : [bits('funct7'), field('rs2', 4)]),
      field('rs1', 4),
      bits('funct3'),
      field('rd', 4),
      opcode,
    ],
    mnemonic: undefined,
    assembly: `{name(rd)}, {name(rs1)}, ${isImmediate ? '{imm12}' : '{name(rs2)}'}`,
    behaviour: () => behaviour,
  };
}

function settingOf(key: Setting, globals: readonly syntax.Declaration[], model: Place): number {
  const global = globals.find(({ name }) => name === key);
  if (!global) throw new InputError(`this instruction needs a global such as "uint8_t ${key} = 0x02;"`, model);
  const [value] = global.initialValues;
  const least = Number(key === 'cycles');
  if (value?.kind === 'number' && value.value >= least && value.width <= SETTINGS[key]) return Number(value.value);
  throw new InputError(`${key} must be a number from ${least} to ${2 ** SETTINGS[key] - 1}`, global.place);
}

/** Text that is made here, at a place in the user's file. */
export function tokensAt(place: Place, text: string): Tokens {
  return new Tokens(tokenize(text, place.file).map((token) => ({ ...token, line: place.line, column: place.column })));
}
