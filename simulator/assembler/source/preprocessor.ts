/** The C preprocessor, for `.S` files: includes, conditionals and macros. */

import { baseName } from '../../support/file-name';
import { FatalFault, Fault, type Problems } from '../problems';
import { type Budget, checkNesting } from './budget';
import { evaluateCondition } from './c-condition';
import { CMacros } from './c-macros';
import { Conditions } from './conditions';
import { Cursor, warnOfRest } from './cursor';
import { lexOnce, type Search, type SourceFiles } from './files';
import { placeOf, SourceText } from './text';
import { type Directives, type Line, lex, retoken, spanOf, spell, type Token } from './tokens';

export interface PreprocessorParts {
  readonly files: SourceFiles;
  readonly problems: Problems;
  readonly budget: Budget;
  /** As for a compiler's `-D`: `NAME`, `NAME=text` or `NAME(a)=text`. */
  readonly defines: readonly string[];
}

const HAS_INCLUDE = /^__has_include(_next)?$/;

export class Preprocessor {
  private readonly macros: CMacros;
  private readonly conditions = new Conditions('#');
  private readonly output: Line[] = [];
  private readonly includedOnce = new Set<SourceText>();
  /** What the last `#line` of the file that is being read adds to a line's number, and the name that it gives. */
  private renumbering: { readonly shift: number; readonly file?: string } = { shift: 0 };
  private depth = 0;

  constructor(private readonly parts: PreprocessorParts) {
    this.macros = new CMacros(parts.budget);
  }

  /** The macros whose text depends on where or when they are used. */
  private defineBuiltIns(main: SourceText): void {
    let counter = 0;
    const now = new Date();
    const fileOf = (use: Token): string => this.renumbering.file ?? spanOf(use).source.file;
    const builtIns: Record<string, (use: Token) => string | number> = {
      __LINE__: (use) => placeOf(spanOf(use)).line + this.renumbering.shift,
      __FILE__: fileOf,
      __FILE_NAME__: (use) => baseName(fileOf(use)),
      __BASE_FILE__: () => main.file,
      __INCLUDE_LEVEL__: () => this.depth,
      __COUNTER__: () => counter++,
      __DATE__: () => now.toDateString().slice(4).replace(/ 0/, '  '),
      __TIME__: () => now.toTimeString().slice(0, 8),
    };
    for (const [name, value] of Object.entries(builtIns))
      this.macros.defineAs(name, (use) => JSON.stringify(value(use)));
  }

  run(source: SourceText, directives: Directives): Line[] {
    this.defineBuiltIns(source);
    const defines = this.parts.defines.map(
      (define) => `#define ${define.includes('=') ? define.replace('=', ' ') : `${define} 1`}`,
    );
    this.process(lex(new SourceText('<defines>', defines.join('\n'), 'utf8'), 'all').lines);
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
    const { conditions } = this;
    const name = cursor.next('a directive');
    const holds = (): boolean => {
      if (!name.text.endsWith('def')) return this.evaluate(cursor);
      const isDefined = this.isDefined(cursor.name().text);
      warnOfRest(cursor, this.parts.problems);
      return isDefined !== name.text.endsWith('ndef');
    };
    if (name.text.startsWith('if')) conditions.begin(name, holds);
    else if (name.text.startsWith('elif')) conditions.alternative(name, holds);
    else if (name.text === 'else') conditions.alternative(name);
    else if (name.text === 'endif') conditions.end(name);
    else if (!conditions.isSkipping) this.command(name, cursor);
    if (name.text === 'else' && !conditions.isSkipping) warnOfRest(cursor, this.parts.problems);
  }

  private command(name: Token, cursor: Cursor): void {
    switch (name.text) {
      case 'define':
        this.macros.define(cursor);
        break;
      case 'undef':
        this.macros.undefine(cursor.name().text);
        warnOfRest(cursor, this.parts.problems);
        break;
      case 'include':
      case 'include_next':
        this.include(name, cursor.rest());
        break;
      case 'error':
      case 'warning':
        this.complain(name.text, cursor);
        break;
      case 'line':
        this.renumber(new Cursor([name, ...this.macros.expand(cursor.rest())], 1));
        break;
      case 'pragma':
        this.pragma(name, cursor);
    }
  }

