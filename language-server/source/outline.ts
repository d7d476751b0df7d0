/** What a file defines and uses, going by its tokens alone. It holds up where the file does not assemble. */

import { lexOnce } from '../../simulator/assembler/source/files';
import { type SourceText, type Span, textOf } from '../../simulator/assembler/source/text';
import { afterLabels, type Line, statementsOf, type Token } from '../../simulator/assembler/source/tokens';
import { directivesIn } from '../../simulator/assembler/statements';

export type Role = 'function' | 'label' | 'variable' | 'constant' | 'macro';

export interface Definition {
  readonly token: Token;
  /** The statement that it is in. */
  readonly statement: Line;
  role: Role;
  /** Where all that belongs to it ends. */
  end: number;
  /** The function that a label lies in. */
  parent?: Definition;
  /** The names of a macro's parameters. */
  readonly parameters?: readonly string[];
}

const CONSTANT_DIRECTIVES = new Set(['.equ', '.set', '.equiv', '.eqv']);
const VARIABLE_DIRECTIVES = new Set(['.comm', '.lcomm', '.common']);
const EXPORT_DIRECTIVES = new Set(['.globl', '.global', '.weak', '.extern', '.comm', '.common']);
const CALLS = new Set(['call', 'tail', 'jal', 'c.jal']);
const DATA = /^\.(\d?byte|half|short|d?word|long|quad|int|ascii?z?|string|space|zero|skip|fill|float|double|incbin)$/;
const SECTION = /^\.(text|data|rodata|bss|section|pushsection|popsection|previous)$/;
const TRANSFER = /^(c\.)?(ret|mret|j|jr|tail)$/;
const NUMERIC_USE = /^\d+[bf]$/;

const outlines = new WeakMap<SourceText, Outline>();

export function outlineOf(source: SourceText): Outline {
  const outline = outlines.get(source) ?? new Outline(source);
  outlines.set(source, outline);
  return outline;
}

/** A directive of the C preprocessor is one statement, which starts with `#`. */
export function statementsIn(line: Line): Line[] {
  return line[0].text === '#' ? [line] : statementsOf(line);
}

export class Outline {
  readonly lines: readonly Line[];
  readonly comments: readonly Span[];
  readonly definitions: Definition[] = [];
  /** Every word that may be a symbol or a macro, definitions included. */
  readonly occurrences = new Map<string, Token[]>();
  /** The words that stand where an instruction would. */
  readonly commands = new Set<Token>();
  /** The names that it shares with other files. */
  readonly exports = new Set<string>();
  /** The names of the files that it includes, with where each is written. */
  readonly includes: { name: string; span: Span }[] = [];
  /** Numeric labels and their uses, in order. */
  readonly numerics: Token[] = [];
  private readonly byName = new Map<string, Definition[]>();
  private readonly called = new Set(['main', '_start']);

  constructor(readonly source: SourceText) {
    const { lines, comments } = lexOnce(source, directivesIn(source, 'gnu'));
    this.lines = lines;
    this.comments = comments;
    const statements = lines.flatMap(statementsIn);
    for (const statement of statements) this.read(statement);
    this.nest(statements);
  }

  definitionsOf(name: string): readonly Definition[] {
    return this.byName.get(name) ?? [];
  }

  /** The token at or just before an offset, and the statement that it is in. */
  tokenAt(offset: number): { token: Token; statement: Line } | undefined {
    const line = this.lines.findLast(([first]) => first.start <= offset);
    const touching = line?.filter(({ start, end }) => start <= offset && offset <= end) ?? [];
    const token = touching.findLast(({ kind }) => kind !== 'mark') ?? touching.at(-1);
    const statement = line && statementsIn(line).find((each) => each.includes(token as Token));
    return token && statement && { token, statement };
  }

  /** The label `1:` that a `1b`, a `1f` or that label itself stands for. */
  numericLabelOf(token: Token): Token | undefined {
    if (!this.numerics.includes(token)) return undefined;
    if (!NUMERIC_USE.test(token.text)) return token;
    const labels = this.numerics.filter(({ text }) => text === token.text.slice(0, -1));
    return token.text.endsWith('b')
      ? labels.findLast(({ start }) => start < token.start)
      : labels.find(({ start }) => start > token.start);
  }

  /** The label itself, the `1f`s before it and the `1b`s after it. */
  usesOfNumeric(label: Token): Token[] {
    const labels = this.numerics.filter(({ text }) => text === label.text);
    const index = labels.indexOf(label);
    const [from, to] = [labels[index - 1]?.start ?? -1, labels[index + 1]?.start ?? Infinity];
    const isUse = ({ text, start }: Token): boolean =>
      start > from && start < to && text === label.text + (start < label.start ? 'f' : 'b');
    return this.numerics.filter((token) => token === label || isUse(token));
  }

