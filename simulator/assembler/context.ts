/** The state of the one pass over a source file, which directives and instructions read and change. */

import type { Dialect } from '../firmware/hosting';
import { bytesOf } from '../support/bytes';
import { byteSize } from '../support/format';
import { type Expression, overflowOf } from './expression';
import type { Vocabulary } from './instructions/vocabulary';
import { LIMITS } from './limits';
import { FatalFault, Fault, type Problems } from './problems';
import { Section, type SectionFlags, type Stretch } from './section';
import type { Budget } from './source/budget';
import { Conditions } from './source/conditions';
import type { SourceFiles } from './source/files';
import type { Macro } from './source/macros';
import type { Reader } from './source/reader';
import type { Span } from './source/text';
import type { Line, Token } from './source/tokens';
import type { AssemblySymbol, Symbols } from './symbols';
import type { Unit } from './unit';

/** What `.option` sets. */
export interface Options {
  /** The same throughout a program. */
  readonly xlen: number;
  readonly extensions: ReadonlySet<string>;
  /** With the C extension, an instruction becomes its 16-bit form without being asked. */
  readonly compresses: boolean;
  readonly isPositionIndependent: boolean;
}

/** What all the files of a program share. */
export interface Setting {
  readonly vocabulary: Vocabulary;
  readonly extensions: ReadonlySet<string>;
  readonly compresses: boolean;
  readonly dialect: Dialect;
  /** Where the code will start. */
  readonly codeAddress: number;
  readonly files: SourceFiles;
  readonly problems: Problems;
  /** Has another file linked with this one. */
  link(source: Unit['source']): void;
}

const DATA: SectionFlags = { isLoaded: true, isWritable: true, isCode: false, isThreadLocal: false, hasBytes: true };

/** The flags that a section has by its name alone. */
const FLAGS_BY_NAME: readonly [RegExp, SectionFlags][] = [
  [/^\.(text|init|fini)(\.|$)/, { ...DATA, isWritable: false, isCode: true }],
  [/^\.s?rodata(\.|$)/, { ...DATA, isWritable: false }],
  [/^\.s?bss(\.|$)/, { ...DATA, hasBytes: false }],
  [/^\.tdata(\.|$)/, { ...DATA, isThreadLocal: true }],
  [/^\.tbss(\.|$)/, { ...DATA, isThreadLocal: true, hasBytes: false }],
  [/^\.(debug|comment|note|stab|gnu\.attributes|riscv\.attributes)/, { ...DATA, isLoaded: false, isWritable: false }],
];

/** GNU as would not load a section of another name that is given no flags, which nobody wants of one with contents. */
export function usualFlags(name: string): SectionFlags {
  return FLAGS_BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? DATA;
}

export class Context {
  readonly symbols: Symbols;
  readonly conditions = new Conditions('.');
  /** By lower-case name. */
  readonly macros = new Map<string, Macro[]>();
  /** The names from `.eqv` and `.equ` that stand for text, such as a register. */
  readonly aliases = new Map<string, Line>();
  readonly declaredLocal = new Set<AssemblySymbol>();
  readonly savedOptions: Options[] = [];
  readonly savedSections: [Section, Section][] = [];
  options: Options;
  section: Section;
  previousSection: Section;
  /** The labels that nothing has followed yet. RARS moves them along when it aligns data. */
  freshLabels: AssemblySymbol[] = [];
  alignsData: boolean;
  /** The data directive that a line of bare values would continue. */
  lastData: Token | undefined;
  macroUses = 0;
  hasAlternateMacros = false;
  /** What `.loc` and `.cfi_adjust_cfa_offset` go on from. */
  readonly debug = { isStatement: true, view: 0n, frameSize: 0n, savedFrameSizes: [] as bigint[] };
  private readonly sectionsByKey = new Map<string, Section>();
  /** The sections whose last contents are instructions. */
  private readonly inCode = new Set<Section>();
  private bytes = 0;

