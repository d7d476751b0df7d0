/** Looks up the functions and files that a region names, and says what is nearest when there is none or several. */

import { resolve } from 'node:path';
import { entriesNamed, spellingsOf, symbolsNamed } from '../../debug/code-places';
import type { Sources } from '../../debug/sources';
import { demangle } from '../../firmware/demangle';
import { Tag } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import { allFunctions, definitionOf, entryAddress, type SourceLine } from '../../firmware/dwarf/functions';
import type { Firmware } from '../../firmware/firmware';
import { InputError } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { nearestNames } from '../../support/nearest';
import { isAbsolutePath, normalisePath, pathKey } from '../../support/paths';
import type { NamePlace } from './where';

/** One function of the source, with every copy that the compiler made of it. */
export interface FoundFunction {
  readonly program: Firmware;
  readonly place: SourceLine | undefined;
  readonly addresses: Set<number>;
  readonly inlined: Entry[];
}

export interface FoundFile {
  readonly program: Firmware;
  readonly files: readonly string[];
}

const MOST_LISTED = 8;
/** As in `parse.constprop.0`. */
const CLONE = /(\.(constprop|isra|part|cold|lto_priv|llvm|specialized)(\.\d+)?)+$/;

/** Where a function that starts at `address` is written. */
export function placeOfFunction(program: Firmware, address: number): SourceLine | undefined {
  const entry = program.debugInfo.scopesAt(address).at(0);
  const isIt = entry && program.tolerate(() => entryAddress(entry)) === address;
  const { file, line } = (isIt ? definitionOf(program, entry) : undefined) ?? program.lines.at(address) ?? {};
  return file === undefined || line === undefined ? undefined : { file, line };
}

export class Names {
  constructor(
    private readonly programs: readonly Firmware[],
    private readonly sources: Sources,
  ) {}

  get allFunctions(): string[] {
    return this.programs.flatMap((program) => [
      ...program.symbols.all.filter(({ kind }) => kind !== 'data').map(({ name }) => demangle(name).replace(CLONE, '')),
      ...allFunctions(program).flatMap((entry) => program.tolerate(() => entry.qualifiedName) ?? []),
    ]);
  }

  has(name: string): boolean {
    return this.programs.some((program) => functionsNamed(program, name).length > 0);
  }

  function({ name, file }: NamePlace): FoundFunction {
    const named = this.programs.flatMap((program) => functionsNamed(program, name));
    if (named.length === 0) throw this.noFunction(name);
    const files = file === undefined ? undefined : this.file(file).files;
    const found = named.filter(({ place }) => !files || (place && files.includes(place.file)));
    if (found.length === 1) return found[0];
    const choices = listed(spell(name, found.length > 0 ? found : named));
    if (found.length === 0) throw new InputError(`"${name}" is not in ${file}. There is ${choices}.`);
    throw new InputError(`"${name}" is ambiguous. Choose one of ${choices}.`);
  }

  /** By its path, or by as much of the end of that as tells it apart. */
  file(path: string): FoundFile {
    const byEnd = (program: Firmware): string[] =>
      isAbsolutePath(path) ? [] : program.lines.files.filter((file) => endsIn(file, path));
    const byPath = (program: Firmware): string[] =>
      spellingsOf(program, this.sources, isAbsolutePath(path) ? path : resolve(path));
    for (const find of [byEnd, byPath]) {
      const program = this.programs.find((each) => find(each).length > 0);
      if (!program) continue;
      const files = find(program);
      const paths = files.map((file) => this.sources.find(file) ?? file);
      const distinct = new Map(paths.map((each) => [pathKey(each), normalisePath(each)]));
      if (distinct.size === 1) return { program, files };
      throw new InputError(`"${path}" is ambiguous. Choose one of ${listed([...distinct.values()])}.`);
    }
    const all = this.programs.flatMap(({ lines }) => lines.files);
    if (all.length === 0)
      throw new InputError(`the program has no line information. ${this.programs[0].adviceOnLines}`);
    const nearest = nearestNames(baseName(path), all.map(baseName));
    const others = all.filter((file) => baseName(file) === baseName(path));
    throw new InputError(
      `the program has no file "${path}". Nearest: ${listed(others.length > 0 ? others : nearest)}.`,
    );
  }

