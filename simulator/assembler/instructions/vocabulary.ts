/** Every way to write an instruction: those of the descriptions, the pseudo-instructions, and `.insn`. */

import { CSRS } from '../../isa/csr-names';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { Instruction } from '../../isa/instruction';
import type { InstructionSet } from '../../isa/instruction-set';
import {
  formatOperands,
  isSlot,
  literalsOf,
  orderingsOf,
  type Slot,
  type SlotKind,
  type SyntaxPart,
} from '../../isa/operands';
import { registerNumber } from '../../isa/register-names';
import { extensionDefinedIn } from '../../isa/standard';
import { COMPRESSIONS } from './compression';
import type { Encoder, Operand } from './encoder';
import { FORMATS, formatSyntax } from './formats';
import { type Pseudo, pseudoInstructionsFor } from './pseudo';

/** What has to stand in an operand's place. */
export type Placeholder = Pick<Slot, 'name' | 'kind' | 'prefix'>;

/** An operand in an expansion: a register, a constant, or one of the written operands, perhaps under an operator. */
export type Atom = number | bigint | { readonly index: number; readonly operator: string | undefined };

export interface Step {
  readonly encoder: Encoder;
  readonly atoms: readonly Atom[];
}

export interface Form {
  readonly mnemonic: string;
  readonly parts: readonly (Placeholder | string)[];
  readonly steps: readonly Step[];
  readonly pseudo: Pseudo | undefined;
}

/** If the written operands are like `pattern`, `step` may take their place. */
export interface Shortening {
  readonly pattern: readonly (string | number | bigint)[];
  readonly step: Step;
}

const ATOM = /%\w+\(\w+\)|-?\w+/g;

const vocabularies = new WeakMap<InstructionSet, Vocabulary>();

export function vocabularyOf(isa: InstructionSet): Vocabulary {
  const vocabulary = vocabularies.get(isa) ?? new Vocabulary(isa);
  vocabularies.set(isa, vocabulary);
  return vocabulary;
}

/** Forms are made on first use, since a program needs only some and start-up time counts. */
export class Vocabulary {
  private readonly makers = new Map<string, (() => Form)[]>();
  /** The second spellings of custom instructions, which are taken but not offered. */
  private readonly variants = new Set<string>();
  private readonly forms = new Map<string, readonly Form[]>();
  private readonly encoders = new Map<string, Encoder>();
  private readonly shortenings = new Map<string, readonly Shortening[]>();

  /** The mnemonics of the standard instructions. A custom one may have hidden some. */
  private readonly standard = new Set<string>();

  constructor(readonly isa: InstructionSet) {
    const add = (mnemonic: string, make: () => Form): void => {
      this.makers.set(mnemonic, [...(this.makers.get(mnemonic) ?? []), make]);
    };
    for (const definition of isa.instructions) {
      if (!(definition instanceof CustomInstruction)) this.standard.add(definition.mnemonic);
      for (const [suffix, bits] of orderingsOf(definition.encoding)) {
        for (const spelling of definition instanceof CustomInstruction ? definition.spellings : [definition.mnemonic]) {
          const mnemonic = spelling.toLowerCase() + suffix;
          if (spelling !== definition.mnemonic) this.variants.add(mnemonic);
          add(mnemonic, () => describedForm(mnemonic, definition, bits));
        }
      }
    }
    for (const [name, formats] of Object.entries(FORMATS)) {
      for (const format of formats) add(`.insn.${name}`, () => this.rawForm(name, format));
    }
    for (const pseudo of pseudoInstructionsFor(isa.xlen)) {
      if (this.hasAll(pseudo.expansion)) add(pseudo.syntax.split(' ')[0], () => this.pseudoForm(pseudo));
    }
  }

  /** The form with the steps for these operands, where its steps depend on their values. */
  expanded(form: Form, operands: readonly Operand[]): Form {
    const { pseudo } = form;
    return pseudo?.expand ? this.pseudoForm({ ...pseudo, expansion: pseudo.expand(operands) }) : form;
  }

  /** The shorter first. */
  get mnemonics(): string[] {
    return [...this.makers.keys()]
      .filter((mnemonic) => !mnemonic.startsWith('.') && !this.variants.has(mnemonic))
      .sort((a, b) => a.length - b.length);
  }

  /** The formats of `.insn` go by names such as `.insn.r`. */
  formsOf(mnemonic: string): readonly Form[] | undefined {
    let forms = this.forms.get(mnemonic);
    if (!forms) {
      forms = this.makers.get(mnemonic)?.map((make) => make());
      if (forms) this.forms.set(mnemonic, forms);
    }
    return forms;
  }

