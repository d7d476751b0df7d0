/** The syntax tree of a CoreDSL 2 file. */

import type { Place } from '../support/errors';

type Node<Kind extends string, Members = unknown> = Readonly<{ kind: Kind; place: Place } & Members>;

/** `width` is absent in the casts `(signed)` and `(unsigned)`, which keep their operand's. */
export type IntegerType = Node<'integer', { signed: boolean; width: Expression | number | undefined }>;
export type Type = IntegerType | Node<'void'>;

export type Name = Node<'name', { name: string }>;
export type Index = Node<'index', { target: Expression; index: Expression; end: Expression | undefined }>;
export type Call = Node<'call', { name: string; arguments: readonly Expression[] }>;
/** `operator` is that of a compound assignment. `++` and `--` are compound assignments of one. */
export type Assignment = Node<
  'assignment',
  { target: Expression; operator: string | undefined; value: Expression; yieldsOldValue: boolean }
>;

export type Expression =
  | Node<'number', { value: bigint; width: number; signed: boolean }>
  | Node<'string', { text: string }>
  | Name
  | Index
  | Call
  | Assignment
  | Node<'unary', { operator: string; operand: Expression }>
  | Node<'binary', { operator: string; left: Expression; right: Expression }>
  | Node<'conditional', { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Node<'cast', { type: IntegerType; operand: Expression }>
  | Node<'size', { inBits: boolean; of: Expression | IntegerType }>;

export type Attribute = Node<'attribute', { name: string; arguments: readonly Expression[] }>;

export type Declaration = Node<
  'declaration',
  {
    storage: 'register' | 'extern' | undefined;
    isConstant: boolean;
    isAlias: boolean;
    type: Type;
    name: string;
    length: Expression | undefined;
    /** A second dimension: each element is so many lanes of the type. */
    lanes?: Expression | undefined;
    attributes: readonly Attribute[];
    /** One value, or those of a list in braces. Inner braces are flattened. */
    initialValues: readonly Expression[];
  }
>;

export type Loop = Node<
  'loop',
  {
    start: readonly Statement[];
    condition: Expression | undefined;
    testsFirst: boolean;
    advance: readonly Expression[];
    body: Statement;
  }
>;

export interface SwitchSection {
  /** Absent for `default`. */
  readonly label: Expression | undefined;
  readonly body: readonly Statement[];
}

export type Switch = Node<'switch', { subject: Expression; sections: readonly SwitchSection[] }>;

export type Statement =
  | Node<'block', { statements: readonly Statement[] }>
  | Node<'expression', { expression: Expression }>
  | Node<'declarations', { declarations: readonly Declaration[] }>
  | Node<'if', { condition: Expression; whenTrue: Statement; whenFalse: Statement | undefined }>
  | Loop
  | Switch
  | Node<'break'>
  | Node<'continue'>
  | Node<'return', { value: Expression | undefined }>;

/** `body` is absent in an `extern` function. */
export type FunctionDefinition = Node<
  'function',
  {
    name: string;
    returns: Type;
    parameters: readonly Declaration[];
    attributes?: readonly Attribute[];
    body: Statement | undefined;
  }
>;

export type EncodingPart =
  Node<'bits', { value: number; width: number }> | Node<'field', { name: string; high: number; low: number }>;

export type Instruction = Node<
  'instruction',
  {
    name: string;
    attributes: readonly Attribute[];
    /** The types of fields, from an `operands` clause. */
    operands: readonly Declaration[];
    encoding: readonly EncodingPart[];
    mnemonic: string | undefined;
    assembly: string | undefined;
    /** A function, so that a description parsed at build time makes only the trees that a run needs. */
    behaviour: () => Statement;
  }
>;

/** An `InstructionSet` or a `Core`. `bases` are the sets that it extends, combines or provides. */
export type Definition = Node<
  'definition',
  {
    name: string;
    bases: readonly Name[];
    state: readonly Statement[];
    functions: readonly FunctionDefinition[];
    instructions: readonly Instruction[];
  }
>;

export interface Description {
  readonly imports: readonly Node<'import', { path: string }>[];
  readonly definitions: readonly Definition[];
}
