/**
 * Tells what the linker kept from what it discarded. Debug information still describes discarded code and data, at
 * address 0 or at a tombstone such as -1. Where a program also has code at 0, the symbols decide what is really there.
 */

import { wrapAddress } from '../../support/address';
import { once } from '../../support/once';
import { type AddressRange, holds } from '../image';
import { Reader } from '../reader';
import { isSymbolFor, type SymbolTable } from '../symbols';
import { ASSEMBLY_LANGUAGE, At, Op, Tag } from './constants';
import type { DebugInfo } from './debug-info';
import type { Entry } from './entry';
import type { LineRow } from './line-program';
import type { Unit } from './unit';

/** A sequence of a line program that starts at address 0. */
export interface Claim {
  readonly unit: Unit | undefined;
  readonly rows: readonly LineRow[];
  /** The same program has no other sequence at 0, not even an empty one. */
  readonly isAlone: boolean;
}

/** The usual gap between two sections of code is smaller than this. */
const PADDING = 4;

export class Discards {
  /** The functions that are described as starting at 0. */
  private readonly claimants = once(() =>
    this.info.units.flatMap((unit) => this.info.describedFunctionsIn(unit).filter((entry) => endOfClaim(entry) > 0)),
  );
  /** The one of them that is there. */
  private readonly owner = once(() => this.findOwner());

  constructor(
    private readonly info: DebugInfo,
    private readonly symbols: () => SymbolTable,
  ) {}

  /** The code that is left of a function. GNU as describes one with the size that it had before linker relaxation. */
  rangesOf(entry: Entry): AddressRange[] {
    return entry.describedRanges
      .filter(({ address }) => holds(this.info.code, address) && (address !== 0 || entry === this.owner()))
      .map(({ address, end }) => {
        const symbol = entry.unit.root.number(At.language) === ASSEMBLY_LANGUAGE && this.symbols().functionAt(address);
        const isOwn = symbol && symbol.address === address && symbol.isSized;
        return { address, end: isOwn ? Math.min(end, symbol.end) : end };
      });
  }

  keepsVariable(entry: Entry): boolean {
    const address = fixedAddressOf(entry);
    if (address === undefined) return true;
    const bits = 8 * entry.unit.format.addressSize;
    const isTombstone = address === wrapAddress(-1, bits) || address === wrapAddress(-2, bits);
    return address === 0 ? this.isNamedAtZero(entry) : !isTombstone;
  }

  /**
   * Of the call frame descriptions that start at 0, the one that belongs there. They have no names, so if two functions
   * have the same length there is none, and the code itself is read.
   */
  frameAtZero<Description extends AddressRange>(claims: readonly Description[]): Description | undefined {
    const present = claims.length > 0 ? this.symbols().functionAt(0) : undefined;
    if (!present) return undefined;
    const slack = present.isSized ? 1 : PADDING;
    const fits = (end: number): boolean => end <= present.end && present.end - end < slack;
    const fitting = claims.filter(({ end }) => fits(end));
    const hasRival = this.claimants().some((entry) => entry !== this.owner() && fits(endOfClaim(entry)));
    return fitting.length === 1 && !hasRival ? fitting[0] : undefined;
  }

  /** Of the sequences that start at 0 and overlap none that starts elsewhere, the one that belongs there. */
  sequenceAtZero(claims: readonly Claim[]): Claim | undefined {
    const owner = this.owner();
    const endOf = ({ rows }: Claim): number => rows[rows.length - 1].address;
    const possible = claims.filter((claim) => endOf(claim) > 0 && !this.cutsFunction(endOf(claim)));
    const misfit = (claim: Claim): number => this.gapAfter(endOf(claim));
    if (owner) {
      // A sequence starts on the line that opens its function. An assembler does not say which that is.
      const line = owner.number(At.decl_line);
      const distance = ({ rows: [first] }: Claim): number =>
        line === undefined ? 0 : first.line >= line ? first.line - line : Number.MAX_SAFE_INTEGER;
      return possible
        .filter(({ unit }) => unit === owner.unit)
        .sort((a, b) => distance(a) - distance(b) || misfit(a) - misfit(b))
        .at(0);
    }
    if (!this.symbols().functionAt(0) && this.symbols().describe(0) !== undefined) return undefined;
    // A compiler describes each function that it gives lines to, so only assembly is left.
    const isLikely = (claim: Claim): boolean => {
      const { unit } = claim;
      const discarded = unit ? this.namesAtZeroIn(unit).filter((entry) => !this.isNamedAtZero(entry)) : [];
      if (discarded.length === 0) return true;
      const isTaken = claim.isAlone || discarded.some((entry) => endOfClaim(entry) === endOf(claim));
      return unit?.root.number(At.language) === ASSEMBLY_LANGUAGE && !isTaken;
    };
    const isNamed = ({ unit }: Claim): number =>
      Number(unit !== undefined && this.namesAtZeroIn(unit).some((entry) => this.isNamedAtZero(entry)));
    return possible
      .filter(isLikely)
      .sort((a, b) => isNamed(b) - isNamed(a) || misfit(a) - misfit(b) || endOf(b) - endOf(a))
      .at(0);
  }