  private complain(severity: 'error' | 'warning', cursor: Cursor): void {
    const span = spanOf(cursor.tokens[0], cursor.tokens.at(-1));
    this.parts.problems.add({ severity, message: `#${severity} ${spell(cursor.rest())}`, span, code: 'requested' });
  }

  /** Problems and the debugger keep to the lines of the file itself. */
  private renumber(cursor: Cursor): void {
    if (!/^\d{1,10}$/.test(cursor.current?.text ?? '')) throw cursor.expected('the number of the next line');
    const shift = Number(cursor.next('').text) - placeOf(cursor.tokens[0]).line - 1;
    this.renumbering = { shift, file: cursor.isAtEnd ? this.renumbering.file : cursor.string() };
    warnOfRest(cursor, this.parts.problems);
  }

  /** The other pragmas are for a compiler, and have no effect on assembly in GCC either. */
  private pragma(directive: Token, cursor: Cursor): void {
    if (cursor.accept('once')) {
      this.includedOnce.add(directive.source);
    } else if (cursor.accept('push_macro') || cursor.accept('pop_macro')) {
      const isPush = cursor.previous.text === 'push_macro';
      cursor.expect('(');
      const name = cursor.string();
      cursor.expect(')');
      if (isPush) this.macros.save(name);
      else this.macros.restore(name);
    } else if (cursor.accept('GCC')) {
      if (cursor.accept('error')) this.complain('error', cursor);
      else if (cursor.accept('warning')) this.complain('warning', cursor);
      else if (cursor.accept('poison') || cursor.accept('dependency'))
        this.parts.problems.warn(`#pragma GCC ${cursor.previous.text} is not supported`, spanOf(cursor.previous));
    }
  }

  private include(directive: Token, written: Line): void {
    const tokens = written.at(0)?.kind === 'word' ? this.macros.expand(written) : written;
    const name = headerName(tokens);
    if (!name) throw new Fault('write the name of the file as "name.h" or <name.h>', spanOf(directive, written.at(-1)));
    const source = this.parts.files.include(name, spanOf(tokens[0], tokens.at(-1)), searchFor(directive, tokens));
    if (this.includedOnce.has(source)) return;
    const { lines } = lexOnce(source, 'all');
    const { renumbering } = this;
    checkNesting(this.depth++, directive);
    this.parts.budget.spend(lines, directive);
    this.renumbering = { shift: 0 };
    this.process(lines);
    this.renumbering = renumbering;
    this.depth--;
  }

  private isDefined(name: string): boolean {
    return this.macros.has(name) || HAS_INCLUDE.test(name);
  }

  private evaluate(cursor: Cursor): boolean {
    const directive = cursor.previous;
    // The second round is for a `defined` that comes out of a macro.
    const expanded = this.macros.expand(this.answered(cursor));
    return evaluateCondition(new Cursor([directive, ...this.answered(new Cursor([directive, ...expanded], 1))], 1));
  }

  private answered(cursor: Cursor): Line {
    const tokens: Token[] = [];
    while (!cursor.isAtEnd) {
      const token = cursor.next('');
      const answer = this.question(token, cursor);
      tokens.push(answer === undefined ? token : retoken(token, { kind: 'number', text: answer ? '1' : '0' }));
    }
    return tokens;
  }

  /** `defined` and `__has_include`, whose operands are not expanded. */
  private question(token: Token, cursor: Cursor): boolean | undefined {
    if (token.text !== 'defined' && !HAS_INCLUDE.test(token.text)) return undefined;
    const hasBrackets = cursor.accept('(');
    const operand = [cursor.next('a name')];
    while (hasBrackets && !cursor.accept(')')) operand.push(cursor.next('")"'));
    if (token.text === 'defined') return this.isDefined(operand[0].text);
    const name = headerName(operand[0].kind === 'word' ? this.macros.expand(operand) : operand) ?? '';
    return this.parts.files.locate(name, spanOf(token).source.file, searchFor(token, operand)) !== undefined;
  }
}

function searchFor(directive: Token, name: Line): Search {
  return directive.text.endsWith('_next') ? 'next' : name[0].text === '<' ? 'folders' : 'beside';
}

function headerName(tokens: Line): string | undefined {
  return /^"(.+)"$|^<(.+)>$/.exec(spell(tokens))?.slice(1).join('');
}
