/** A debugging information entry. Its attributes and children are read when they are first asked for. */

import type { AddressRange } from '../image';
import { MalformedError } from '../reader';
import type { Abbreviation } from './abbreviations';
import { At, Tag } from './constants';
import { Form, type FormValue, readForm, skipForm } from './forms';
import { readLocationList, readRangeList } from './lists';
import type { Unit } from './unit';

/** Entries that refer to one another in a circle, or nest without end, are cut off here. */
const LONGEST_CHAIN = 16;
const DEEPEST_NESTING = 200;

const NAMING_SCOPES: readonly number[] = [Tag.namespace, Tag.class_type, Tag.structure_type, Tag.union_type];

interface Attribute {
  readonly form: number;
  readonly value: FormValue;
}

export class Entry {
  readonly tag: number;
  private readonly depth: number;
  private knownAttributes: Map<number, Attribute> | undefined;
  private knownChildren: Entry[] | undefined;
  private knownDescribedRanges: AddressRange[] | undefined;
  private knownRanges: AddressRange[] | undefined;

  constructor(
    readonly unit: Unit,
    /** In its unit's section. */
    readonly offset: number,
    private readonly abbreviation: Abbreviation,
    private readonly attributesAt: number,
    readonly parent: Entry | undefined,
  ) {
    this.tag = abbreviation.tag;
    this.depth = parent ? parent.depth + 1 : 0;
    if (this.depth > DEEPEST_NESTING) throw new MalformedError(`.debug_info nests more than ${DEEPEST_NESTING} deep`);
  }

  get children(): readonly Entry[] {
    this.knownChildren ??= this.abbreviation.hasChildren ? this.readChildren() : [];
    return this.knownChildren;
  }

  /** The declaration or abstract instance that this entry completes, or the type that it stands in for. */
  get origin(): Entry | undefined {
    return (
      this.ownReference(At.abstract_origin) ?? this.ownReference(At.specification) ?? this.ownReference(At.signature)
    );
  }

  /** The entry that this one's name belongs to: the end of its chain of origins. */
  get declaration(): Entry {
    return this.chain().at(-1) as Entry;
  }

  get name(): string | undefined {
    return this.string(At.name);
  }

  /** With the namespaces and classes around it, as in `geometry::Shape::area`. */
  get qualifiedName(): string | undefined {
    const { name, declaration } = this;
    return name && declaration.qualifier() + name;
  }

  /** `levels` counts the scopes that have been passed, which damage may have put in a circle. */
  private qualifier(levels = 0): string {
    if (!this.parent) return '';
    if (levels > DEEPEST_NESTING) throw new MalformedError(`.debug_info nests more than ${DEEPEST_NESTING} deep`);
    const { parent } = this;
    // A class may be defined outside the scope that declares it, as in a type unit.
    const outer = (): string => parent.declaration.qualifier(levels + 1);
    const isScoped =
      NAMING_SCOPES.includes(parent.tag) || (parent.tag === Tag.enumeration_type && parent.has(At.enum_class));
    if (!isScoped) return parent.tag === Tag.enumeration_type ? outer() : '';
    const name = parent.name ?? (parent.tag === Tag.namespace ? '(anonymous namespace)' : undefined);
    return name ? `${outer()}${name}::` : outer();
  }

  /** Whether the entry itself has the attribute. The readers below also look in its origins. */
  has(name: number): boolean {
    return this.abbreviation.attributes.some((attribute) => attribute.name === name);
  }

  value(name: number): number | bigint | string | Uint8Array | undefined {
    const holder = this.holderOf(name);
    const value = holder?.attributes.get(name)?.value;
    return holder && value !== undefined ? holder.unit.resolve(value) : undefined;
  }

  number(name: number): number | undefined {
    const value = this.value(name);
    return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
  }

  /** Whether an attribute is a number, and not an expression or a reference that gives one. */
  isConstant(name: number): boolean {
    const { form = 0, value } = this.attributes.get(name) ?? {};
    return (typeof value === 'number' || typeof value === 'bigint') && (form < Form.refAddr || form > Form.secOffset);
  }

  /** A plain number. Unlike `number`, it never depends on another attribute. */
  sectionOffset(name: number): number | undefined {
    const value = this.attributes.get(name)?.value;
    return typeof value === 'number' ? value : undefined;
  }

  string(name: number): string | undefined {
    const value = this.value(name);
    return typeof value === 'string' ? value : undefined;
  }

