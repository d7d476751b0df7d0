/** Links assembled files into a program for a board. */

import type { Board } from '../../chips/board';
import { type Dialect, HOSTING_PREFIX } from '../../firmware/hosting';
import { byteSize } from '../../support/format';
import { evaluate, UndefinedSymbol } from '../expression';
import type { Vocabulary } from '../instructions/vocabulary';
import { LIMITS } from '../limits';
import { Fault, type Problems } from '../problems';
import { addressOf, type Position, type Section } from '../section';
import { AssemblySymbol } from '../symbols';
import type { Unit } from '../unit';
import { addDebugInfo } from './debug-info';
import { gather, type OutputSection } from './layout';
import { MemoryMap } from './memory-map';
import { patchUnit } from './patch';
import { fillStretches, relax } from './relax';
import { Resolution } from './resolve';

export interface LinkOptions {
  readonly board: Board;
  readonly xlen: number;
  readonly vocabulary: Vocabulary;
  readonly dialect: Dialect;
  readonly callsServices: boolean;
  readonly hasDebugInfo: boolean;
  readonly problems: Problems;
}

export interface Program {
  readonly xlen: number;
  readonly units: readonly Unit[];
  /** Those that are loaded come first, by address. */
  readonly sections: readonly OutputSection[];
  /** Absent if there is no code. */
  readonly entry: Position | undefined;
  /** It has no start-up code, and counts on Hartbeat for its stack and its end. */
  readonly isHosted: boolean;
  /** The names that no file defines. */
  readonly missing: ReadonlySet<string>;
  /** The symbols that the linker defines. */
  readonly provided: readonly AssemblySymbol[];
}

export function link(units: readonly Unit[], options: LinkOptions): Program {
  const { board, dialect, problems } = options;
  const resolution = new Resolution(units, problems);
  const start = resolution.find('_start')?.position;
  const isHosted = !start;
  const sectionsThat = (areLoaded: boolean): Section[][] =>
    units.map(({ sections }) => sections.filter(({ flags }) => flags.isLoaded === areLoaded));

  const loaded = gather(sectionsThat(true), start?.section);
  const memory = new MemoryMap(board, dialect, loaded);
  // The second round is for sizes that depend on another section.
  const rounds = loaded.filter(({ parts }) => parts.some(({ stretches }) => stretches.length > 0)).length > 1 ? 2 : 1;
  for (let round = 0; round < rounds; round++) {
    for (const { parts } of loaded) parts.forEach(relax);
    memory.place(isHosted);
  }
  memory.checkFit(problems);
  const provided = provide(resolution, memory);
  const hosting = isHosted || options.callsServices || dialect !== 'gnu' ? memory.hosting(isHosted) : {};
  for (const [key, value] of Object.entries(hosting)) {
    if (value !== undefined) provided.push(absolute(new AssemblySymbol(HOSTING_PREFIX + key), value));
  }

  const crossings = options.hasDebugInfo && !problems.hasErrors ? units.flatMap(addDebugInfo) : [];
  const unloaded = gather(sectionsThat(false), undefined);
  for (const section of unloaded) {
    section.parts.forEach(relax);
    section.placeAt(0);
  }
  if (unloaded.reduce((sum, { size }) => sum + size, 0) > LIMITS.bytes) {
    const reason = `the sections that are not loaded take more than ${byteSize(LIMITS.bytes)}, which is the limit`;
    problems.report(new Fault(reason, unloaded[0].parts[0].span));
  }
  for (const { section, offset, target, addend } of crossings) section.known.patch(offset, target.address + addend, 4);

  const report: Problems['report'] = (error, site) =>
    problems.report(error instanceof UndefinedSymbol ? resolution.explain(error) : error, site);
  for (const unit of units) {
    for (const section of unit.sections) fillStretches(section, report);
    patchUnit(unit, options.vocabulary, memory.threadData, report);
    checkSizes(unit, problems);
  }
  return {
    xlen: options.xlen,
    units,
    sections: [...loaded, ...unloaded],
    entry: start ?? hostedEntry(units, resolution),
    isHosted,
    missing: new Set(resolution.missing.keys()),
    provided,
  };
}

/** Only a debugger needs the size of a symbol, so one that has no value is a warning. */
function checkSizes({ symbols }: Unit, problems: Problems): void {
  for (const { size } of symbols.byName.values()) {
    try {
      evaluate(size ?? 0n);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      problems.warn(`${error.message}, so this size is left out`, error.span, error.details);
    }
  }
}

function provide({ missing }: Resolution, memory: MemoryMap): AssemblySymbol[] {
  return [...missing.values()].flatMap((symbol) => {
    const value = memory.provided(symbol.name);
    return value === undefined ? [] : absolute(symbol, value);
  });
}

function absolute(symbol: AssemblySymbol, value: number): AssemblySymbol {
  symbol.value = BigInt(value);
  symbol.binding = 'global';
  return symbol;
}

/** `main`, unless the code at the top of its file is what leads to it. */
function hostedEntry(units: readonly Unit[], resolution: Resolution): Position | undefined {
  const first = units
    .flatMap(({ instructions }) => instructions.find(({ section }) => section.flags.isCode) ?? [])
    .at(0);
  const main = resolution.find('main');
  if (!main?.position?.section.flags.isCode) return first;
  const { firstUse, definedAt, position, binding } = main;
  const isUsedAbove = firstUse && firstUse.source === definedAt?.source && firstUse.start < definedAt.start;
  return first && binding === 'local' && isUsedAbove && addressOf(first) < addressOf(position) ? first : position;
}
