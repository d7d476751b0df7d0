/** The C preprocessor, for `.S` files: includes, conditionals and macros. */

import { FatalFault, Fault, type Problems } from '../problems';
import { type Budget, checkNesting } from './budget';
import { evaluateCondition } from './c-condition';
import { CMacros } from './c-macros';
import { Conditions } from './conditions';
import { Cursor } from './cursor';
import { lexOnce, type SourceFiles } from './files';
import { placeOf, SourceText, type Span } from './text';
import { type Directives, type Line, lex, retoken, spanOf, spell, type Token } from './tokens';

export interface PreprocessorParts {
  readonly files: SourceFiles;
  readonly problems: Problems;
  readonly budget: Budget;
  /** As for a compiler's `-D`: `NAME`, `NAME=text` or `NAME(a)=text`. */
  readonly defines: readonly string[];
}

export class Preprocessor {
  private readonly macros: CMacros;
  private readonly conditions = new Conditions('#');
  private readonly output: Line[] = [];
  private readonly includedOnce = new Set<SourceText>();
  private depth = 0;

  constructor(private readonly parts: PreprocessorParts) {
    const macros = new CMacros(parts.budget);
    let counter = 0;
    macros.defineAs('__LINE__', (use) => String(placeOf(spanOf(use)).line));
    macros.defineAs('__FILE__', (use) => JSON.stringify(spanOf(use).source.file));
    macros.defineAs('__COUNTER__', () => String(counter++));
    this.macros = macros;
  }

  run(source: SourceText, directives: Directives): Line[] {
    const defines = this.parts.defines.map(
      (define) => `#define ${define.includes('=') ? define.replace('=', ' ') : `${define} 1`}`,
    );
    this.process(lex(new SourceText('<defines>', defines.join('\n')), 'all').lines);
    this.process(lexOnce(source, directives).lines);
    return this.output;
  }

  private process(lines: readonly Line[]): void {
    const { conditions, parts } = this;
    const { depth } = conditions;
    let index = 0;
    const nextLine = (): Line | undefined => (lines[index]?.[0].text === '#' ? undefined : lines[index++]);
    while (index < lines.length) {
      const line = lines[index++];
      try {
        if (line[0].text === '#') this.directive(new Cursor(line, 1));
        else if (!conditions.isSkipping) this.emit(this.macros.expand(line, nextLine));
      } catch (error) {
        if (error instanceof FatalFault) throw error;
        parts.problems.report(error);
      }
    }
    conditions.closeTo(depth, parts.problems);
  }

  /** A `#` from a macro's body starts a comment, as it would for an assembler that read the output. */
  private emit(line: Line): void {
    const comment = line.findIndex(({ text }) => text === '#');
    const code = comment < 0 ? line : line.slice(0, comment);
    if (code.length > 0) this.output.push(code);
  }

  private directive(cursor: Cursor): void {
    const { conditions, macros } = this;
    const name = cursor.next('a directive');
    const holds = (): boolean =>
      name.text.endsWith('def') ? macros.has(cursor.name().text) !== name.text.endsWith('ndef') : this.evaluate(cursor);
    if (name.text.startsWith('if')) conditions.begin(name, holds);
    else if (name.text.startsWith('elif')) conditions.alternative(name, holds);
    else if (name.text === 'else') conditions.alternative(name);
    else if (name.text === 'endif') conditions.end(name);
    else if (!conditions.isSkipping) this.command(name, cursor);
  }

  private command(name: Token, cursor: Cursor): void {
    const whole = (): Span => spanOf(cursor.tokens[0], cursor.tokens.at(-1));
    switch (name.text) {
      case 'define':
        this.macros.define(cursor);
        break;
      case 'undef':
        this.macros.undefine(cursor.name().text);
        break;
      case 'include':
      case 'include_next':
        this.include(name, cursor.rest());
        break;
      case 'error':
        throw new Fault(`#error ${spell(cursor.rest())}`, whole(), { code: 'requested' });
      case 'warning':
        this.parts.problems.warn(`#warning ${spell(cursor.rest())}`, whole(), { code: 'requested' });
        break;
      case 'pragma':
        if (cursor.accept('once')) this.includedOnce.add(name.source);
    }
  }

  private include(directive: Token, written: Line): void {
    const tokens = written.at(0)?.kind === 'word' ? this.macros.expand(written) : written;
    const name = headerName(tokens);
    if (!name) throw new Fault('write the name of the file as "name.h" or <name.h>', spanOf(directive, written.at(-1)));
    const source = this.parts.files.include(name, spanOf(tokens[0], tokens.at(-1)));
    if (this.includedOnce.has(source)) return;
    const { lines } = lexOnce(source, 'all');
    checkNesting(this.depth++, directive);
    this.parts.budget.spend(lines, directive);
    this.process(lines);
    this.depth--;
  }

  private evaluate(cursor: Cursor): boolean {
    const directive = cursor.previous;
    const tokens: Token[] = [];
    while (!cursor.isAtEnd) {
      const token = cursor.next('');
      const answer = this.question(token, cursor);
      tokens.push(answer === undefined ? token : retoken(token, { kind: 'number', text: answer ? '1' : '0' }));
    }
    return evaluateCondition(new Cursor([directive, ...this.macros.expand(tokens)], 1));
  }

  /** `defined` and `__has_include`, whose operands are not expanded. */
  private question(token: Token, cursor: Cursor): boolean | undefined {
    if (token.text !== 'defined' && token.text !== '__has_include') return undefined;
    const hasBrackets = cursor.accept('(');
    const operand = [cursor.next('a name')];
    while (hasBrackets && !cursor.accept(')')) operand.push(cursor.next('")"'));
    if (token.text === 'defined') return this.macros.has(operand[0].text);
    return this.parts.files.locate(headerName(operand) ?? '', token.source.file) !== undefined;
  }
}

function headerName(tokens: Line): string | undefined {
  return /^"(.+)"$|^<(.+)>$/.exec(spell(tokens))?.slice(1).join('');
}
