/**
 * The IR's expressions: a graph of pure operations on bit vectors of any width. Signedness belongs to operations,
 * not to values. Every operation has a result for every input, so a back end may evaluate one early or twice.
 */

/** Architectural registers of one declaration. A single register is a file of one. */
export interface RegisterFile {
  readonly name: string;
  readonly width: number;
  readonly count: number;
  /** Where the first register lies in a hart's state, and the distance to the next, in bytes. */
  readonly offset: number;
  readonly stride: number;
  readonly resetValues: readonly bigint[];
  /** The integer registers, of which the first is always zero. */
  readonly isMain: boolean;
  /** How many registers the files before it have. */
  readonly first?: number;
  /** If its registers are the words of wider ones: the file of those. */
  readonly wordsOf?: RegisterFile;
}

/**
 * Both operands have the result's width, but for a shift's amount. A shift by the width or more leaves only fill
 * bits. Division is RISC-V's: by zero it gives all ones and the dividend as remainder, and overflow wraps.
 */
export type BinaryOperator =
  | 'add'
  | 'sub'
  | 'mul'
  | 'mulh'
  | 'mulhu'
  | 'mulhsu'
  | 'div'
  | 'divu'
  | 'rem'
  | 'remu'
  | 'and'
  | 'or'
  | 'xor'
  | 'sll'
  | 'srl'
  | 'sra';

export type Comparison = 'eq' | 'ne' | 'lt' | 'ge' | 'ltu' | 'geu';

type Node<Kind extends string, Members> = Readonly<{ kind: Kind; width: number } & Members>;

/** `value` is never negative. */
export type Constant = Node<'constant', { value: bigint }>;
/** A field of the instruction's encoding. */
export type Field = Node<'field', { index: number }>;
/** The address of the instruction. */
export type ProgramCounter = Node<'pc', unknown>;
/** A register as it was before the instruction. */
export type Register = Node<'register', { file: RegisterFile; index: Expression }>;
/** What a load or an extern function gave, or zero if it did not take place. */
export type Result = Node<'result', { id: number }>;
export type Binary = Node<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>;
export type Compare = Node<'compare', { operator: Comparison; left: Expression; right: Expression }>;
export type Extend = Node<'extend', { signed: boolean; operand: Expression }>;
export type Extract = Node<'extract', { low: number; operand: Expression }>;
export type Select = Node<'select', { condition: Expression; whenTrue: Expression; whenFalse: Expression }>;

export type Expression =
  Constant | Field | ProgramCounter | Register | Result | Binary | Compare | Extend | Extract | Select;

export function operandsOf(expression: Expression): Expression[] {
  switch (expression.kind) {
    case 'register':
      return [expression.index];
    case 'binary':
    case 'compare':
      return [expression.left, expression.right];
    case 'extend':
    case 'extract':
      return [expression.operand];
    case 'select':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    default:
      return [];
  }
}

/** The same operation on other operands, which are in the order of `operandsOf`. Nothing is simplified. */
export function withOperands(node: Expression, [first, second, third]: readonly Expression[]): Expression {
  switch (node.kind) {
    case 'register':
      return { ...node, index: first };
    case 'binary':
    case 'compare':
      return { ...node, left: first, right: second };
    case 'extend':
    case 'extract':
      return { ...node, operand: first };
    case 'select':
      return { ...node, condition: first, whenTrue: second, whenFalse: third };
    default:
      return node;
  }
}

/** Every node under `roots`, with the number of references to it. */
export function countUses(roots: readonly Expression[]): Map<Expression, number> {
  const uses = new Map<Expression, number>();
  const visit = (expression: Expression): void => {
    const earlier = uses.get(expression) ?? 0;
    uses.set(expression, earlier + 1);
    if (earlier === 0) operandsOf(expression).forEach(visit);
  };
  roots.forEach(visit);
  return uses;
}

/** The longest chain of operations under `roots`. Unlike the passes that it protects, it does not recurse. */
export function depthOf(roots: readonly Expression[]): number {
  const depths = new Map<Expression, number>();
  const pending = [...roots];
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    const operands = depths.has(node) ? [] : operandsOf(node);
    const unknown = operands.filter((operand) => !depths.has(operand));
    if (unknown.length > 0) {
      pending.push(...unknown);
      continue;
    }
    if (!depths.has(node))
      depths.set(node, 1 + Math.max(0, ...operands.map((operand) => depths.get(operand) as number)));
    pending.pop();
  }
  return roots.reduce((most, root) => Math.max(most, depths.get(root) as number), 0);
}

/** Whether an instruction's word and its address decide the value. */
export function isStatic(root: Expression): boolean {
  return [...countUses([root]).keys()].every(({ kind }) => kind !== 'register' && kind !== 'result');
}
