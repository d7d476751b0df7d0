/** The elements of a CMSIS-SVD file, with what they derive from others filled in, and flaws that name their place. */

import { XmlElement } from '@rgrove/parse-xml';
import type { InputError } from '../../support/errors';
import { Flaw, SVD_LIMITS, type SvdSource } from './source';
import { BARE_AMPERSAND } from './xml';

/** What looking at an element counts as, in characters. */
export const ELEMENT_COST = 16;
const LONGEST_QUOTE = 60;

export class SvdElement {
  readonly children: SvdElement[];
  private knownBase: SvdElement | undefined;
  private knownText: string | undefined;
  private byTag: Map<string, SvdElement[]> | undefined;
  /** Only the root has it: the elements by their tag and their name. */
  private index: Map<string, SvdElement[]> | undefined;

  constructor(
    private readonly xml: XmlElement,
    private readonly parent: SvdElement | undefined,
    private readonly source: SvdSource,
  ) {
    this.children = xml.children.flatMap((child) =>
      child instanceof XmlElement ? new SvdElement(child, this, source) : [],
    );
  }

  get tag(): string {
    return this.xml.name;
  }

  get text(): string {
    this.knownText ??= this.xml.text
      .replaceAll(BARE_AMPERSAND, '&')
      .replace(/\\n|\s+/g, ' ')
      .trim();
    this.spend(this.knownText.length);
    return this.knownText;
  }

  /** Its text, for a message. */
  get quoted(): string {
    return `"${this.text.slice(0, LONGEST_QUOTE)}"`;
  }

  get number(): bigint {
    const number = parseNumber(this.text);
    if (number === undefined) throw this.flaw(`<${this.tag}> must be a number, and not ${this.quoted}`);
    return number;
  }

  get isTrue(): boolean {
    if (!/^(true|false|0|1)$/i.test(this.text))
      throw this.flaw(`<${this.tag}> must be true or false, and not ${this.quoted}`);
    return /^(true|1)$/i.test(this.text);
  }

  /** Its own children of a kind, or else those of the element that it derives from. */
  all(tag: string): readonly SvdElement[] {
    const found = this.inherited(tag);
    this.spend(ELEMENT_COST * found.length);
    return found;
  }

  /** Of several, the last. */
  find(tag: string): SvdElement | undefined {
    return this.inherited(tag).at(-1);
  }

  require(tag: string): SvdElement {
    const found = this.find(tag);
    if (!found) throw this.flaw(`this <${this.tag}> has no <${tag}>`);
    return found;
  }

  /** Itself, what it derives from, and so on. */
  get lineage(): SvdElement[] {
    const lineage: SvdElement[] = [this];
    for (let base = this.base; base; base = base.base) {
      if (lineage.push(base) > SVD_LIMITS.derivations) {
        throw this.flaw(`this derives from itself, or through more than ${SVD_LIMITS.derivations} others`);
      }
    }
    return lineage;
  }

  own(tag: string): readonly SvdElement[] {
    if (!this.byTag) {
      this.byTag = new Map();
      for (const child of this.children) {
        if (this.byTag.get(child.tag)?.push(child) === undefined) this.byTag.set(child.tag, [child]);
      }
    }
    return this.byTag.get(tag) ?? [];
  }

  /** To throw for what costs a part of the file. */
  flaw(reason: string): Flaw {
    const owner = this.path.map((name) => name.slice(0, LONGEST_QUOTE)).join('.');
    return new Flaw({ offset: this.xml.start, owner }, reason);
  }

  /** To throw for what costs the whole file. */
  error(reason: string): InputError {
    return this.source.errorAt(this.xml.start, reason);
  }

  /** Notes a flaw that can be worked around, and how. */
  warn(reason: string, outcome: string): void {
    this.source.note(this.flaw(reason), outcome);
  }

  /** What `read` gives. If that meets a flaw, this element is left out, with a warning. */
  unlessFlawed<Result>(read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Flaw)) throw error;
      this.source.note(error, `the <${this.tag}> is left out`, true);
      return undefined;
    }
  }

  /** Counts towards `SVD_LIMITS.spread`. */
  spend(characters: number): void {
    this.source.spend(characters, this.xml.start);
  }

  private inherited(tag: string): readonly SvdElement[] {
    return this.lineage.map((each) => each.own(tag)).find(({ length }) => length > 0) ?? [];
  }

  /** The nearest element of its kind whose path ends as `derivedFrom` says. */
  private get base(): SvdElement | undefined {
    if (this.knownBase) return this.knownBase;
    const wanted = this.xml.attributes.derivedFrom?.trim();
    if (!wanted) return undefined;
    const { path } = this;
    const shared = (other: SvdElement): number => other.path.findIndex((name, index) => name !== path[index]) >>> 0;
    const namesakes = this.root
      .named(`${this.tag} ${wanted.slice(wanted.lastIndexOf('.') + 1)}`)
      .filter((each) => each !== this);
    const exact = namesakes.filter((each) => `.${each.path.join('.')}`.endsWith(`.${wanted}`));
    // A path may lead through an element that is itself derived.
    const candidates = exact.length > 0 ? exact : namesakes;
    if (candidates.length === 0)
      throw this.flaw(
        `this derives from "${wanted.slice(0, LONGEST_QUOTE)}", but there is no <${this.tag}> of that name`,
      );
    this.knownBase = candidates.reduce((best, each) => (shared(each) > shared(best) ? each : best));
    return this.knownBase;
  }

  private get ownName(): string | undefined {
    return this.own('name').at(-1)?.text;
  }

  private get path(): string[] {
    const { parent, ownName } = this;
    this.spend(ELEMENT_COST);
    return parent ? [...parent.path, ...(ownName ? [ownName] : [])] : [];
  }

  private get root(): SvdElement {
    return this.parent?.root ?? this;
  }

  private named(key: string): readonly SvdElement[] {
    this.index ??= new Map();
    const { index } = this;
    const add = (element: SvdElement): void => {
      if (element.children.length === 0) return;
      const own = `${element.tag} ${element.ownName}`;
      if (index.get(own)?.push(element) === undefined) index.set(own, [element]);
      element.children.forEach(add);
    };
    if (index.size === 0) add(this);
    return index.get(key) ?? [];
  }
}

/** Decimal, `0x` hexadecimal or `#` binary, perhaps with a suffix for a power of 1024. */
export function parseNumber(text: string): bigint | undefined {
  const [, digits, unit] = /^\+?(0x[\da-f]{1,32}|(?:#|0b)[01]{1,64}|\d{1,20})([kmgt]?)u?l*$/i.exec(text) ?? [];
  if (!digits) return undefined;
  return BigInt(digits.replace('#', '0b')) << BigInt(unit ? 10 * (1 + 'kmgt'.indexOf(unit.toLowerCase())) : 0);
}
