/** The symbols of one source file: labels, numeric labels, and names for values. */

import type { Expression } from './expression';
import { Fault, quoted } from './problems';
import type { Position } from './section';
import { type Line, spanOf, type Token } from './source/tokens';

export class AssemblySymbol {
  binding: 'local' | 'global' | 'weak' = 'local';
  type: 'function' | 'object' | 'tls' | undefined = undefined;
  size: Expression | undefined = undefined;
  /** For a label that has no type, but that the linker takes for a function. */
  functionSize: number | undefined = undefined;
  /** A label has a position, and any other defined symbol a value. */
  position: Position | undefined = undefined;
  value: Expression | undefined = undefined;
  /** The expression of an `.eqv`, which is read again at each use. */
  formula: Line | undefined = undefined;
  isRedefinable = false;
  /** It is from `.comm`, so files that each declare it share one. */
  isCommon = false;
  /** A `.weakref` stands for it, so it is weak unless its own name is used too. */
  hasWeakAlias = false;
  definedAt: Token | undefined = undefined;
  firstUse: Token | undefined = undefined;
  /** The definition in another file, or from the linker, that it stands for. */
  linked: AssemblySymbol | undefined = undefined;

  constructor(readonly name: string) {}

  get isDefined(): boolean {
    return this.position !== undefined || this.value !== undefined;
  }

  /** A numeric label, or one of a compiler's own. These stay in their file and out of the symbol table. */
  get isTemporary(): boolean {
    return /^(\.L|\d)/.test(this.name);
  }
}

/** A symbol with no name. */
export function labelAt(position: Position): AssemblySymbol {
  const label = new AssemblySymbol('.L');
  label.position = position;
  return label;
}

export class Symbols {
  readonly byName = new Map<string, AssemblySymbol>();
  /** For each numeric label, its last definition, and the next if something already refers to that. */
  private readonly behind = new Map<number, AssemblySymbol>();
  private readonly ahead = new Map<number, AssemblySymbol>();

  named(name: string): AssemblySymbol {
    let symbol = this.byName.get(name);
    if (!symbol) {
      symbol = new AssemblySymbol(name);
      this.byName.set(name, symbol);
    }
    return symbol;
  }

  /** `1b` or `1f`. */
  numeric(token: Token): AssemblySymbol {
    const number = Number(token.text.slice(0, -1));
    if (token.text.endsWith('b')) {
      const symbol = this.behind.get(number);
      if (!symbol) throw new Fault(`there is no label "${number}:" before this`, spanOf(token));
      return symbol;
    }
    const symbol = this.ahead.get(number) ?? new AssemblySymbol(String(number));
    this.ahead.set(number, symbol);
    return symbol;
  }

  defineNumeric(token: Token): AssemblySymbol {
    const number = Number(token.text);
    const symbol = this.ahead.get(number) ?? new AssemblySymbol(String(number));
    this.ahead.delete(number);
    this.behind.set(number, symbol);
    symbol.definedAt = token;
    return symbol;
  }

  /** The symbol to fill in. A redefinition gets a new one, so that earlier uses keep the earlier value. */
  define(name: string, token: Token, isRedefinable = false): AssemblySymbol {
    let symbol = this.named(name);
    if (symbol.isDefined) {
      if (!symbol.isRedefinable) {
        const notes = symbol.definedAt ? [{ span: spanOf(symbol.definedAt), message: 'it is first defined here' }] : [];
        throw new Fault(`${quoted(name)} is already defined`, spanOf(token), { notes });
      }
      const { binding, type } = symbol;
      symbol = Object.assign(new AssemblySymbol(name), { binding, type });
      this.byName.set(name, symbol);
    }
    symbol.isRedefinable = isRedefinable;
    symbol.definedAt = token;
    return symbol;
  }
}
