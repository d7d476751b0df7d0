/** The directives that choose the section. */

import { type Context, usualFlags } from '../context';
import { SIMULATOR_LAYOUTS } from '../dialect';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { Section, type SectionFlags } from '../section';
import type { Cursor } from '../source/cursor';
import { parseInteger } from '../source/literals';
import { spanOf } from '../source/tokens';
import { moveTo } from './alignment';
import { type Directive, directive, type Run } from './directive';

const LAST_SUBSECTION = 8192;

/** A small operand is a subsection. A large one is an address, as RARS has it. */
const standard: Run = (context, cursor, name) => {
  const sectionName = name.text.toLowerCase();
  const span = spanOf(name);
  const operand = cursor.isAtEnd ? 0 : Number(parseConstant(context, cursor));
  const isAddress = operand < 0 || operand > LAST_SUBSECTION;
  context.switchTo(context.sectionNamed(sectionName, span, undefined, isAddress ? 0 : operand));
  if (sectionName === '.data') context.alignsData = context.setting.dialect === 'rars';
  if (!isAddress) return;
  const { code, data } = SIMULATOR_LAYOUTS.rars;
  moveTo(context, BigInt(operand - (sectionName === '.text' ? code : data)), cursor.since(1));
};

const TYPES = /^[@%]?(progbits|nobits|note|(init|fini|preinit)_array|\d\w*)$/;

/** The letters for the numbers of ELF's flags, from bit 0. */
const FLAG_BITS = 'wax-MS---GT';

function readLetters(cursor: Cursor): string {
  const letters = cursor.string().replace(/0x[\da-f]+|\d+/i, (digits) => {
    const bits = parseInteger(digits) ?? 0n;
    return [...FLAG_BITS].filter((letter, bit) => letter !== '-' && (bits >> BigInt(bit)) & 1n).join('');
  });
  const unknown = /[^adeowxMSGTRn?]/.exec(letters)?.[0];
  if (!unknown) return letters;
  throw new Fault(`"${unknown}" is not a section flag; the usual ones are a, w and x`, spanOf(cursor.previous));
}

function readSection(context: Context, cursor: Cursor): Section {
  const { problems } = context.setting;
  const first = cursor.index;
  const name = cursor.chunk('the name of a section');
  const span = cursor.since(first);
  const hasSubsection = cursor.current?.text === ',' && cursor.peek(1)?.kind === 'number' && cursor.accept(',');
  const subsection = hasSubsection ? parseBounded(context, cursor, 'a subsection', 0, LAST_SUBSECTION) : 0;
  if (!cursor.accept(',')) return context.sectionNamed(name, span, undefined, subsection);

  const letters = readLetters(cursor);
  const rest: string[] = [];
  while (cursor.accept(',')) rest.push(cursor.chunk('a type, such as @progbits'));
  const usual = usualFlags(name);
  const type = TYPES.test(rest[0]) ? rest[0] : undefined;
  const takesMore = /[MGo]/.test(letters) || rest.includes('unique');
  const unused = rest.at(type ? 1 : 0);
  if (unused !== undefined && (!takesMore || /^[@%]/.test(unused)))
    problems.warn(`${quoted(unused)} has no effect here; a type is @progbits or @nobits`, cursor.since(first));
  const flags: SectionFlags = {
    isLoaded: !letters.includes('e') && (/[ax]/.test(letters) || /^\.(text|[st]?data|s?rodata|[st]?bss)\b/.test(name)),
    isWritable: letters.includes('w') || /^\.[st]?(data|bss)\b/.test(name),
    isCode: letters.includes('x') || usual.isCode,
    isThreadLocal: letters.includes('T') || usual.isThreadLocal,
    hasBytes: type ? !type.endsWith('nobits') : usual.hasBytes,
  };
  const group = letters.includes('G') || rest.includes('unique') ? rest.slice(1).join() : '';
  const section = context.sectionNamed(name, span, flags, subsection, group);
  const asked = ['isLoaded', 'isWritable', 'isCode', 'isThreadLocal'] as const;
  if (asked.some((flag) => flags[flag] && !section.flags[flag])) {
    const notes = [{ span: section.span, message: 'it is first used here' }];
    problems.warn(`the section ${name} keeps the flags of its first use`, span, { notes });
  }
  return section;
}

const structure: Run = (context, cursor, name) => {
  const section = new Section('*ABS*', { ...usualFlags('.bss'), isLoaded: false }, spanOf(name));
  section.isAbsolute = true;
  section.length = cursor.isAtEnd ? 0 : parseBounded(context, cursor, 'the offset', -(2 ** 52), 2 ** 52);
  context.switchTo(section);
};

export const SECTION_DIRECTIVES: readonly Directive[] = [
  directive('.text', '', 'What follows goes in the section for code.', standard),
  directive('.data', '', 'What follows goes in the section for variables.', standard),
  directive('.rodata', '', 'What follows goes in the section for constants.', standard),
  directive('.bss', '', 'What follows goes in the section for variables that start as zero.', standard),
  directive(
    '.section .sect .section.s .sect.s',
    'name[, "flags"[, @type]]',
    'What follows goes in that section. The flags are a (loaded), w (writable) and x (code).',
    (context, cursor) => context.switchTo(readSection(context, cursor)),
  ),
  directive(
    '.subsection',
    'number',
    'What follows goes after the parts of this section with lower numbers.',
    (context, cursor) => {
      const { name, span, flags } = context.section;
      context.switchTo(
        context.sectionNamed(name, span, flags, parseBounded(context, cursor, 'a subsection', 0, LAST_SUBSECTION)),
      );
    },
  ),
  directive(
    '.struct .offset',
    '[offset]',
    'Up to the next section, labels are numbers that count on from the offset, as for the fields of a structure.',
    structure,
  ),
  directive('.previous', '', 'Returns to the section before this one.', (context) =>
    context.switchTo(context.previousSection),
  ),
  directive('.pushsection', 'name[, "flags"[, @type]]', 'As .section, until .popsection.', (context, cursor) => {
    context.savedSections.push([context.previousSection, context.section]);
    context.switchTo(readSection(context, cursor));
  }),
  directive('.popsection', '', 'Returns to the section that .pushsection left.', (context, _, name) => {
    const saved = context.savedSections.pop();
    if (!saved) throw new Fault('there is no .pushsection before this', spanOf(name));
    for (const section of saved) context.switchTo(section);
  }),
];
