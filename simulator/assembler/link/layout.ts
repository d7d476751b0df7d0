/** Gathers the sections of all files into those of the program, and gives each its address. */

import { paddingTo } from '../../support/byte-writer';
import type { Section, SectionFlags } from '../section';

export class OutputSection {
  readonly parts: Section[] = [];
  address = 0;
  size = 0;

  constructor(
    readonly name: string,
    readonly flags: SectionFlags,
  ) {}

  get alignment(): number {
    return this.parts.reduce((largest, { alignment }) => Math.max(largest, alignment), 1);
  }

  get end(): number {
    return this.address + this.size;
  }

  get bytes(): Buffer {
    const bytes = Buffer.alloc(this.size);
    for (const part of this.parts) if (part.flags.hasBytes) part.writeTo(bytes, part.address - this.address);
    return bytes;
  }

  placeAt(start: number): void {
    this.address = start + paddingTo(this.alignment, start);
    let next = this.address;
    for (const part of this.parts) {
      part.address = next + paddingTo(part.alignment, next);
      next = part.address + part.size;
    }
    this.size = next - this.address;
  }
}

/** Code, constants, variables, thread-local variables, zeros, and last what is not loaded. */
function rankOf({ isLoaded, isCode, isWritable, isThreadLocal, hasBytes }: SectionFlags): number {
  if (!isLoaded) return 6;
  if (isThreadLocal) return hasBytes ? 3 : 4;
  if (!hasBytes) return 5;
  return isCode ? 0 : isWritable ? 2 : 1;
}

const USUAL_NAMES = ['.text', '.rodata', '.data', '.tdata', '.tbss', '.bss'];

/** `.text.start` and `.sdata` join `.text` and `.data`. Other sections keep their names. */
function outputNameOf({ name, flags }: Section): string {
  const isUsual = /^\.(text|s?rodata|[st]?data|[st]?bss)(\.|$)/.test(name);
  const array = /^\.(pre)?(init|fini)_array/.exec(name)?.[0];
  return array ?? (isUsual ? USUAL_NAMES[rankOf(flags)] : undefined) ?? name;
}

/** `sectionsByFile` keep their order, but for `first`, which comes before all other code. */
export function gather(sectionsByFile: readonly (readonly Section[])[], first: Section | undefined): OutputSection[] {
  const outputs = new Map<string, OutputSection>();
  const ordered = sectionsByFile.flatMap(withSubsectionsInOrder);
  for (const section of new Set(first ? [first, ...ordered] : ordered)) {
    const name = outputNameOf(section);
    const key = `${rankOf(section.flags)}${name}`;
    const output = outputs.get(key) ?? new OutputSection(name, section.flags);
    outputs.set(key, output);
    output.parts.push(section);
  }
  for (const { name, parts } of outputs.values()) if (/^\.(init|fini)_array$/.test(name)) parts.sort(byPriority);
  const orderOf = ({ name, flags }: OutputSection): number =>
    2 * rankOf(flags) + Number(!flags.isCode && !USUAL_NAMES.includes(name));
  return [...outputs.values()].sort((a, b) => orderOf(a) - orderOf(b));
}

/** A number after the name of an array of constructors is their priority, and those with none come last. */
function byPriority(a: Section, b: Section): number {
  const priorityOf = ({ name }: Section): number => Number(/\.(\d+)$/.exec(name)?.[1] ?? Number.MAX_SAFE_INTEGER);
  return priorityOf(a) - priorityOf(b);
}

/** An object file of GNU as has these before any that its source names. */
const ALWAYS_FIRST = ['.text', '.data', '.bss'];

function withSubsectionsInOrder(sections: readonly Section[]): Section[] {
  const names = [...new Set([...ALWAYS_FIRST, ...sections.map(({ name }) => name)])];
  const order = new Map(names.map((name, index) => [name, index]));
  const indexOf = ({ name }: Section): number => order.get(name) ?? 0;
  return sections.toSorted((a, b) => indexOf(a) - indexOf(b) || a.subsection - b.subsection);
}
