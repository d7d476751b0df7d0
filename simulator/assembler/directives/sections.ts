/** The directives that choose the section. */

import { type Context, usualFlags } from '../context';
import { SIMULATOR_LAYOUTS } from '../dialect';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault } from '../problems';
import type { Section, SectionFlags } from '../section';
import type { Cursor } from '../source/cursor';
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

function readSection(context: Context, cursor: Cursor): Section {
  const first = cursor.index;
  const name = cursor.chunk('the name of a section');
  const span = cursor.since(first);
  const hasSubsection = cursor.current?.text === ',' && cursor.peek(1)?.kind === 'number' && cursor.accept(',');
  const subsection = hasSubsection ? parseBounded(context, cursor, 'a subsection', 0, LAST_SUBSECTION) : 0;
  let flags: SectionFlags | undefined;
  let group = '';
  if (cursor.accept(',')) {
    const letters = cursor.string();
    const unknown = /[^adeowxMSGTRn?\d]/.exec(letters)?.[0];
    if (unknown)
      throw new Fault(`"${unknown}" is not a section flag; the usual ones are a, w and x`, spanOf(cursor.previous));
    const rest: string[] = [];
    while (cursor.accept(',')) rest.push(cursor.chunk('a type, such as @progbits'));
    const usual = usualFlags(name);
    flags = {
      isLoaded: letters.includes('a') || letters.includes('x') || /^\.(text|s?data|s?rodata|s?bss)\b/.test(name),
      isWritable: letters.includes('w') || /^\.s?(data|bss)\b/.test(name),
      isCode: letters.includes('x') || usual.isCode,
      isThreadLocal: letters.includes('T'),
      hasBytes: rest.length > 0 ? !rest[0].endsWith('nobits') : usual.hasBytes,
    };
    if (letters.includes('G') || rest.includes('unique')) group = rest.slice(1).join();
  }
  return context.sectionNamed(name, span, flags, subsection, group);
}

export const SECTION_DIRECTIVES: readonly Directive[] = [
  directive('.text', '', 'What follows goes in the section for code.', standard),
  directive('.data', '', 'What follows goes in the section for variables.', standard),
  directive('.rodata', '', 'What follows goes in the section for constants.', standard),
  directive('.bss', '', 'What follows goes in the section for variables that start as zero.', standard),
  directive(
    '.section',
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