  /** The comment on a definition's line, or else those on the lines directly above. */
  commentOn({ token }: Definition): string {
    const { source, comments } = this;
    const isAlone = ({ start }: Span): boolean =>
      source.text.slice(source.lineStarts[source.lineAt(start)], start).trim() === '';
    const found: Span[] = [];
    let line = source.lineAt(token.start);
    const beside = comments.find(({ start }) => start > token.start && source.lineAt(start) === line);
    while (/^\s*\.(globa?l|type|p?2?b?align|weak)\b/.test(source.line(Math.max(0, line - 1))) && line > 0) line--;
    for (let index = comments.findLastIndex(({ start }) => start < source.lineStarts[line]); index >= 0; index--) {
      if (source.lineAt(comments[index].end) !== line - 1 || !isAlone(comments[index])) break;
      found.unshift(comments[index]);
      line = source.lineAt(comments[index].start);
    }
    const text = (found.length === 0 && beside ? [beside] : found).map(textOf).join('\n');
    return text.replace(/^[ \t]*(#+|\/\/+|\/?\*+\/?)[ \t]?|\*\/$/gm, '').trim();
  }

  private read(statement: Line): void {
    const head = afterLabels(statement);
    const [first, second] = [statement[head], statement[head + 1]];
    const name = first?.text === '#' ? `#${second?.text}` : first?.text.toLowerCase();
    for (let index = 0; index < head; index += 2) {
      if (statement[index].kind === 'number') this.numerics.push(statement[index]);
      else this.define(statement[index], statement, 'label');
    }
    if (/^(#include|\.include|\.import|\.incbin)$/.test(name)) {
      const tokens = statement.slice(head + (name[0] === '#' ? 2 : 1));
      const last = tokens[0]?.kind === 'string' ? tokens[0] : tokens.at(-1);
      const span = last && { source: this.source, start: tokens[0].start, end: last.end };
      if (span) this.includes.push({ name: textOf(span).replace(/^["<]|[">]$/g, ''), span });
      return;
    }
    if (second?.text !== '=') this.commands.add(first);
    this.noteUses(statement, name?.[0] === '#' ? 1 : name?.[0] === '.' ? head : -1);
    const operands = statement.slice(head + 1).filter(({ kind }) => kind === 'word');
    if (second?.text === '=') this.define(first, statement, 'constant');
    else if (CONSTANT_DIRECTIVES.has(name)) this.define(second, statement, 'constant');
    else if (VARIABLE_DIRECTIVES.has(name)) this.define(second, statement, 'variable');
    else if (name === '.macro') this.define(second, statement, 'macro', parametersIn(statement.slice(head + 2)));
    else if (name === '#define') this.defineForC(statement);
    const isFunctionType = name === '.type' && /function/i.test(statement[statement.length - 1].text);
    if (CALLS.has(name) || isFunctionType) this.called.add((isFunctionType ? second : operands.at(-1))?.text ?? '');
    if (EXPORT_DIRECTIVES.has(name)) for (const { text } of operands) this.exports.add(text);
  }

  /** The token at `skipped` names a directive. */
  private noteUses(statement: Line, skipped: number): void {
    for (const [index, token] of statement.entries()) {
      if (token.kind === 'number' && NUMERIC_USE.test(token.text)) this.numerics.push(token);
      const isOperator = !token.isSpaced && /^[%@]$/.test(statement[index - 1]?.text);
      if (token.kind !== 'word' || index === skipped || isOperator) continue;
      const known = this.occurrences.get(token.text);
      if (known) known.push(token);
      else this.occurrences.set(token.text, [token]);
    }
  }

  private defineForC(statement: Line): void {
    const hasParameters = statement[3]?.text === '(' && !statement[3].isSpaced;
    const close = statement.findIndex(({ text }) => text === ')');
    const parameters = hasParameters ? parametersIn(statement.slice(4, close)) : undefined;
    this.define(statement[2], statement, hasParameters ? 'macro' : 'constant', parameters);
  }

  private define(token: Token | undefined, statement: Line, role: Role, parameters?: string[]): void {
    if (token?.kind !== 'word' || token.text === '.') return;
    const definition = { token, statement, role, parameters, end: statement[statement.length - 1].end };
    this.definitions.push(definition);
    const others = this.byName.get(token.text);
    if (others) others.push(definition);
    else this.byName.set(token.text, [definition]);
  }

  /** Tells functions from variables and from the labels inside functions, and finds how far each reaches. */
  private nest(statements: readonly Line[]): void {
    const byToken = new Map(this.definitions.map((definition) => [definition.token, definition]));
    const macros: (Definition | undefined)[] = [];
    let fresh: Definition[] = [];
    let outer: Definition | undefined;
    let inner: Definition | undefined;
    let isAfterEnd = true;
    for (const statement of statements) {
      const head = afterLabels(statement);
      const name = statement[head]?.text.toLowerCase();
      const { end } = statement[statement.length - 1];
      if (name === '.macro') macros.push(byToken.get(statement[head + 1]));
      if (macros.length > 0) {
        const closed = name === '.endm' || name === '.end_macro' ? macros.pop() : undefined;
        if (closed) closed.end = end;
        continue;
      }
      for (let index = 0; index < head; index += 2) {
        const label = byToken.get(statement[index]);
        if (label) fresh.push(label);
      }
      if (SECTION.test(name)) [outer, inner, isAfterEnd] = [undefined, undefined, true];
      if (name === undefined || name[0] === '#' || (name[0] === '.' && name !== '.insn' && !DATA.test(name))) continue;
      for (const label of fresh) {
        const { text } = label.token;
        const isUnused = this.occurrences.get(text)?.length === 1;
        if (DATA.test(name)) label.role = 'variable';
        else if (
          !text.startsWith('.L') &&
          (this.called.has(text) || this.exports.has(text) || !outer || (isAfterEnd && isUnused))
        )
          label.role = 'function';
        if (label.role === 'label') [inner, label.parent] = [label, outer];
        else [outer, inner] = [label, undefined];
      }
      fresh = [];
      for (const open of [outer, inner]) if (open) open.end = end;
      isAfterEnd = TRANSFER.test(name) || DATA.test(name);
    }
  }
}

function parametersIn(tokens: Line): string[] {
  const isName = ({ kind }: Token, index: number): boolean =>
    kind === 'word' && !/^[:=]$/.test(tokens[index - 1]?.text);
  return tokens.filter(isName).map(({ text }) => text);
}
