/** A program's symbols, by name and by the code that they cover. */

import { lastAtOrBelow } from '../support/search';
import { demangle } from './demangle';
import { HOSTING_PREFIX } from './hosting';

export interface FirmwareSymbol {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** A label is in code but has no type, as is usual in assembly. */
  readonly kind: 'function' | 'label' | 'data';
  readonly isGlobal: boolean;
  /** It lies in no section, as a constant from `.equ` does. */
  readonly isAbsolute: boolean;
  /** Its `address` is an offset from the thread pointer. */
  readonly isThreadLocal?: boolean;
  /** Its own address, if it lies outside its section. */
  readonly sectionEnd: number;
  /** For a local symbol, the source that it is from. */
  readonly file?: string;
}

export interface FirmwareFunction {
  /** As in the symbol table. `locate` gives it demangled. */
  readonly name: string;
  readonly address: number;
  readonly end: number;
  /** Its symbol has a size, so it is a function for certain and not just a label. */
  readonly isSized: boolean;
}

export class SymbolTable {
  /** Those that have an address. */
  readonly all: readonly FirmwareSymbol[];
  readonly threadLocals: readonly FirmwareSymbol[];
  private objects: FirmwareSymbol[] | undefined;
  private knownAtZero: FirmwareSymbol[] | undefined;
  private sorted: FirmwareFunction[] | undefined;

  constructor(symbols: readonly FirmwareSymbol[]) {
    this.all = symbols.filter(({ isThreadLocal }) => !isThreadLocal);
    this.threadLocals = symbols.filter(({ isThreadLocal }) => isThreadLocal);
  }

  /** A global symbol is preferred to a local one. */
  named(name: string): FirmwareSymbol | undefined {
    return namedAmong(this.all, name);
  }

  threadLocalNamed(name: string): FirmwareSymbol | undefined {
    return namedAmong(this.threadLocals, name);
  }

  /**
   * The name of exactly this address outside the program, as a linker script gives one to a function in ROM. Address 0
   * has none, since many a constant is 0. Of several, the linker's own bounds and sizes come last.
   */
  outsideNameOf(address: number): string | undefined {
    const found = this.all.filter(
      (symbol) =>
        symbol.address === address && symbol.sectionEnd === address && (symbol.isGlobal || symbol.kind === 'function'),
    );
    const best =
      found.find(({ kind }) => kind === 'function') ?? found.find(({ name }) => !name.startsWith('_')) ?? found.at(0);
    return best && address !== 0 && !best.name.startsWith(HOSTING_PREFIX) ? demangle(best.name) : undefined;
  }

  /** Those of the code or data at address 0. */
  get atZero(): readonly FirmwareSymbol[] {
    this.knownAtZero ??= this.all.filter(({ address, isAbsolute }) => address === 0 && !isAbsolute);
    return this.knownAtZero;
  }

  /** By address. Code that no function with a size covers belongs to the label before it. */
  get functions(): readonly FirmwareFunction[] {
    this.sorted ??= findFunctions(this.all);
    return this.sorted;
  }

  /** The variable or function that holds an address, as `name` or `name+4`. */
  describe(address: number): string | undefined {
    this.objects ??= this.all
      .filter(({ kind, size }) => kind === 'data' && size > 0)
      .sort((a, b) => a.address - b.address);
    const object = this.objects[lastAtOrBelow(this.objects, address)] as FirmwareSymbol | undefined;
    const found = object && address < object.address + object.size ? object : this.functionAt(address);
    return found && demangle(found.name) + (address === found.address ? '' : `+${address - found.address}`);
  }

  functionAt(address: number): FirmwareFunction | undefined {
    const index = lastAtOrBelow(this.functions, address);
    return index >= 0 && address < this.functions[index].end ? this.functions[index] : undefined;
  }
}

/**
 * Whether a compiler may have made `symbol` from a name in the source: as it is, as in `count.0`, `main.count` or
 * `step.constprop.0`, or mangled where the debug information has no linkage name.
 */
export function isSymbolFor(symbol: string, name: string): boolean {
  if (symbol === name || symbol.startsWith(`${name}.`) || symbol.split('.')[1] === name) return true;
  const plain = name.replace(/<.*/, '');
  return symbol.startsWith('_Z') && symbol.includes(`${plain.length}${plain}`);
}

function namedAmong(symbols: readonly FirmwareSymbol[], name: string): FirmwareSymbol | undefined {
  const found = symbols.filter((symbol) => symbol.name === name);
  return found.find(({ isGlobal }) => isGlobal) ?? found.at(0);
}

function findFunctions(symbols: readonly FirmwareSymbol[]): FirmwareFunction[] {
  const rank = ({ kind, size, isGlobal }: FirmwareSymbol): number =>
    4 * Number(size > 0) + 2 * Number(kind === 'function') + Number(isGlobal);
  const candidates = symbols
    .filter(({ kind }) => kind !== 'data')
    .sort((a, b) => a.address - b.address || rank(b) - rank(a));
  const functions: FirmwareFunction[] = [];
  let coveredUpTo = 0;
  for (const { name, address, size, kind, sectionEnd } of candidates) {
    if (functions.at(-1)?.address === address || (kind === 'label' && address < coveredUpTo)) continue;
    functions.push({ name, address, end: size > 0 ? address + size : sectionEnd, isSized: size > 0 });
    coveredUpTo = Math.max(coveredUpTo, address + size);
  }
  return functions.map((each, index) => ({
    ...each,
    end: Math.min(each.end, functions[index + 1]?.address ?? Infinity),
  }));
}
