/** One instruction of a description, ready to decode and execute. */

import { Lowering, type Warn } from '../coredsl/lower';
import { parseExpression } from '../coredsl/parse-expression';
import { Scope } from '../coredsl/scope';
import type * as syntax from '../coredsl/syntax';
import { Tokens } from '../coredsl/tokens';
import { unsigned } from '../coredsl/values';
import type { Behaviour } from '../ir/behaviour';
import type { Expression } from '../ir/expression';
import { upperBound } from '../ir/range';
import { constant } from '../ir/simplify';
import { InputError, type Place } from '../support/errors';
import { buildEncoding, type Encoding, maskOf, readField } from './encoding';
import { literalsOf, type Slot, type SlotKind, type SyntaxPart, slotOf } from './operands';

/** The kinds of instruction that timing models tell apart. `[[class=...]]` gives it; the default is `alu`. */
export const INSTRUCTION_CLASSES = [
  'alu',
  'shift',
  'multiply',
  'multiply_high',
  'divide',
  'load',
  'store',
  'atomic',
  'branch',
  'jump',
  'jump_register',
  'csr',
  'fence',
  'system',
] as const;

export type InstructionClass = (typeof INSTRUCTION_CLASSES)[number];

/** The translator tabulates an instruction's cost for every value of its timed operand. */
const LARGEST_TIMED_OPERAND = 255;

/** The fields whose values are written as names. */
const SLOT_KINDS = new Map<string, SlotKind>([
  ['csr', 'csr'],
  ['pred', 'ordering'],
  ['succ', 'ordering'],
  ['rlist', 'list'],
]);

export class Instruction {
  readonly name: string;
  readonly place: Place;
  readonly mnemonic: string;
  readonly encoding: Encoding;
  readonly class: InstructionClass;
  private lowered: Behaviour | undefined;
  private knownSyntax: readonly SyntaxPart[] | undefined;

  constructor(
    private readonly source: syntax.Instruction,
    /** The name of the `InstructionSet` that defines it. */
    readonly setName: string,
    private readonly globals: Scope,
    private readonly warn: Warn,
  ) {
    this.name = source.name;
    this.place = source.place;
    this.mnemonic = source.mnemonic ?? source.name.toLowerCase().replace(/_+/g, '.');
    this.encoding = buildEncoding(source, (value) => new Lowering(warn).expressions.constant(value, globals));
    this.class = classOf(source);
  }

  /** Lowered on first use, since a program needs only some of the instructions and start-up time counts. */
  get behaviour(): Behaviour {
    this.lowered ??= this.lower();
    return this.lowered;
  }

  /** The values of the encoding's fields, by the index that the behaviour knows them under. */
  fieldsOf(word: number): number[] {
    return this.encoding.fields.map((field) => readField(field, word));
  }

  /** How its operands are written. A description that does not say gets its fields in order, registers first. */
  get syntax(): readonly SyntaxPart[] {
    this.knownSyntax ??= this.readSyntax(this.source.assembly ?? defaultAssembly(this.encoding));
    return this.knownSyntax;
  }

  private readSyntax(text: string): SyntaxPart[] {
    const pieces = text.split(/\{(.*?)\}/);
    const hasTarget = this.class === 'branch' || this.class === 'jump';
    return pieces.flatMap<SyntaxPart>((piece, index) =>
      index % 2 === 0 ? literalsOf(piece) : [this.slotFor(piece, hasTarget && index === pieces.length - 2)],
    );
  }

  private slotFor(text: string, isTarget: boolean): Slot {
    const [source, format] = text.split(/:(?=#?\d*[xd]$)/);
    try {
      const node = parseExpression(new Tokens(source, this.place.file));
      const isName = node.kind === 'call' && node.name === 'name';
      const { expressions } = new Lowering(this.warn);
      const operandOf = (word: number): number => {
        const values = this.fieldsOf(word);
        const scope = this.scopeWithFields((width, index) => constant(width, values[index]));
        return Number(expressions.constant(isName ? node.arguments[0] : node, scope));
      };
      const fields = this.encoding.fields.filter(({ name }) => source.match(/\w+/g)?.includes(name));
      // An operand that several fields go into is a number, whatever each is by itself.
      const name = fields.length > 1 ? 'imm' : (fields.at(0)?.name ?? source);
      const kind = isName ? 'register' : isTarget ? 'target' : (SLOT_KINDS.get(name) ?? 'number');
      const mask = fields.reduce((all, field) => all | maskOf(field), 0);
      return slotOf({ name, kind, isHex: format?.endsWith('x') ?? false, mask }, operandOf);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`{${text}} in the assembly text of ${this.name}: ${error.reason}`, this.place);
    }
  }

  private scopeWithFields(bitsOf: (width: number, index: number) => Expression): Scope {
    const scope = new Scope(this.globals);
    this.encoding.fields.forEach(({ name, width }, index) => {
      scope.declare(name, { kind: 'value', value: unsigned(bitsOf(width, index)) }, this.place);
    });
    return scope;
  }

  private lower(): Behaviour {
    const scope = this.scopeWithFields((width, index) => ({ kind: 'field', width, index }));
    const lowering = new Lowering(this.warn, 8 * this.encoding.size);
    const timed = attributeValue(this.source, 'timed_operand');
    const timedOperand = timed && lowering.expressions.value(timed, scope).bits;
    if (timedOperand && upperBound(timedOperand) > LARGEST_TIMED_OPERAND) {
      throw new InputError(`a timed operand cannot exceed ${LARGEST_TIMED_OPERAND}`, timed.place);
    }
    lowering.run(this.source.behaviour(), scope);
    return lowering.effects.finish(timedOperand);
  }
}

export function attributeValue(instruction: syntax.Instruction, name: string): syntax.Expression | undefined {
  return instruction.attributes.find((attribute) => attribute.name === name)?.arguments[0];
}

function defaultAssembly({ fields }: Encoding): string {
  const names = fields.map(({ name }) => name);
  const registers = names.filter((name) => /^r(d|s\d)$/.test(name)).sort();
  const others = names.filter((name) => !registers.includes(name));
  return [...registers.map((name) => `{name(${name})}`), ...others.map((name) => `{${name}}`)].join(', ');
}

function classOf(instruction: syntax.Instruction): InstructionClass {
  const given = attributeValue(instruction, 'class');
  if (!given) return 'alu';
  const found = INSTRUCTION_CLASSES.find((name) => given.kind === 'name' && given.name === name);
  if (!found) throw new InputError(`the class must be one of ${INSTRUCTION_CLASSES.join(', ')}`, given.place);
  return found;
}