  reference(name: number): Entry | undefined {
    return this.holderOf(name)?.ownReference(name);
  }

  /** The expression that an attribute such as `DW_AT_location` has for the instruction at `pc`. */
  expression(name: number, pc: number): { bytes: Uint8Array; unit: Unit } | undefined {
    const holder = this.holderOf(name);
    const attribute = holder?.attributes.get(name);
    if (!holder || !attribute) return undefined;
    const { unit } = holder;
    const { form, value } = attribute;
    const bytes =
      value instanceof Uint8Array ? value : readLocationList(unit, Number(value), form === Form.loclistx, pc);
    return bytes && { bytes, unit };
  }

  /** The code that it covers. A function that the linker discarded has none. */
  get ranges(): readonly AddressRange[] {
    if (this.tag !== Tag.subprogram) return this.describedRanges;
    this.knownRanges ??= this.unit.info.discards.rangesOf(this);
    return this.knownRanges;
  }

  /** As the attributes give them, whether or not the code is in the program. */
  get describedRanges(): readonly AddressRange[] {
    this.knownDescribedRanges ??= this.readRanges().filter(({ address, end }) => address < end);
    return this.knownDescribedRanges;
  }

  covers(pc: number): boolean {
    return this.ranges.some(({ address, end }) => pc >= address && pc < end);
  }

  private readRanges(): AddressRange[] {
    if (!this.has(At.ranges) && !this.has(At.high_pc)) return [];
    const list = this.attributes.get(At.ranges);
    if (list) return readRangeList(this.unit, Number(list.value), list.form === Form.rnglistx);
    const address = this.number(At.low_pc) ?? 0;
    const { form, value } = this.attributes.get(At.high_pc) as Attribute;
    const isAddress = form === Form.addr || typeof value === 'object';
    return [{ address, end: (this.number(At.high_pc) ?? 0) + (isAddress ? 0 : address) }];
  }

  private chain(): Entry[] {
    const chain: Entry[] = [this];
    for (let next = this.origin; next && chain.length < LONGEST_CHAIN; next = next.origin) chain.push(next);
    return chain;
  }

  private holderOf(name: number): Entry | undefined {
    return this.has(name) ? this : this.parent && this.chain().find((entry) => entry.has(name));
  }

  private ownReference(name: number): Entry | undefined {
    const attribute = this.has(name) ? this.attributes.get(name) : undefined;
    if (!attribute) return undefined;
    const { form, value } = attribute;
    if (form === Form.refSig8) return this.unit.info.typeWithSignature(BigInt(value as number | bigint));
    if (form === Form.refAddr) return this.unit.info.entryAt(Number(value));
    return form >= Form.ref1 && form <= Form.refUdata ? this.unit.entryAt(this.unit.offset + Number(value)) : undefined;
  }

  private get attributes(): Map<number, Attribute> {
    if (this.knownAttributes) return this.knownAttributes;
    const reader = this.unit.readerAt(this.attributesAt);
    const attributes = new Map<number, Attribute>();
    for (const { name, form, constant } of this.abbreviation.attributes) {
      attributes.set(name, {
        form,
        value: constant ?? readForm(reader, form, this.unit.format, this.unit.info.sections),
      });
    }
    this.knownAttributes = attributes;
    return attributes;
  }

  private readChildren(): Entry[] {
    const { unit } = this;
    const reader = unit.readerAt(this.attributesAt);
    /** Returns whether it also got past the entry's children, by way of `DW_AT_sibling`. */
    const skipAttributes = ({ attributes }: Abbreviation, followsSibling: boolean): boolean => {
      let sibling = 0;
      for (const { name, form } of attributes) {
        if (name === At.sibling && form === Form.ref4) sibling = unit.offset + reader.u32();
        else skipForm(reader, form, unit.format);
      }
      if (!followsSibling || sibling <= reader.position) return false;
      reader.position = sibling;
      return true;
    };
    skipAttributes(this.abbreviation, false);
    const children: Entry[] = [];
    for (let depth = 1; depth > 0 && !reader.isAtEnd; ) {
      const offset = reader.position;
      const abbreviation = unit.abbreviations.numbered(reader.uleb());
      if (abbreviation && depth === 1) children.push(new Entry(unit, offset, abbreviation, reader.position, this));
      if (!abbreviation) depth--;
      else if (!skipAttributes(abbreviation, true) && abbreviation.hasChildren) depth++;
    }
    return children;
  }
}
