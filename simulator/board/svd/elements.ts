/** The elements of a CMSIS-SVD file, with what they derive from others filled in, and errors that name their place. */

import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError } from '../../support/errors';
import { decodeText } from '../../support/files';
import { byteSize } from '../../support/format';

export const SVD_LIMITS = {
  size: 64 * 2 ** 20,
  nesting: 64,
  derivations: 32,
  items: 1_000_000,
  peripherals: 10_000,
  /** Characters of text, counted again each time that an array or a derivation repeats them. */
  spread: 2 ** 29,
} as const;

/** What looking at an element counts as, in characters. */
export const ELEMENT_COST = 16;

export class SvdElement {
  readonly children: SvdElement[];
  private knownBase: SvdElement | undefined;
  private knownText: string | undefined;
  private byTag: Map<string, SvdElement[]> | undefined;

  constructor(
    private readonly xml: XmlElement,
    private readonly parent: SvdElement | undefined,
    private readonly source: Source,
  ) {
    this.children = xml.children.flatMap((child) =>
      child instanceof XmlElement ? new SvdElement(child, this, source) : [],
    );
  }

  get tag(): string {
    return this.xml.name;
  }

  get text(): string {
    this.knownText ??= this.xml.text.replace(/\\n|\s+/g, ' ').trim();
    this.spend(this.knownText.length);
    return this.knownText;
  }

  /** Decimal, `0x` hexadecimal or `#` binary, perhaps with a suffix for a power of 1024. */
  get number(): bigint {
    const [, digits, unit] = /^\+?(0x[\da-f]{1,32}|(?:#|0b)[01]{1,64}|\d{1,20})([kmgt]?)u?l*$/i.exec(this.text) ?? [];
    if (!digits) throw this.error(`<${this.tag}> must be a number, and not "${this.text.slice(0, 40)}"`);
    return BigInt(digits.replace('#', '0b')) << BigInt(unit ? 10 * (1 + 'kmgt'.indexOf(unit.toLowerCase())) : 0);
  }

  /** Its own children of a kind, or else those of the element that it derives from. */
  all(tag: string): readonly SvdElement[] {
    const found = this.inherited(tag);
    this.spend(ELEMENT_COST * found.length);
    return found;
  }

  find(tag: string): SvdElement | undefined {
    return this.inherited(tag).at(0);
  }

  require(tag: string): SvdElement {
    const found = this.find(tag);
    if (!found) throw this.error(`this <${this.tag}> has no <${tag}>`);
    return found;
  }

  /** Itself, what it derives from, and so on. */
  get lineage(): SvdElement[] {
    const lineage: SvdElement[] = [this];
    for (let base = this.base; base; base = base.base) {
      if (lineage.push(base) > SVD_LIMITS.derivations) {
        throw this.error(`this derives from itself, or through more than ${SVD_LIMITS.derivations} others`);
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

  error(reason: string): InputError {
    return errorAt(this.source, this.xml.start, reason);
  }

  /** Counts towards `SVD_LIMITS.spread`. */
  spend(characters: number): void {
    this.source.spent += characters;
    if (this.source.spent > SVD_LIMITS.spread) {
      throw this.error(
        `with its arrays and derivations spread out, the file has more than ${byteSize(SVD_LIMITS.spread)}, which is the limit`,
      );
    }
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
      throw this.error(`this derives from "${wanted}", but there is no <${this.tag}> of that name`);
    this.knownBase = candidates.reduce((best, each) => (shared(each) > shared(best) ? each : best));
    return this.knownBase;
  }

  private get ownName(): string | undefined {
    return this.own('name').at(0)?.text;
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
    const { index } = this.source;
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

interface Source {
  readonly file: string;
  readonly text: string;
  /** Elements by their tag and their name. */
  readonly index: Map<string, SvdElement[]>;
  spent: number;
}

export function parseSvd(file: string, bytes: Uint8Array): SvdElement {
  const source = { file, text: decodeText(bytes), index: new Map(), spent: 0 };
  if (source.text.trim() === '') throw new InputError('the file is empty', { file });
  checkNesting(source);
  // Editors leave space before the declaration, which XML does not allow.
  const text = source.text.replace(/^\s*<\?xml[^>]*>/, (declaration) => declaration.replace(/./g, ' '));
  try {
    const root = parseXml(text, { includeOffsets: true, ignoreUndefinedEntities: true }).root as XmlElement;
    return new SvdElement(root, undefined, source);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    const reason = error.message.replace(/ \(line .*/s, '');
    throw new InputError(`this is not valid XML: ${reason[0].toLowerCase()}${reason.slice(1)}`, {
      file,
      line: error.line,
      column: error.column,
    });
  }
}

/** The parser recurses, so this runs first. */
function checkNesting(source: Source): void {
  let depth = 0;
  for (const { 0: tag, index } of source.text.matchAll(
    /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<[^!?<>][^<>]*>/g,
  )) {
    depth += tag[1] === '/' ? -1 : tag[1] === '!' || tag.endsWith('/>') ? 0 : 1;
    if (depth > SVD_LIMITS.nesting)
      throw errorAt(source, index, `this is nested more than ${SVD_LIMITS.nesting} deep, which is the limit`);
  }
}

function errorAt({ file, text }: Source, offset: number, reason: string): InputError {
  const lines = text.slice(0, offset).split('\n');
  return new InputError(reason, { file, line: lines.length, column: lines[lines.length - 1].length + 1 });
}
