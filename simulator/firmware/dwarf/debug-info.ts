/** A program's `.debug_info`. Only the units' first entries are read until something asks for more. */

import type { AddressRange } from '../image';
import { MalformedError, UnsupportedError } from '../reader';
import type { SymbolTable } from '../symbols';
import { Abbreviations } from './abbreviations';
import { At, Tag } from './constants';
import { Discards } from './discarded';
import type { Entry } from './entry';
import { canonicalName } from './names';
import type { Sections } from './sections';
import { Unit } from './unit';

/** Runs `read`. If the data turns out to be damaged, it warns and gives nothing. */
export type Tolerate = <Result>(read: () => Result) => Result | undefined;

const CONTAINERS: readonly number[] = [
  Tag.namespace,
  Tag.class_type,
  Tag.structure_type,
  Tag.union_type,
  Tag.enumeration_type,
];
const CODE_SCOPES: readonly number[] = [Tag.lexical_block, Tag.inlined_subroutine];
const SPLIT = 'variables and types are in .dwo files (split DWARF), which are not read. Build without -gsplit-dwarf';

/** In bytes. A profile asks about every instruction, and a C library has a thousand units. */
const NEIGHBOURHOOD = 1024;

export class DebugInfo {
  readonly discards: Discards;
  private knownUnits: Unit[] | undefined;
  private readonly typeUnits = new Map<bigint, Unit>();
  private readonly abbreviationTables = new Map<number, Abbreviations>();
  private readonly describedByUnit = new Map<Unit, Entry[]>();
  /** The units with code in each `NEIGHBOURHOOD` that has been asked about, by its first address. */
  private readonly unitsNear = new Map<number, Unit[]>();
  private readonly functionsByUnit = new Map<Unit, Entry[]>();
  private readonly namesByUnit = new Map<Unit, Map<string, Entry[]>>();

  constructor(
    readonly sections: Sections,
    /** Where the program has code, in order of address. */
    readonly code: readonly AddressRange[],
    readonly tolerate: Tolerate,
    symbols: () => SymbolTable,
  ) {
    this.discards = new Discards(this, symbols);
  }

  /** Those of `.debug_info`, and then those of `.debug_types`. */
  get units(): readonly Unit[] {
    if (this.knownUnits) return this.knownUnits;
    const units = [...this.readUnits('.debug_info'), ...this.readUnits('.debug_types')];
    this.knownUnits = units;
    for (const unit of units) if (unit.type) this.typeUnits.set(unit.type.signature, unit);
    this.tolerate(() => {
      if (units.some(({ isSkeleton }) => isSkeleton)) throw new UnsupportedError(SPLIT);
    });
    return units;
  }

  private readUnits(name: string): Unit[] {
    const units: Unit[] = [];
    const section = this.tolerate(() => this.sections.reader(name));
    while (section && !section.isAtEnd) {
      const start = section.position;
      const unit = this.tolerate(() => new Unit(this, section));
      if (unit) units.push(unit);
      // Without a length, nothing says where the next unit starts.
      else if (section.position <= start + 4) break;
    }
    return units;
  }

  /** Units may share a table. */
  abbreviationsAt(offset: number): Abbreviations {
    const { sections, abbreviationTables } = this;
    const table =
      abbreviationTables.get(offset) ?? new Abbreviations(sections.reader('.debug_abbrev', offset), sections.allowance);
    abbreviationTables.set(offset, table);
    return table;
  }

  /** Usually one. GNU as gives a unit its size before relaxation, so that it overlaps the next. */
  unitsAt(pc: number): Unit[] {
    const start = pc - (pc % NEIGHBOURHOOD);
    const isNear = ({ address, end }: AddressRange): boolean => address < start + NEIGHBOURHOOD && end > start;
    const near =
      this.unitsNear.get(start) ?? this.units.filter(({ root }) => this.tolerate(() => root.ranges.some(isNear)));
    this.unitsNear.set(start, near);
    return near.filter(({ root }) => root.covers(pc));
  }

