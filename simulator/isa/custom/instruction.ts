/** An instruction of a user's description. Its class and the kinds of its operands follow from its behaviour. */

import { type Effects, SymbolicEffects, TooLong } from '../../coredsl/effects';
import { Limits, type Mode } from '../../coredsl/limits';
import { Lowering } from '../../coredsl/lower';
import type { Setting } from '../../coredsl/lower-expression';
import { ABANDONED, type Machinery, RunningEffects } from '../../coredsl/running';
import type { Scope } from '../../coredsl/scope';
import type * as syntax from '../../coredsl/syntax';
import type { Value } from '../../coredsl/values';
import { type Behaviour, rootsOf } from '../../ir/behaviour';
import { depthOf, type Expression, type RegisterFile } from '../../ir/expression';
import { inWords } from '../../ir/words';
import { InputError } from '../../support/errors';
import { hex } from '../../support/format';
import { ascending } from '../../support/order';
import type { OperandRules } from '../assembly-text';
import { Instruction, type InstructionClass } from '../instruction';
import { type CustomCost, costOf, extraCyclesOf } from './cost';
import { classOf, filesByField, signedFields } from './inference';

/** The passes over a behaviour recurse. */
const DEEPEST_FLAT = 1200;
/** Where a jump is tried out, far from any end of the address space. */
const SOME_ADDRESS = 0x40000000;

export class CustomInstruction extends Instruction {
  readonly cost: CustomCost;
  /** It has a loop that cannot be unrolled. `behaviour` is then a sketch, and only `run` gives its effects. */
  isOpenEnded = false;
  /** The statements and the steps that lowering it has taken, also in vain. */
  work = 0;
  private readonly setting: Setting & { readonly isCustom: true };

  constructor(source: syntax.Instruction, globals: Scope, setting: Setting) {
    super(source, globals, setting.warn, (source.mnemonic ?? source.name).toLowerCase());
    if (!/^[a-z_][\w.]*$/.test(this.mnemonic)) {
      throw new InputError('a mnemonic has letters, digits, _ and ., and starts with a letter', this.place);
    }
    this.setting = { ...setting, isCustom: true, encodingSize: 8 * this.encoding.size, fixedCsrs: new Set() };
    this.cost = costOf(source, this.encoding, (expression) => this.constantOf(expression, globals));
  }

  /** Other tools write a dot for each underscore of a name, so an assembler takes both. */
  get spellings(): string[] {
    return [
      ...new Set([this.mnemonic, this.source.mnemonic ? this.mnemonic : this.mnemonic.replace(/(?<=.)_+/g, '.')]),
    ];
  }

  override get class(): InstructionClass {
    return classOf(this.behaviour);
  }

  override specialise(fields: readonly number[], address: number): Behaviour {
    return inWords(super.specialise(fields, address));
  }

  /** Its effects on a hart, as constants, or nothing if it has trapped. */
  run(word: number, machinery: Machinery): Behaviour | undefined {
    const limits = new Limits('run');
    const effects = new RunningEffects(machinery, (steps) => limits.count(this.place, steps >> 4));
    const scope = this.scopeOfWord(word, (bits, name) => this.typed(bits, name));
    try {
      return effects.finish(this.execute(scope, effects, limits));
    } catch (error) {
      if (error === ABANDONED) return undefined;
      if (!(error instanceof InputError || error instanceof RangeError)) throw error;
      const { reason = 'this behaviour is nested too deep', place = this.place } = error as Partial<InputError>;
      throw new InputError(`${reason}, for the ${this.mnemonic} at ${hex(machinery.pc)}`, place);
    }
  }

  /** Fields that choose registers come first, with those that are written before those that are read. */
  protected override defaultAssembly(): string {
    const files = this.filesByName();
    const names = this.encoding.fields.map(({ name }) => name).reverse();
    const isRegister = (name: string): boolean => files.has(name) || /^r(d|s\d)$/.test(name);
    const rank = (name: string): string => `${files.get(name)?.isWritten || name === 'rd' ? 0 : 1}${name}`;
    const registers = names.filter(isRegister).sort((a, b) => ascending(rank(a), rank(b)));
    const others = names.filter((name) => !isRegister(name));
    return [...registers.map((name) => `{name(${name})}`), ...others.map((name) => `{${name}}`)].join(', ');
  }

  protected override operandRules(): OperandRules {
    const files = this.filesByName();
    const signed = signedFields(this.source, this.encoding);
    const isOffsetOfJump = (word: number, offset: number): boolean => {
      const target = super.specialise(this.fieldsOf(word), SOME_ADDRESS).jump?.target;
      return target?.kind === 'constant' && Number(target.value) === SOME_ADDRESS + offset;
    };
    return {
      evaluate: (operand, word) => {
        const scope = this.scopeOfWord(word, (bits, name) => ({ bits, signed: signed.has(name) && !files.has(name) }));
        return Number(this.constantOf(operand, scope));
      },
      kindOf: (slot) => {
        const others = ~(this.encoding.mask | slot.mask) & 0x55555555;
        const bits = [8, 16].map((offset) => slot.encode(offset));
        const isTarget = bits.every(
          (each, index) => each !== undefined && isOffsetOfJump(this.encoding.value | others | each, 8 << index),
        );
        return this.behaviour.jump && isTarget ? 'target' : slot.name === 'csr' ? 'csr' : 'number';
      },
      prefixOf: (name) => {
        const file = files.get(name)?.file;
        return file && !file.isMain ? file.name.toLowerCase() : undefined;
      },
    };
  }

  protected override lower(): Behaviour {
    try {
      return this.lowerAs('flat');
    } catch (error) {
      if (!(error instanceof TooLong || error instanceof RangeError)) throw error;
    }
    this.isOpenEnded = true;
    try {
      return this.lowerAs('sketch');
    } catch (error) {
      if (!(error instanceof TooLong || error instanceof RangeError)) throw error;
      throw new InputError(`the behaviour of ${this.name} is too large`, this.place);
    }
  }

  private lowerAs(mode: Mode): Behaviour {
    const effects = new SymbolicEffects();
    const scope = this.scopeWithFields((width, index, name) => this.typed({ kind: 'field', width, index }, name));
    const limits = new Limits(mode);
    try {
      const behaviour = effects.finish(this.execute(scope, effects, limits));
      if (depthOf(rootsOf(behaviour)) > DEEPEST_FLAT) throw new TooLong('this behaviour is too deep');
      return behaviour;
    } finally {
      this.work += limits.statements + (effects.work >> 4);
    }
  }

  /** Returns the timed operand. */
  private execute(scope: Scope, effects: Effects, limits: Limits): Expression | undefined {
    const lowering = new Lowering(this.setting, effects, limits);
    const { varies } = this.cost;
    const extraCycles = varies && extraCyclesOf(lowering.expressions.value(varies, scope));
    lowering.run(this.source.behaviour(), scope);
    return extraCycles;
  }

  private typed(bits: Expression, name: string): Value {
    const type = this.source.operands.find((operand) => operand.name === name)?.type;
    return { bits, signed: type?.kind === 'integer' && type.signed };
  }

  private filesByName(): Map<string, { file: RegisterFile; isWritten: boolean }> {
    return new Map(Array.from(filesByField(this.behaviour), ([index, use]) => [this.encoding.fields[index].name, use]));
  }
}

/** They come after the standard ones. */
export function hasCustomInstructions({ instructions }: { readonly instructions: readonly Instruction[] }): boolean {
  return instructions.at(-1) instanceof CustomInstruction;
}
