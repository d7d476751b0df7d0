/** Turns the regions that were asked for, or marked in comments, into places in the code. */

import type { Sources } from '../../debug/sources';
import { entryAddress, isFunction, type SourceLine } from '../../firmware/dwarf/functions';
import type { Firmware } from '../../firmware/firmware';
import { describeAddress } from '../../machine/location';
import type { Machine } from '../../machine/machine';
import { formatPlace, InputError } from '../../support/errors';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { coursesOf, type PlottedCourse } from './course';
import { CodeGraph } from './graph';
import { type Marker, markersIn } from './markers';
import { type FoundFile, type FoundFunction, Names, placeOfFunction } from './names';
import { type Piece, piecesOfCalls, piecesOfLines } from './pieces';
import { SourceCode } from './source-code';
import { clockReadsOf, type Stretch, startsOf, stretchBetween } from './stretches';
import { type Point, parseWhere, type RegionRequest, type Where } from './where';

export interface Region extends RegionRequest {
  readonly place: SourceLine | undefined;
  /** The addresses of the functions of which each call is a pass. */
  readonly functions: readonly number[];
  /** From one point to another. */
  readonly stretches: readonly Stretch[];
  /** The copies of its lines, or of a function that was inlined. */
  readonly courses: readonly PlottedCourse[];
}

type Placement = Omit<Region, 'name' | 'where'>;
type Code = Omit<Placement, 'place'>;
type PlacedMarker = Marker & FoundFile & { readonly path: string };

const NO_CODE: Code = { functions: [], stretches: [], courses: [] };

export class Placer {
  readonly names: Names;
  private readonly codes = new Map<Firmware, SourceCode>();

  constructor(
    private readonly machine: Machine,
    private readonly sources: Sources,
  ) {
    this.names = new Names(machine.programs, sources);
  }