  private findOwner(): Entry | undefined {
    const present = this.symbols().functionAt(0);
    const possible = this.claimants().filter((entry) => !this.cutsFunction(endOfClaim(entry)));
    const misfit = (entry: Entry): number => Math.abs((present?.end ?? 0) - endOfClaim(entry));
    if (present) {
      // A weak function and the one that replaces it have the same name, as may the static functions of two files.
      const named = this.claimants().filter((entry) => this.isNamedAtZero(entry));
      const best = named.sort((a, b) => misfit(a) - misfit(b)).at(0);
      const isCompiled = best?.has(At.frame_base);
      return best && (!isCompiled || (present.isSized && misfit(best) === 0)) ? best : undefined;
    }
    // With its symbol stripped, a function is known only by ending where the next one starts.
    if (this.symbols().describe(0) !== undefined) return undefined;
    const next = this.info.units
      .flatMap((unit) => this.info.describedFunctionsIn(unit))
      .flatMap(({ describedRanges }) => describedRanges)
      .reduce((least, { address }) => (address > 0 ? Math.min(least, address) : least), this.info.code[0].end);
    return possible.find((entry) => next >= endOfClaim(entry) && next - endOfClaim(entry) < PADDING);
  }

  /** The functions, and the labels of assembly, that a unit describes as being at 0. */
  private namesAtZeroIn(unit: Unit): Entry[] {
    const isLabel = (entry: Entry): boolean => entry.tag === Tag.label && entry.number(At.low_pc) === 0;
    const functions = this.info.describedFunctionsIn(unit).filter((entry) => endOfClaim(entry) > 0);
    return [...functions, ...unit.root.children.filter(isLabel)];
  }

  private isNamedAtZero(entry: Entry): boolean {
    const name = entry.string(At.linkage_name) ?? entry.name ?? '';
    // Clang's assembler drops the first underscore of a label.
    const isLabel = (symbol: string): boolean => entry.tag === Tag.label && symbol === `_${name}`;
    return this.symbols().atZero.some((symbol) => isSymbolFor(symbol.name, name) || isLabel(symbol.name));
  }

  /** Whether code that ended at `end` would end in the middle of a function, or beyond all code. */
  private cutsFunction(end: number): boolean {
    const last = this.symbols().functionAt(end - 1);
    return !holds(this.info.code, end - 1) || (last?.isSized === true && end < last.end);
  }

  /** The distance from the end of some code to the next symbol. */
  private gapAfter(end: number): number {
    return (this.symbols().functionAt(end - 1)?.end ?? end) - end;
  }
}

/** The address that a variable's location starts with. Clang may go on to read a shorter form of the value from there. */
function fixedAddressOf(entry: Entry): number | undefined {
  const location = entry.has(At.location) ? entry.value(At.location) : undefined;
  if (!(location instanceof Uint8Array) || location.length === 0) return undefined;
  const reader = new Reader(location, 'a location expression');
  const code = reader.u8();
  if (code !== Op.addr && code !== Op.addrx) return undefined;
  const address =
    code === Op.addr ? reader.address(entry.unit.format.addressSize) : entry.unit.addressAt(reader.uleb());
  // With this operation next, the address is the value of a pointer.
  return location[reader.position] === Op.stack_value ? undefined : address;
}

/** The end of the range that a function is described as having at 0, or 0 if it has none. */
function endOfClaim({ describedRanges }: Entry): number {
  return describedRanges.find(({ address }) => address === 0)?.end ?? 0;
}
