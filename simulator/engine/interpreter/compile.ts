/** Turns an instruction's behaviour into a JavaScript function. All words of a standard instruction share one. */

import { type Action, type Behaviour, rootsOf } from '../../ir/behaviour';
import { countUses, type Expression } from '../../ir/expression';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { Instruction } from '../../isa/instruction';
import { InputError } from '../../support/errors';
import { type Execute, FALLS_THROUGH, TRAPPED } from '../predecoded';
import { type Environment, NO_EXCEPTION } from './environment';
import type { Extern } from './externs';
import type { HostTimeLimit } from './host-time-limit';
import { JavaScriptWriter, MATH, wrap } from './javascript';
import { runOpenEnded } from './open-ended';

/** Beyond this many custom instruction words, their compiled functions are dropped. */
const MOST_CUSTOM_WORDS = 1 << 14;
/** A behaviour with more nodes takes longer than reading the host's clock, so it runs under the host time limit. */
const MOST_LIGHT_NODES = 200;

export function createCompiler(
  environment: Environment,
  hostTimeLimit: HostTimeLimit,
): (definition: Instruction, word: number, address: number) => Execute {
  const shared = new Map<Instruction, Execute>();
  const custom = new Map<number, Execute>();
  // With its fields folded in, a behaviour on wide registers narrows to plain numbers.
  const compileCustom = (definition: CustomInstruction, word: number, address: number): Execute => {
    const known = custom.get(word);
    if (known) return known;
    const behaviour = definition.specialise(definition.fieldsOf(word), address);
    const plain = compile(definition, behaviour, environment);
    const execute = countUses(rootsOf(behaviour)).size > MOST_LIGHT_NODES ? hostTimeLimit.timed(plain) : plain;
    if (custom.size === MOST_CUSTOM_WORDS) custom.clear();
    if (!definition.readsPc) custom.set(word, execute);
    return execute;
  };
  return (definition, word, address) => {
    if (definition instanceof CustomInstruction) {
      if (definition.isOpenEnded)
        return hostTimeLimit.timed((_, pc) => runOpenEnded(definition, word, pc, environment));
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

/** A compiled behaviour that is not yet bound to a machine, and the names of the externs that it calls. */
interface Template {
  readonly create: (...bindings: unknown[]) => Execute;
  readonly called: readonly string[];
}

/**
 * The templates, by behaviour and by the offset of the hart's registers. All machines of a process share them, which
 * matters to a sweep of short runs.
 */
const templates = new WeakMap<Behaviour, Map<number, Template>>();

function compile(
  definition: Instruction,
  behaviour: Behaviour,
  { hart, port, externs, outcome }: Environment,
): Execute {
  const known = templates.get(behaviour) ?? new Map<number, Template>();
  const template = known.get(hart.stateOffset) ?? templateOf(behaviour, hart.stateOffset);
  templates.set(behaviour, known.set(hart.stateOffset, template));
  const called = template.called.map((name): Extern => {
    const extern = externs.get(name);
    if (!extern) throw new InputError(`the simulator has no extern function "${name}"`, definition.place);
    return extern;
  });
  const { linear } = hart;
  return template.create(linear, linear.words, linear.doublewords, port, called, outcome, MATH);
}

function templateOf(behaviour: Behaviour, stateOffset: number): Template {
  const called: string[] = [];
  const body = writeBody(behaviour, new JavaScriptWriter(stateOffset), (name) => `externs[${called.push(name) - 1}]`);
  const bindings = 'linear, words, doublewords, port, externs, outcome, math';
  const create = new Function(bindings, `'use strict'; return (fields, pc) => {\n${body}\n};`) as Template['create'];
  return { create, called };
}

function writeBody(behaviour: Behaviour, writer: JavaScriptWriter, nameExtern: (name: string) => string): string {
  const { actions, stores, writes, jump, timedOperand } = behaviour;
  const { lines } = writer;
  const when = (guard: Expression, statement: string): string => `if (${writer.value(guard)}) { ${statement} }`;

  const writeAction = (action: Action): void => {
    if (action.kind === 'trap') {
      const raise = `outcome.exception = ${writer.value(action.cause)}; outcome.trapValue = ${writer.address(action.value)};`;
      lines.push(when(action.guard, `${raise} return ${TRAPPED};`));
      return;
    }
    const { guard, result } = action;
    const call =
      action.kind === 'load'
        ? `port.load(${writer.address(action.address)}, ${action.result.width / 8}, ${action.isForUpdate})`
        : `${nameExtern(action.name)}(${action.arguments.map((value) => writer.value(value)).join(', ')})`;
    const wide = action.kind === 'load' ? `math.joinWords(${call}, port.high)` : `BigInt(${call})`;
    const narrow = action.kind === 'load' ? call : `Number(${call})`;
    if (result)
      writer.defineResult(
        result.id,
        `${writer.value(guard)} ? ${result.width > 32 ? `${wide} : 0n` : `${wrap(result.width, narrow)} : 0`}`,
      );
    else lines.push(when(guard, `${call};`));
    lines.push(`if (outcome.exception !== ${NO_EXCEPTION}) return ${TRAPPED};`);
  };
  actions.forEach(writeAction);

  // Every value is computed into `lines` before the first of `commits` changes anything.
  const commits: string[] = [];
  for (const { guard, address, value } of stores) {
    const place = `${writer.address(address)}, ${value.width / 8}`;
    const word = value.width === 32 ? `, ${writer.value(value)}` : '';
    lines.push(when(guard, `if (!port.checkStore(${place}${word})) return ${TRAPPED};`));
    commits.push(when(guard, `port.store(${place}, ${writer.words(value)});`));
  }
  for (const { guard, file, index, value } of writes) commits.push(when(guard, writer.assignment(file, index, value)));
  if (timedOperand) commits.push(`outcome.timedOperand = Number(${writer.value(timedOperand)});`);
  if (jump)
    commits.push(
      when(jump.guard, `return ${jump.target.width > 32 ? writer.address(jump.target) : writer.value(jump.target)};`),
    );
  return [...lines, ...commits, `return ${FALLS_THROUGH};`].join('\n');
}