  entryAt(offset: number): Entry {
    const unit = this.units.find((each) => offset >= each.offset && offset < each.end);
    if (!unit) throw new MalformedError('.debug_info refers to a unit that is not there');
    return unit.entryAt(offset);
  }

  typeWithSignature(signature: bigint): Entry {
    const unit = this.typeUnits.get(signature);
    if (!unit?.type) throw new MalformedError('.debug_info refers to a type unit that is not there');
    return unit.entryAt(unit.type.offset);
  }

  /** The function at `pc`, and then the blocks and inlined calls around `pc` from the outside in. */
  scopesAt(pc: number): Entry[] {
    const candidates = this.unitsAt(pc).flatMap((unit) => this.functionsIn(unit).filter((entry) => entry.covers(pc)));
    const scopes: Entry[] = [];
    // Of two that overlap, the one that starts later is the true one.
    let scope = candidates.sort((a, b) => a.ranges[0].address - b.ranges[0].address).at(-1);
    while (scope) {
      scopes.push(scope);
      const outer = scope;
      scope = this.tolerate(() => innerScopeAt(outer, pc));
    }
    return scopes;
  }

  /** The functions of a unit that have code in the program. */
  functionsIn(unit: Unit): readonly Entry[] {
    const kept =
      this.functionsByUnit.get(unit) ??
      this.describedFunctionsIn(unit).filter((entry) => this.tolerate(() => entry.ranges.length > 0));
    this.functionsByUnit.set(unit, kept);
    return kept;
  }

  /** The functions of a unit that were compiled to code, which the linker may have discarded. */
  describedFunctionsIn(unit: Unit): readonly Entry[] {
    const known = this.describedByUnit.get(unit);
    if (known) return known;
    const found: Entry[] = [];
    const visit = (entry: Entry): void => {
      if (entry.tag === Tag.subprogram && entry.describedRanges.length > 0) found.push(entry);
      // GCC puts a lambda's code inside its class, inside the function that makes it.
      if (CONTAINERS.includes(entry.tag) || entry.tag === Tag.subprogram || entry.tag === Tag.lexical_block) {
        entry.children.forEach(visit);
      }
    };
    this.tolerate(() => unit.root.children.forEach(visit));
    this.describedByUnit.set(unit, found);
    return found;
  }

  /** What a unit declares outside functions, by the canonical form of its qualified name. */
  namesIn(unit: Unit): ReadonlyMap<string, readonly Entry[]> {
    const known = this.namesByUnit.get(unit);
    if (known) return known;
    const names = new Map<string, Entry[]>();
    const visit = (entry: Entry): void => {
      const isField = entry.tag === Tag.member && !entry.has(At.const_value) && !entry.has(At.declaration);
      const name = isField ? undefined : canonicalName(entry.qualifiedName ?? '');
      if (name) {
        this.sections.allowance.spend(name.length, '.debug_info');
        const namesakes = names.get(name) ?? [];
        namesakes.push(entry);
        names.set(name, namesakes);
      }
      if (CONTAINERS.includes(entry.tag)) entry.children.forEach(visit);
    };
    this.tolerate(() => unit.root.children.forEach(visit));
    this.namesByUnit.set(unit, names);
    return names;
  }

  /** The first entry of that name that is wanted, from `preferred` if that has one. */
  find(name: string, preferred: Unit | undefined, isWanted: (entry: Entry) => boolean): Entry | undefined {
    const canonical = canonicalName(name);
    for (const unit of preferred ? [preferred, ...this.units] : this.units) {
      const entry = this.tolerate(() => this.namesIn(unit).get(canonical)?.find(isWanted));
      if (entry) return entry;
    }
    return undefined;
  }
}

function innerScopeAt(scope: Entry, pc: number): Entry | undefined {
  for (const child of scope.children) {
    if (!CODE_SCOPES.includes(child.tag)) continue;
    // A block with no code of its own only groups what is in it.
    const found = child.covers(pc) ? child : child.ranges.length === 0 ? innerScopeAt(child, pc) : undefined;
    if (found) return found;
  }
  return undefined;
}
