/** Turns an instruction's behaviour into a JavaScript function. All words of a standard instruction share one. */

import { type Action, type Behaviour, rootsOf } from '../../ir/behaviour';
import { countUses, type Expression } from '../../ir/expression';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { Instruction } from '../../isa/instruction';
import { InputError } from '../../support/errors';
import { type Execute, FALLS_THROUGH, TRAPPED } from '../predecoded';
import { type Environment, NO_EXCEPTION } from './environment';
import type { Extern } from './externs';
import { JavaScriptWriter, MATH, wrap } from './javascript';
import { runOpenEnded } from './open-ended';
import type { Stamina } from './stamina';

/** Beyond so many, the functions of custom words are forgotten. */
const MOST_CUSTOM_WORDS = 1 << 14;
/** A larger behaviour takes longer than a look at the host's time. */
const MOST_LIGHT_NODES = 200;

export function createCompiler(
  environment: Environment,
  stamina: Stamina,
): (definition: Instruction, word: number, address: number) => Execute {
  const shared = new Map<Instruction, Execute>();
  const custom = new Map<number, Execute>();
  // With its fields folded in, a behaviour on wide registers narrows to plain numbers.
  const compileCustom = (definition: CustomInstruction, word: number, address: number): Execute => {
    const known = custom.get(word);
    if (known) return known;
    const behaviour = definition.specialise(definition.fieldsOf(word), address);
    const plain = compile(definition, behaviour, environment);
    const execute = countUses(rootsOf(behaviour)).size > MOST_LIGHT_NODES ? stamina.watching(plain) : plain;
    if (custom.size === MOST_CUSTOM_WORDS) custom.clear();
    if (![...countUses(rootsOf(definition.behaviour)).keys()].some(({ kind }) => kind === 'pc'))
      custom.set(word, execute);
    return execute;
  };
  return (definition, word, address) => {
    if (definition instanceof CustomInstruction) {
      if (definition.isOpenEnded) return stamina.watching((_, pc) => runOpenEnded(definition, word, pc, environment));
      let execute: Execute | undefined;
      return (fields, pc) => {
        execute ??= compileCustom(definition, word, address);
        return execute(fields, pc);
      };
    }
    const execute = shared.get(definition) ?? compile(definition, definition.behaviour, environment);
    shared.set(definition, execute);
    return execute;
  };
}

function compile(
  definition: Instruction,
  behaviour: Behaviour,
  { hart, port, externs, outcome }: Environment,
): Execute {
  const called: Extern[] = [];
  const nameExtern = (name: string): string => {
    const extern = externs.get(name);
    if (!extern) throw new InputError(`the simulator has no extern function "${name}"`, definition.place);
    return `externs[${called.push(extern) - 1}]`;
  };
  const body = writeBody(behaviour, new JavaScriptWriter(hart.stateOffset), nameExtern);
  const bindings = { linear: hart.linear, words: hart.linear.words, port, externs: called, outcome, math: MATH };
  const create = new Function(...Object.keys(bindings), `'use strict'; return (fields, pc) => {\n${body}\n};`);
  return create(...Object.values(bindings));
}

function writeBody(behaviour: Behaviour, writer: JavaScriptWriter, nameExtern: (name: string) => string): string {
  const { actions, stores, writes, jump, timedOperand } = behaviour;
  const { lines } = writer;
  const when = (guard: Expression, statement: string): string => `if (${writer.value(guard)}) { ${statement} }`;

  const writeAction = (action: Action): void => {
    if (action.kind === 'trap') {
      const raise = `outcome.exception = ${writer.value(action.cause)}; outcome.trapValue = ${writer.unsigned(action.value)};`;
      lines.push(when(action.guard, `${raise} return ${TRAPPED};`));
      return;
    }
    const { guard, result } = action;
    const call =
      action.kind === 'load'
        ? `port.load(${writer.unsigned(action.address)}, ${action.result.width / 8}, ${action.isForUpdate})`
        : `${nameExtern(action.name)}(${action.arguments.map((value) => writer.value(value)).join(', ')})`;
    if (result) writer.defineResult(result.id, `${writer.value(guard)} ? ${wrap(result.width, call)} : 0`);
    else lines.push(when(guard, `${call};`));
    lines.push(`if (outcome.exception !== ${NO_EXCEPTION}) return ${TRAPPED};`);
  };
  actions.forEach(writeAction);

  // Every value is computed into `lines` before the first of `commits` changes anything.
  const commits: string[] = [];
  for (const { guard, address, value } of stores) {
    const place = `${writer.unsigned(address)}, ${value.width / 8}`;
    lines.push(when(guard, `if (!port.checkStore(${place})) return ${TRAPPED};`));
    commits.push(when(guard, `port.store(${place}, ${writer.value(value)});`));
  }
  for (const { guard, file, index, value } of writes) commits.push(when(guard, writer.assignment(file, index, value)));
  if (timedOperand) commits.push(`outcome.timedOperand = Number(${writer.value(timedOperand)});`);
  if (jump) commits.push(when(jump.guard, `return ${writer.value(jump.target)};`));
  return [...lines, ...commits, `return ${FALLS_THROUGH};`].join('\n');
}
