/** What assembling one source file leaves for the linker and the flow analysis. */

import type { Expression } from './expression';
import type { Encoder, Operand, Relocation } from './instructions/encoder';
import type { Form } from './instructions/vocabulary';
import type { Position, Section } from './section';
import type { SourceText, Span } from './source/text';
import type { Line, Token } from './source/tokens';
import { type AssemblySymbol, Symbols } from './symbols';

/** One machine instruction. A pseudo-instruction may give several. */
export interface Placed extends Position {
  readonly encoder: Encoder;
  readonly operands: readonly Operand[];
  /** How it was written. Absent for one that is given by its value. */
  readonly form: Form | undefined;
  /** The statement that it came from, starting at the mnemonic. */
  readonly statement: Line;
  /** The use of the outermost macro that it came from. */
  readonly site: Token | undefined;
  /** With zeros for an operand that waits for an address. */
  readonly word: number;
  readonly isPending: boolean;
  /** Something other than an instruction or padding lies before it, or a statement that failed. */
  readonly followsData: boolean;
  /** What it became once linked, if that is not `word`. A branch that cannot reach becomes two. */
  linked: readonly number[] | undefined;
}

/** Data that waits for an address. */
export interface Fixup {
  readonly position: Position;
  readonly size: number;
  readonly value: Expression;
  readonly span: Span;
  readonly site: Token | undefined;
  /** The value is an offset among the thread-local data. */
  readonly isThreadOffset: boolean;
}

/** How a relocation changes the bytes at its place. */
export type RelocationType =
  | { readonly kind: 'none' }
  | { readonly kind: 'set' | 'add' | 'subtract' | 'distance'; readonly bits: number }
  /** The last number or target of each instruction, which is laid out as in the one that is named. */
  | { readonly kind: 'operand'; readonly fields: readonly (readonly [mnemonic: string, Relocation | undefined])[] };

/** From `.reloc`. */
export interface StatedRelocation {
  /** A label, or an offset in `section`. */
  readonly place: Expression;
  readonly section: Section;
  readonly type: RelocationType;
  readonly target: Operand;
  readonly statement: Line;
  readonly site: Token | undefined;
}

/** What each item of a data directive is. */
export interface Contents {
  readonly kind: 'integer' | 'float' | 'text';
  readonly size: number;
}

/** A label, and the data of one kind that follow it. */
export interface Variable {
  readonly label: AssemblySymbol;
  readonly contents: Contents;
  end: Position;
}

/** A row of the line table. */
export interface SourceRow {
  readonly position: Position;
  readonly file: number;
  readonly line: number;
  readonly column: number;
  readonly isStatement: boolean;
  readonly endsPrologue: boolean;
}

/** From `.cfi_startproc` to `.cfi_endproc`. */
export interface CallFrame {
  readonly span: Span;
  readonly start: Position;
  end: Position | undefined;
  /** The DWARF number of the register that has the return address. */
  returnColumn: number;
  /** Each holds DWARF call frame instructions. */
  readonly rules: { readonly position: Position; readonly bytes: Uint8Array }[];
}

export class Unit {
  readonly sections: Section[] = [];
  readonly symbols = new Symbols();
  readonly instructions: Placed[] = [];
  readonly fixups: Fixup[] = [];
  readonly relocations: StatedRelocation[] = [];
  readonly variables: Variable[] = [];
  /** Where statements that failed would have gone. */
  readonly failures: Position[] = [];
  readonly callFrames: CallFrame[] = [];
  /** The files and rows of `.file` and `.loc`. If there are rows, they replace the assembly's own lines. */
  readonly numberedFiles = new Map<number, string>();
  readonly rows: SourceRow[] = [];
  /** The folder in which a compiler ran, if `.file` says. */
  directory: string | undefined = undefined;
  /** A compiler wrote it. */
  isGenerated = false;
  mayCompress = false;
  /** It was given up at a limit, so what it lacks means nothing. */
  isCutShort = false;

  constructor(
    readonly source: SourceText,
    readonly xlen: number,
  ) {}
}

/** The token by whose line the user knows an instruction. */
export function writtenAt({ site, statement }: Placed): Token {
  const token = site ?? statement[0];
  return token.origin ?? token;
}
