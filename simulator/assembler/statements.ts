/** The pass over a source file: it defines each statement's labels, and hands the rest to whatever it names. */

import { Context, type Setting } from './context';
import { DIRECTIVES } from './directives';
import { align } from './directives/alignment';
import { checkFrameIsClosed } from './directives/call-frames';
import type { Directive } from './directives/directive';
import { useMacro } from './directives/expansion';
import { assign } from './directives/names';
import { assembleInstruction } from './instructions/emit';
import { FatalFault, Fault, quoted } from './problems';
import type { Section } from './section';
import { Budget } from './source/budget';
import { Cursor, nameOf } from './source/cursor';
import { lexOnce } from './source/files';
import { Preprocessor } from './source/preprocessor';
import { Reader } from './source/reader';
import type { SourceText } from './source/text';
import { afterLabels, type Directives, type Line, retoken, spanOf, type Token } from './source/tokens';
import type { AssemblySymbol } from './symbols';
import { Unit } from './unit';
import { explainUnknown } from './unknown';

/** `.S` files get the C preprocessor. Venus has `#define` in any file, but there `# if` starts a comment. */
export function directivesIn({ file }: SourceText, dialect: Setting['dialect']): Directives {
  const isPreprocessed = /\.(S|sx|h)$/.test(file);
  if (dialect === 'venus') return 'tight';
  return !isPreprocessed ? 'none' : dialect === 'gnu' ? 'all' : 'tight';
}

/** `defines` are for the C preprocessor. */
export function assembleUnit(source: SourceText, setting: Setting, defines: readonly string[]): Unit {
  const { files, problems } = setting;
  const unit = new Unit(source, setting.vocabulary.isa.xlen);
  const budget = new Budget();
  const directives = directivesIn(source, setting.dialect);
  let reader: Reader | undefined;
  try {
    const lines =
      directives === 'none'
        ? lexOnce(source, 'none').lines
        : new Preprocessor({ files, problems, budget, defines }).run(source, directives);
    reader = new Reader(lines, budget);
    const context = new Context(unit, setting, reader, budget);
    for (let statement = reader.next(); statement; statement = reader.next()) attempt(context, statement);
    finish(context);
  } catch (error) {
    problems.report(error, reader?.site && spanOf(reader.site));
    unit.isCutShort = true;
  }
  return unit;
}

function attempt(context: Context, statement: Line): void {
  const { site } = context.reader;
  try {
    run(context, statement);
  } catch (error) {
    if (error instanceof FatalFault) throw error;
    context.setting.problems.report(error, site && spanOf(site));
    context.unit.failures.push(context.section.here);
    context.startItem(false);
  }
}

function run(context: Context, written: Line): void {
  // In a list of RARS, `7:2` is a value and a count.
  const isRepeat = context.lastData && written[0].kind === 'number' && written[2]?.kind === 'number';
  const head = isRepeat ? 0 : afterLabels(written);
  if (context.conditions.isSkipping) {
    const directive = DIRECTIVES.get(written[head]?.text.toLowerCase());
    if (directive?.isConditional) directive.run(context, new Cursor(written, head + 1), written[head]);
    return;
  }
  for (let index = 0; index < head; index += 2) defineLabel(context, written[index]);
  if (head === written.length) return;
  const statement = withAliases(context, head === 0 ? written : written.slice(head));
  const cursor = new Cursor(statement, 1);
  dispatch(context, statement[0], cursor);
  cursor.expectEnd();
}