  /** A standard CSR or a custom one. Case does not matter in the name of a custom one. */
  csrNamed(name: string): number | undefined {
    const standard = CSRS.get(name);
    if (standard && !standard.isForeign) return standard.number;
    return (this.isa.customCsrs.find((csr) => csr.name.toLowerCase() === name.toLowerCase()) ?? standard)?.number;
  }

  encoderOf(mnemonic: string): Encoder {
    const encoder = this.encoders.get(mnemonic) ?? (this.makers.get(mnemonic) as (() => Form)[])[0]().steps[0].encoder;
    this.encoders.set(mnemonic, encoder);
    return encoder;
  }

  shorteningsOf(mnemonic: string): readonly Shortening[] {
    let known = this.shortenings.get(mnemonic);
    if (!known) {
      const all = Object.hasOwn(COMPRESSIONS, mnemonic) ? COMPRESSIONS[mnemonic] : [];
      known = all
        .filter(([, compressed]) => this.hasAll(compressed))
        .map(([operands, compressed]) => {
          const names: string[] = operands.match(ATOM) ?? [];
          return { pattern: names.map((name) => literalAtom(name) ?? name), step: this.step(compressed, names) };
        });
      this.shortenings.set(mnemonic, known);
    }
    return known;
  }

  private hasAll(expansion: string): boolean {
    return expansion.split('; ').every((text) => text.startsWith('.') || this.standard.has(text.split(' ')[0]));
  }

  private rawForm(name: string, format: string): Form {
    const parts = formatSyntax(format, (mnemonic) => this.encoderOf(mnemonic).slots);
    const isCompressed = name.startsWith('c');
    const encoder = { size: isCompressed ? 2 : 4, base: 0, exclusions: [], definition: undefined };
    return directForm(`.insn ${name}`, parts, { ...encoder, extension: isCompressed ? 'c' : undefined });
  }

  private pseudoForm(pseudo: Pseudo): Form {
    const [mnemonic, ...words] = literalsOf(pseudo.syntax);
    const parts = words.map((name) => (/^\w/.test(name) ? { name, kind: kindOf(name) } : name));
    const names = parts.filter(isSlot).map(({ name }) => name);
    return { mnemonic, parts, pseudo, steps: pseudo.expansion.split('; ').map((text) => this.step(text, names)) };
  }

  /** `names` are those of the written operands. */
  private step(text: string, names: readonly string[]): Step {
    const [mnemonic] = text.split(' ');
    const atoms = (text.slice(mnemonic.length).match(ATOM) ?? []).map((atom): Atom => {
      const [, operator, name = atom] = /^%(\w+)\((\w+)\)$/.exec(atom) ?? [];
      return literalAtom(name) ?? { index: names.indexOf(name), operator };
    });
    return { encoder: this.encoderOf(mnemonic), atoms };
  }
}

/** As `lw rd, imm(rs1)`. */
export function syntaxOf({ mnemonic, parts }: Form): string {
  const named = ({ name, kind }: Placeholder): string => {
    if (kind === 'float') return name.replace(/^r/, 'fr');
    return kind === 'target' && name === 'imm' ? 'label' : name;
  };
  return `${mnemonic} ${formatOperands(parts, named)}`.trimEnd().replace(/^(f.*), rm$/, '$1[, rm]');
}

function literalAtom(text: string): number | bigint | undefined {
  const number = text === 'iorw' ? 15 : /^-?\d/.test(text) ? Number(text) : CSRS.get(text)?.number;
  return number === undefined ? registerNumber(text) : BigInt(number);
}

function kindOf(name: string): SlotKind {
  if (name.startsWith('r')) return 'register';
  if (name.startsWith('fr')) return 'float';
  return name === 'label' || name === 'symbol' ? 'target' : name === 'csr' ? 'csr' : 'number';
}

function describedForm(mnemonic: string, definition: Instruction, bits: number): Form {
  const { size, value, exclusions } = definition.encoding;
  const extension =
    definition instanceof CustomInstruction ? undefined : extensionDefinedIn(definition.place.file)?.toLowerCase();
  return directForm(mnemonic, definition.syntax, { size, base: value | bits, exclusions, definition, extension });
}

function directForm(mnemonic: string, parts: readonly SyntaxPart[], rest: Omit<Encoder, 'mnemonic' | 'slots'>): Form {
  const slots = parts.filter(isSlot);
  const { size, base, exclusions, definition, extension } = rest;
  const encoder = { mnemonic, slots, size, base, exclusions, definition, extension };
  const atoms = slots.map((_, index) => ({ index, operator: undefined }));
  return { mnemonic, parts, steps: [{ encoder, atoms }], pseudo: undefined };
}
