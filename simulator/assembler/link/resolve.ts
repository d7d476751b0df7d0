/** Joins the symbols of several files, and explains those that nothing defines. */

import { registerNumber } from '../../isa/register-names';
import { baseName } from '../../support/file-name';
import { likelyNames } from '../../support/nearest';
import type { UndefinedSymbol } from '../expression';
import { Fault, offer, type Problems, quoted } from '../problems';
import { textOf } from '../source/text';
import { spanOf } from '../source/tokens';
import { AssemblySymbol } from '../symbols';
import type { Unit } from '../unit';

export class Resolution {
  /** The definition that wins, for each name that files share. */
  readonly globals = new Map<string, AssemblySymbol>();
  /** A stand-in for each name that no file defines. The linker gives a value to those that it knows. */
  readonly missing = new Map<string, AssemblySymbol>();
  private readonly spellings = new Map<string, readonly string[]>();

  constructor(
    private readonly units: readonly Unit[],
    private readonly problems: Problems,
  ) {
    const symbols = units.flatMap((unit) => [...unit.symbols.byName.values()]);
    for (const symbol of symbols) if (symbol.isDefined && symbol.binding !== 'local') this.define(symbol);
    for (const symbol of symbols) {
      if (symbol.isDefined && symbol.binding === 'local') continue;
      const winner = this.globals.get(symbol.name) ?? this.standIn(symbol);
      if (winner !== symbol) symbol.linked = winner;
    }
  }

  /** A global symbol, or else one that any file has to itself. */
  find(name: string): AssemblySymbol | undefined {
    const own = this.units.map(({ symbols }) => symbols.byName.get(name));
    return this.globals.get(name) ?? own.find((symbol) => symbol?.isDefined);
  }

  explain({ symbol, token, message, span, details }: UndefinedSymbol): Fault {
    const { name } = symbol;
    if (details.code !== 'undefined-symbol') return new Fault(message, span, details);
    if (registerNumber(name) !== undefined)
      return new Fault(`${name} is a register; a label or a number belongs here`, span);
    const hidden = this.find(name)?.definedAt;
    if (hidden) {
      const definition = spanOf(hidden);
      const { source } = definition;
      const start = source.lineStarts[source.lineAt(definition.start)];
      return new Fault(`${quoted(name)} is local to ${baseName(source.file)}; add ".globl ${name}" there`, span, {
        ...details,
        notes: [{ span: definition, message: 'it is defined here' }],
        fixes: [{ title: `Make ${name} global`, span: { source, start, end: start }, text: `.globl ${name}\n` }],
      });
    }
    const { hint, fixes } = offer(textOf(span) === name ? this.spellingsOf(name) : [], token);
    return new Fault(message + hint, span, { ...details, fixes });
  }

  private spellingsOf(name: string): readonly string[] {
    if (!this.spellings.has(name) && this.spellings.size < 20) {
      const defined = this.units.flatMap(({ symbols }) =>
        [...symbols.byName.values()].filter((each) => each.isDefined),
      );
      const names = defined.map((each) => each.name);
      this.spellings.set(name, likelyNames(name, names));
    }
    return this.spellings.get(name) ?? [];
  }

  private define(symbol: AssemblySymbol): void {
    const { name, definedAt } = symbol;
    const other = this.globals.get(name);
    const isLarger = symbol.isCommon && other?.isCommon && Number(symbol.size) > Number(other.size);
    if (!other || strength(symbol) > strength(other) || isLarger) this.globals.set(name, symbol);
    else if (strength(symbol) === STRONG && strength(other) === STRONG && definedAt && other.definedAt) {
      const message = `${quoted(name)} is already defined in ${baseName(other.definedAt.source.file)}`;
      const notes = [{ span: spanOf(other.definedAt), message: 'it is first defined here' }];
      this.problems.report(new Fault(message, spanOf(definedAt), { notes }));
    }
  }

  private standIn({ name, binding }: AssemblySymbol): AssemblySymbol {
    const symbol = this.missing.get(name) ?? new AssemblySymbol(name);
    this.missing.set(name, symbol);
    if (binding === 'weak') symbol.value = 0n;
    return symbol;
  }
}

const STRONG = 2;

function strength({ binding, isCommon }: AssemblySymbol): number {
  return binding === 'weak' ? 0 : isCommon ? 1 : STRONG;
}