  constructor(
    readonly unit: Unit,
    readonly setting: Setting,
    readonly reader: Reader,
    readonly budget: Budget,
  ) {
    this.symbols = unit.symbols;
    this.options = {
      xlen: unit.xlen,
      extensions: setting.extensions,
      compresses: setting.compresses,
      isPositionIndependent: false,
    };
    this.alignsData = setting.dialect === 'rars';
    unit.mayCompress = setting.extensions.has('c') && setting.compresses;
    this.section = this.sectionNamed('.text', { source: unit.source, start: 0, end: 0 });
    this.section.alignment = this.instructionAlignment;
    this.previousSection = this.section;
  }

  get instructionAlignment(): number {
    return this.options.extensions.has('c') ? 2 : 4;
  }

  /** `group` tells apart sections of one name. */
  sectionNamed(name: string, span: Span, flags = usualFlags(name), subsection = 0, group = ''): Section {
    const key = `${name}\0${subsection}\0${group}`;
    let section = this.sectionsByKey.get(key);
    if (!section) {
      section = new Section(name, flags, span, subsection);
      this.sectionsByKey.set(key, section);
      this.unit.sections.push(section);
    }
    return section;
  }

  switchTo(section: Section): void {
    this.previousSection = this.section;
    this.section = section;
    this.freshLabels = [];
  }

  /** Notes what comes next in the section, and returns whether what came before was anything but code. */
  startItem(isInstruction: boolean): boolean {
    const followsData = !this.inCode.has(this.section);
    if (!isInstruction) this.inCode.delete(this.section);
    else if (followsData) this.inCode.add(this.section);
    if (this.freshLabels.length > 0) this.freshLabels = [];
    return followsData;
  }

  /** Adds zeros to a section, within the limit. Returns where they start. */
  reserve(count: number, span: Span, section = this.section): number {
    if (section.isAbsolute) return section.grow(count);
    this.bytes += count;
    if (this.bytes <= LIMITS.bytes) return section.grow(count);
    throw new FatalFault(`this takes the file's sections past ${byteSize(LIMITS.bytes)}, which is the limit`, span);
  }

  /** Adds `pattern`, `times` over. */
  addBytes(pattern: Uint8Array, span: Span, times = 1): void {
    this.startItem(false);
    const isZero = pattern.every((byte) => byte === 0);
    if (!isZero) this.requireBytes(span);
    const start = this.reserve(pattern.length * times, span);
    if (!isZero && times > 0) this.section.known.fillFrom(start, pattern);
  }

  /** Adds data whose size is not known yet. */
  addData(stretch: Stretch, isZero: boolean): void {
    this.startItem(false);
    if (!isZero) this.requireBytes(stretch.span);
    this.section.addStretch(stretch);
  }

  addValue(value: Expression, size: number, span: Span, isThreadOffset = false): void {
    const { section, unit, reader } = this;
    this.startItem(false);
    if (value !== 0n) this.requireBytes(span);
    if (typeof value !== 'bigint')
      unit.fixups.push({ position: section.here, size, value, span, site: reader.site, isThreadOffset });
    const offset = this.reserve(size, span);
    if (typeof value === 'bigint' && value !== 0n) section.known.patch(offset, value, size);
  }

  /** The low bytes of a value, with a warning if they are not all of it. */
  bytesFor(value: bigint, size: number, span: Span): Uint8Array {
    this.checkFit(value, size, span);
    return bytesOf(value, size);
  }

  checkFit(value: bigint, size: number, span: Span): void {
    const overflow = overflowOf(value, size);
    if (overflow) this.setting.problems.warn(`${overflow}, so it is cut short`, span, { code: 'wide-value' });
  }

  requireBytes(span: Span): void {
    const { name, flags, isAbsolute } = this.section;
    if (isAbsolute) throw new Fault('a .struct only counts offsets; end it with .text or .data before this', span);
    if (!flags.hasBytes) throw new Fault(`the section ${name} can hold only zeros; put this in .data or .text`, span);
  }
}
