/** Finds the addresses at which a breakpoint on a line or on a function stops. */

import { demangle } from '../firmware/demangle';
import { At, Tag } from '../firmware/dwarf/constants';
import type { Entry } from '../firmware/dwarf/entry';
import { allFunctions, entryAddress, goesBy, isFunction } from '../firmware/dwarf/functions';
import type { LineRow } from '../firmware/dwarf/line-program';
import type { Firmware } from '../firmware/firmware';
import type { FirmwareSymbol } from '../firmware/symbols';
import { baseName } from '../support/file-name';
import { normalisePath, pathKey } from '../support/paths';
import type { Sources } from './sources';

export interface LinePlacement {
  /** The line asked for, or the next that has code. */
  readonly line: number;
  readonly addresses: readonly number[];
}

export function statementsIn(program: Firmware, sources: Sources, path: string): LineRow[] {
  return spellingsOf(program, sources, path).flatMap((file) => program.lines.statementsOf(file));
}

/** The names that the debug information has for the file that the editor knows as `path`. */
export function spellingsOf(program: Firmware, sources: Sources, path: string): string[] {
  const nameOf = (file: string): string => baseName(file).normalize('NFC').toLowerCase();
  const name = nameOf(path);
  const sameName = program.lines.files.filter((file) => nameOf(file) === name);
  let files = sameName.filter((file) => pathKey(sources.find(file) ?? file) === pathKey(path));
  if (files.length === 0) {
    // Of the files that are not known to be somewhere else, take those whose folders agree the furthest.
    const unplaced = sameName.filter((file) => !sources.isElsewhere(file, path));
    const best = Math.max(...unplaced.map((file) => sharedEnd(file, path)));
    files = unplaced.filter((file) => sharedEnd(file, path) === best);
  }
  return files;
}

/** A line stops once in each function and each inlined call that holds code of it, at its first instruction there. */
export function placeOnLine(
  program: Firmware,
  statements: readonly LineRow[],
  wanted: number,
): LinePlacement | undefined {
  const line = statements.reduce((next, row) => (row.line >= wanted ? Math.min(next, row.line) : next), Infinity);
  if (line === Infinity) return undefined;
  const firsts = new Map<unknown, number>();
  for (const { address } of statements.filter((row) => row.line === line)) {
    const within = program.debugInfo.scopesAt(address).findLast(isFunction) ?? program.symbols.functionAt(address);
    firsts.set(within, Math.min(address, firsts.get(within) ?? address));
  }
  const addresses = [...firsts.values()].map((address) => afterPrologue(program, address));
  const [first] = firsts.values();
  return { line: addresses[0] === first ? line : (program.lines.shownAt(addresses[0])?.line ?? line), addresses };
}

/** A function's own code and its inlined copies. */
export function placeOnFunction(program: Firmware, name: string): number[] {
  const own = symbolsNamed(program, name).map(({ address }) => afterPrologue(program, address));
  const described = entriesNamed(program, name).map((entry) =>
    entry.tag === Tag.subprogram ? afterPrologue(program, entryAddress(entry)) : entryAddress(entry),
  );
  return [...new Set([...own, ...described])];
}

/** The functions and labels. */
export function symbolsNamed({ symbols }: Firmware, name: string): FirmwareSymbol[] {
  const plain = /(\w+)[^\w(]*(\(.*)?$/.exec(name)?.[1] ?? name;
  return symbols.all.filter(
    (symbol) =>
      symbol.kind !== 'data' &&
      (symbol.name === name || (symbol.name.includes(plain) && goesBy(demangle(symbol.name), name))),
  );
}

/** The functions and inlined calls. */
export function entriesNamed(program: Firmware, name: string): Entry[] {
  return allFunctions(program).filter((entry) => program.tolerate(() => goesBy(entry.qualifiedName ?? '', name)));
}

/** Where a compiled function that starts at `address` has its arguments in place. Any other address is kept. */
export function afterPrologue({ debugInfo, lines, tolerate }: Firmware, address: number): number {
  const entry = debugInfo.scopesAt(address).at(0);
  // An assembler describes its functions too, but gives them no frame base and no prologue.
  if (!entry?.has(At.frame_base) || tolerate(() => entryAddress(entry)) !== address) return address;
  const rows = lines.rowsIn(entry.ranges[0]);
  return (
    (rows.find(({ endsPrologue }) => endsPrologue) ?? rows.filter(({ isStatement }) => isStatement).at(1))?.address ??
    address
  );
}

function sharedEnd(a: string, b: string): number {
  const [first, second] = [a, b].map((path) => normalisePath(path).toLowerCase().split('/').reverse());
  const differs = first.findIndex((part, index) => part !== second[index]);
  return differs < 0 ? first.length : differs;
}
