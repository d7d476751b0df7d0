/** Turns an instruction's behaviour into one JavaScript function, which all words of that instruction share. */

import type { Hart } from '../../hart/hart';
import type { Action, Behaviour } from '../../ir/behaviour';
import type { Expression } from '../../ir/expression';
import type { Instruction } from '../../isa/instruction';
import { InputError } from '../../support/errors';
import type { MemoryPort } from '../memory-port';
import { type Execute, FALLS_THROUGH, TRAPPED } from '../predecoded';
import type { Extern } from './externs';
import { JavaScriptWriter, MATH, wrap } from './javascript';

/** What an instruction leaves for the interpreter, besides its effects. */
export interface Outcome {
  /** The code of the exception that it raised, or `NO_EXCEPTION`. */
  exception: number;
  trapValue: number;
  timedOperand: number;
}

export const NO_EXCEPTION = -1;

export interface Environment {
  readonly hart: Hart;
  readonly port: MemoryPort;
  readonly externs: ReadonlyMap<string, Extern>;
  readonly outcome: Outcome;
}

export function compileInstruction(definition: Instruction, { hart, port, externs, outcome }: Environment): Execute {
  const called: Extern[] = [];
  const nameExtern = (name: string): string => {
    const extern = externs.get(name);
    if (!extern) throw new InputError(`the simulator has no extern function "${name}"`, definition.place);
    return `externs[${called.push(extern) - 1}]`;
  };
  const body = writeBody(definition.behaviour, new JavaScriptWriter(hart.stateOffset), nameExtern);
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