function dispatch(context: Context, first: Token, cursor: Cursor): void {
  const { lastData } = context;
  context.lastData = undefined;
  if (first.kind === 'word' && (cursor.accept('=') || cursor.accept('=='))) {
    assign(context, first, cursor, cursor.previous.text === '=' ? 'set' : 'eqv');
    return;
  }
  const name = first.text.toLowerCase();
  const directive = name[0] === '.' ? DIRECTIVES.get(name) : undefined;
  const macros = context.macros.get(name);
  const forms = name[0] === '.' ? undefined : context.setting.vocabulary.formsOf(name);
  if (directive) {
    if (macros)
      context.setting.problems.warn(`${name} is a directive, so the macro of that name is not used`, spanOf(first));
    runDirective(context, directive, cursor, first);
  } else if (macros) {
    useMacro(context, macros, cursor);
  } else if (forms && (name !== 'uret' || context.setting.dialect === 'gnu')) {
    assembleInstruction(context, forms, cursor, cursor.tokens);
  } else if (lastData && (first.kind !== 'word' || context.symbols.byName.get(first.text)?.isDefined)) {
    // In RARS a list of values goes on over the following lines.
    const continued = new Cursor([lastData, first, ...cursor.rest()], 1);
    runDirective(context, DIRECTIVES.get(lastData.text.toLowerCase()) as Directive, continued, lastData);
  } else {
    throw explainUnknown(context, cursor.tokens);
  }
}

/** Data after a label make a variable, which goes on over data of the same kind that follow straight after. */
function runDirective(context: Context, { run, contents }: Directive, cursor: Cursor, name: Token): void {
  const { section, freshLabels, unit } = context;
  const { length } = section;
  run(context, cursor, name);
  if (!contents || !section.flags.isLoaded || section.flags.isThreadLocal) return;
  const label = freshLabels.findLast(({ isTemporary }) => !isTemporary);
  const last = unit.variables.at(-1);
  const isAlike = last?.contents.kind === contents.kind && last.contents.size === contents.size;
  if (label) unit.variables.push({ label, contents, end: section.here });
  else if (isAlike && last.end.section === section && last.end.offset === length) last.end = section.here;
}

function defineLabel(context: Context, token: Token): void {
  const { symbols, setting, section, reader } = context;
  try {
    if (token.kind !== 'word' && token.kind !== 'string' && !/^\d+$/.test(token.text)) {
      throw new Fault(
        `${quoted(token.text)} cannot be a label: it has to start with a letter, or be a number`,
        spanOf(token),
      );
    }
    if (token.kind !== 'number' && labelsThisPlace(symbols.byName.get(nameOf(token)), section)) return;
    const symbol = token.kind === 'number' ? symbols.defineNumeric(token) : symbols.define(nameOf(token), token);
    if (section.isAbsolute) {
      symbol.value = BigInt(section.length);
    } else {
      symbol.position = section.here;
      context.freshLabels.push(symbol);
    }
  } catch (error) {
    setting.problems.report(error, reader.site && spanOf(reader.site));
  }
}

/** A label may stand twice at one address, as it does where a macro makes it. */
function labelsThisPlace(symbol: AssemblySymbol | undefined, section: Section): boolean {
  if (section.isAbsolute) return symbol?.value === BigInt(section.length) && !symbol.isRedefinable;
  const position = symbol?.position;
  return position?.section === section && position.offset === section.length && position.rank === section.here.rank;
}

function withAliases({ aliases, budget }: Context, statement: Line): Line {
  if (aliases.size === 0) return statement;
  const kept = /^\.(eqv|equ|set|ifn?def)$/i.test(statement[0].text) ? 1 : statement[1]?.text === '=' ? 0 : -1;
  return statement.flatMap((origin, index) => {
    const alias = index === kept ? undefined : aliases.get(origin.text);
    if (!alias) return origin;
    budget.spendOn(alias, origin);
    return alias.map((token, position) =>
      retoken(token, { origin, isSpaced: position ? token.isSpaced : origin.isSpaced }),
    );
  });
}

/** As in GNU as, code is padded to its alignment, and a section's name stands for its start. */
function finish(context: Context): void {
  context.conditions.closeTo(0, context.setting.problems);
  checkFrameIsClosed(context);
  for (const symbol of context.symbols.byName.values()) {
    if (symbol.hasWeakAlias && !symbol.isDefined && !symbol.firstUse && symbol.binding === 'local')
      symbol.binding = 'weak';
  }
  for (const section of context.unit.sections) {
    const named = context.symbols.byName.get(section.name);
    if (named && !named.isDefined && named.binding === 'local') named.position = { section, offset: 0, rank: 0 };
    if (!section.flags.isCode) continue;
    context.switchTo(section);
    align(context, section.alignment, section.span);
  }
}