  place({ name, where }: RegionRequest): Region {
    try {
      return { name, where, ...this.placementOf(parseWhere(where)) };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`region "${name}": ${error.message}`) : error;
    }
  }

  /** A mistake in a comment does not keep the program from being profiled. */
  marked(warn: (message: string) => void): Region[] {
    const byName = new Map<string, PlacedMarker[]>();
    for (const marker of this.markers()) byName.set(marker.name, [...(byName.get(marker.name) ?? []), marker]);
    return [...byName].flatMap(([name, markers]) => {
      const [first] = markers;
      const at = formatPlace({ file: first.path, line: first.line });
      const missing = ['begin', 'end'].find((kind) => !markers.some((marker) => marker.kind === kind));
      if (missing) {
        warn(`${at}: "hartbeat: ${first.kind} ${name}" has no "hartbeat: ${missing} ${name}", so it is left out`);
        return [];
      }
      const begin = markers.find(({ kind }) => kind === 'begin') as PlacedMarker;
      const code = this.codeOfMarkers(markers);
      if (!hasCode(code)) warn(`${at}: region "${name}" has no code in the program`);
      const place = { file: begin.files[0], line: begin.line };
      return { name, where: `${baseName(place.file)}:${place.line}`, place, ...code };
    });
  }

  private placementOf(where: Where): Placement {
    if (where.kind === 'name') return this.ofFunction(this.names.function(where));
    if (where.kind === 'address') {
      const program = this.programAt(where.address);
      const place = placeOfFunction(program, where.address);
      return this.ofFunction({ program, place, addresses: new Set([where.address]), inlined: [] });
    }
    if (where.kind === 'lines') {
      const { first, last } = where;
      const file = this.names.file(where.file);
      const code = this.codeOfLines(file, first, last);
      if (hasCode(code)) return { place: { file: file.files[0], line: first }, ...code };
      const which =
        first === last ? `line ${first} of ${where.file} has` : `lines ${first} to ${last} of ${where.file} have`;
      const next = nextLineWithCode(file, last);
      throw new InputError(`${which} no code in the program${next ? `. The next line that has is ${next}.` : ''}`);
    }
    const [from, to] = [this.addressesOf(where.from), this.addressesOf(where.to)];
    const program = this.programAt(from[0]);
    const { file, line } = program.lines.at(from[0]) ?? {};
    const place = file === undefined || line === undefined ? undefined : { file, line };
    return { place, ...NO_CODE, stretches: [stretchBetween(this.graphOf(program), from, to)] };
  }

  private ofFunction({ program, place, addresses, inlined }: FoundFunction): Placement {
    const inside = [...addresses].find((address) => program.symbols.functionAt(address)?.address !== address);
    if (inside !== undefined) {
      throw new InputError(
        `${describeAddress(this.machine, inside)} is not the start of a function. Give an end too, as FROM..TO.`,
      );
    }
    const code = this.codeOf(program);
    const courses = coursesOf(code, piecesOfCalls(code, inlined, addresses));
    return { place, ...NO_CODE, functions: [...addresses], courses };
  }

  private addressesOf(point: Point): number[] {
    if (point.kind === 'lines') {
      const addresses = this.firstFrom(this.names.file(point.file), point.first);
      if (addresses.length > 0) return addresses;
      throw new InputError(`${point.file} has no code at or after line ${point.first}`);
    }
    if (point.kind === 'address') return [this.checked(point.address)];
    const { addresses, inlined } = this.names.function(point);
    if (point.offset === 0) return [...addresses, ...inlined.map(entryAddress)];
    if (addresses.size !== 1)
      throw new InputError(`"${point.name}" has no one address to which an offset could be added`);
    return [this.checked([...addresses][0] + point.offset)];
  }

  private checked(address: number): number {
    // Code that is linked at a virtual address is in the file, though no memory is there.
    if (!this.machine.system.bus.memoryAt(address, 2) && !this.programAt(address).codeAt(address)) {
      throw new InputError(`there is no memory at ${hex(address)} on board "${this.machine.board.name}"`);
    }
    const host = this.graphOf(this.programAt(address)).hostAt(address);
    const around = host?.nodes.find((node) => address > node.address && address < node.end);
    if (!around && address % 2 === 0) return address;
    throw new InputError(
      `${hex(address)} is in the middle of the instruction at ${hex(around?.address ?? address - 1)}`,
    );
  }

  /** Where the first line with code from `line` on starts, in each of its copies. */
  private firstFrom(file: FoundFile, line: number): number[] {
    for (let next: number | undefined = line; next !== undefined; next = nextLineWithCode(file, next)) {
      const begins = this.piecesOf(file, next, next).flatMap(startsOf);
      if (begins.length > 0) return begins;
    }
    return [];
  }

  private piecesOf({ program, files }: FoundFile, first: number, last: number): Piece[] {
    return piecesOfLines(this.codeOf(program), { files, first, last });
  }

  /** Lines that start with a read of the cycle counter, and end just before the next, are timed as the program times them. */
  private codeOfLines(file: FoundFile, first: number, last: number): Code {
    const code = this.codeOf(file.program);
    const readsAfter = (line: number): number[] => {
      const next = nextLineWithCode(file, line);
      return next === undefined ? [] : this.piecesOf(file, next, next).flatMap(clockReadsOf);
    };
    const pieces = this.piecesOf(file, first, last);
    const from = pieces.some((piece) => clockReadsOf(piece).length > 0) ? readsAfter(first - 1) : [];
    const to = from.length > 0 ? readsAfter(last) : [];
    const timed = to.length > 0 ? stretchBetween(code.graph, from, to) : undefined;
    if (timed?.isLocal) return { ...NO_CODE, stretches: [timed] };
    return { ...NO_CODE, courses: coursesOf(code, pieces) };
  }

  /** Pairs in one function enclose lines. Any others are points that a pass runs between. */
  private codeOfMarkers(markers: readonly PlacedMarker[]): Code {
    const begins = markers.filter(({ kind }) => kind === 'begin');
    const ends = markers.filter(({ kind }) => kind === 'end');
    const arePairs =
      begins.length === ends.length &&
      begins.every((begin, index) => markers[2 * index] === begin && enclose(begin, ends[index]));
    if (arePairs) {
      const parts = begins.map((begin, index) => this.codeOfLines(begin, begin.line, ends[index].line));
      const [stretches, courses] = [parts.flatMap((each) => each.stretches), parts.flatMap((each) => each.courses)];
      return { ...NO_CODE, stretches, courses };
    }
    const from = begins.flatMap((begin) => this.firstFrom(begin, begin.line));
    const to = ends.flatMap((end) => this.firstFrom(end, end.line + 1));
    return {
      ...NO_CODE,
      stretches: from.length > 0 ? [stretchBetween(this.graphOf(begins[0].program), from, to)] : [],
    };
  }

  private markers(): PlacedMarker[] {
    return this.machine.programs.flatMap((program) => {
      const spellings = new Map<string, string[]>();
      for (const file of program.lines.files) {
        const path = this.sources.find(file);
        if (path) spellings.set(path, [...(spellings.get(path) ?? []), file]);
      }
      return [...spellings].flatMap(([path, files]) =>
        markersIn(this.sources.linesOf(files[0]) ?? []).map((marker) => ({ ...marker, program, files, path })),
      );
    });
  }

  private programAt(address: number): Firmware {
    const { programs } = this.machine;
    return programs.find((program) => program.codeAt(address)) ?? programs[0];
  }

  private graphOf(program: Firmware): CodeGraph {
    return this.codeOf(program).graph;
  }

  private codeOf(program: Firmware): SourceCode {
    const { code: decoded } = this.machine.system.engine.interpreter;
    const code = this.codes.get(program) ?? new SourceCode(program, new CodeGraph(program, decoded), this.sources);
    this.codes.set(program, code);
    return code;
  }
}

function hasCode({ stretches, courses }: Code): boolean {
  return stretches.length + courses.length > 0;
}

function nextLineWithCode({ program, files }: FoundFile, after: number): number | undefined {
  const rows = files.flatMap((file) => program.lines.statementsOf(file));
  const next = rows.reduce((least, { line }) => (line > after ? Math.min(least, line) : least), Infinity);
  return next === Infinity ? undefined : next;
}

/** Whether one function holds both the first and the last statement between two markers. */
function enclose(begin: PlacedMarker, end: PlacedMarker): boolean {
  if (begin.path !== end.path || begin.line > end.line) return false;
  const { program, files } = begin;
  const rows = files
    .flatMap((file) => program.lines.statementsOf(file))
    .filter(({ line }) => line >= begin.line && line <= end.line)
    .sort((a, b) => a.line - b.line);
  const functionsOn = (line: number | undefined): unknown[] =>
    rows
      .filter((row) => row.line === line)
      .map(({ address }) => {
        const symbol = program.symbols.functionAt(address);
        return program.debugInfo.scopesAt(address).find(isFunction) ?? (symbol?.isSized ? symbol : 'labels');
      });
  const atEnd = functionsOn(rows.at(-1)?.line);
  return rows.length === 0 || functionsOn(rows[0].line).every((within) => atEnd.includes(within));
}