  private noFunction(name: string): InputError {
    const all = this.allFunctions;
    if (all.length === 0)
      return new InputError(`the program has no symbols, so "${name}" cannot be found; give FROM..TO as addresses`);
    const isData = this.programs.some(({ symbols }) => symbols.named(name));
    const problem = isData ? `"${name}" is data, not code` : `there is no function or label "${name}"`;
    return new InputError(`${problem}. Nearest: ${listed(nearestNames(name, all))}.`);
  }
}

/** The end is put behind the file's own folders, since those decide whether case counts. */
export function endsIn(file: string, end: string): boolean {
  const parts = normalisePath(end).split('/');
  const folders = normalisePath(file).split('/').slice(0, -parts.length);
  // Only with backslashes does a network path keep its first two.
  return pathKey([...folders, ...parts].join('\\')) === pathKey(file);
}

/** Copies count as one function if they are written on one line. */
function functionsNamed(program: Firmware, name: string): FoundFunction[] {
  const found = new Map<string, FoundFunction>();
  const groupOf = (place: SourceLine | undefined, otherwise: string): FoundFunction => {
    const key = place ? `${place.line}:${pathKey(place.file)}` : otherwise;
    const group = found.get(key) ?? { program, place, addresses: new Set(), inlined: [] };
    found.set(key, group);
    return group;
  };
  const addOwn = (address: number, otherwise: string): void =>
    void groupOf(placeOfFunction(program, address), otherwise).addresses.add(address);

  const symbols = symbolsNamed(program, name);
  const exact = symbols.filter((symbol) => demangle(symbol.name) === name);
  for (const { address } of exact.length > 0 ? exact : symbols) addOwn(address, hex(address));
  for (const symbol of program.symbols.all) {
    const isClone = symbol.kind === 'function' && symbol.name !== name && symbol.name.replace(CLONE, '') === name;
    if (isClone) addOwn(symbol.address, found.keys().next().value ?? name);
  }
  const entries = entriesNamed(program, name.replace(/\(.*/s, ''));
  const isExact = (entry: Entry): boolean => entry.qualifiedName === name;
  const isKnownExactly = exact.length > 0 || entries.some(isExact);
  for (const entry of entries) {
    const place = definitionOf(program, entry);
    const isCopy = place !== undefined && found.has(`${place.line}:${pathKey(place.file)}`);
    if (!isCopy && (name.includes('(') || (isKnownExactly && !isExact(entry)))) continue;
    if (entry.tag === Tag.subprogram) addOwn(entryAddress(entry), hex(entryAddress(entry)));
    else groupOf(place, found.keys().next().value ?? name).inlined.push(entry);
  }
  return [...found.values()];
}

/** For each function, the shortest text that means it alone. */
function spell(name: string, functions: readonly FoundFunction[]): string[] {
  const ways = functions.map(({ program, place, addresses: [address] }) => {
    const symbol = address === undefined ? undefined : program.symbols.functionAt(address);
    return [
      symbol && demangle(symbol.name).replace(CLONE, ''),
      place && `${baseName(place.file)}:${name}`,
      place && `${place.file}:${name}`,
      address === undefined ? undefined : hex(address),
    ];
  });
  const isUnique = (way: string | undefined, kind: number): boolean =>
    way !== undefined && (way !== name || ways.length === 1) && ways.filter((each) => each[kind] === way).length === 1;
  return ways.map((own) => own.findLast((way, kind) => kind < 2 && isUnique(way, kind)) ?? own.find(isUnique) ?? name);
}

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '';
  return (
    names
      .slice(0, MOST_LISTED)
      .map((name) => `"${name}"`)
      .join(', ') + more
  );
}
