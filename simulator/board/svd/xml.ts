/** Parses the XML of an SVD file. Where that is not well formed, it leaves out the smallest part around the flaw. */

import { parseXml, type XmlElement, XmlError } from '@rgrove/parse-xml';
import { InputError } from '../../support/errors';
import { Flaw, SVD_LIMITS, type SvdSource } from './source';

/** Each repair means parsing the file again, so a large file gets fewer. */
const MOST_REPAIRS = 50;
const MOST_PARSED_AGAIN = 16 * 2 ** 20;
/** What can be left out, the smallest first. None of them nests in itself. */
const DISPENSABLE = ['description', 'enumeratedValue', 'field', 'register', 'peripheral'];
/** Stands for an `&` that starts no reference. It is one character, so that offsets stay true. */
export const BARE_AMPERSAND = '\ufdd0';

/** Text to write over the file's from `start` on. */
interface Repair {
  readonly start: number;
  readonly replacement: string;
  readonly outcome: string;
  readonly isLoss: boolean;
}

export function rootOf(source: SvdSource): XmlElement {
  if (source.text.trim() === '') throw new InputError('the file is empty', { file: source.file });
  checkNesting(source);
  let text = source.text
    // Editors leave space before the declaration, which XML does not allow.
    .replace(/^\s*<\?xml[^>]*>/, blank)
    .replace(/&(?!#?\w{1,32};)/g, BARE_AMPERSAND);
  for (let repairs = 0; ; repairs++) {
    try {
      return parseXml(text, { includeOffsets: true, ignoreUndefinedEntities: true }).root as XmlElement;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const offset = offsetAfter(text, error.pos);
      const cause = error.message.replace(/ \(line .*/s, '');
      const reason = `this is not valid XML: ${cause[0].toLowerCase()}${cause.slice(1)}`;
      const mayRepair = repairs < MOST_REPAIRS && repairs * text.length < MOST_PARSED_AGAIN;
      const repair = mayRepair ? (closingTag(text, offset, cause) ?? leavingOut(text, offset)) : undefined;
      if (!repair) throw source.errorAt(offset, reason);
      const { start, replacement, outcome, isLoss } = repair;
      source.note(new Flaw({ offset, owner: '' }, reason), outcome, isLoss);
      text = text.slice(0, start) + replacement + text.slice(start + replacement.length);
    }
  }
}

function blank({ length }: string): string {
  return ' '.repeat(length);
}

/** The parser's errors count code points. */
function offsetAfter(text: string, codePoints: number): number {
  let offset = 0;
  for (let count = 0; count < codePoints; count++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return offset;
}

/** For an end tag that lacks its slash, which takes the place of the space after it. */
function closingTag(text: string, offset: number, cause: string): Repair | undefined {
  const tag = /^Missing end tag for element (\w+)$/.exec(cause)?.[1];
  const start = text.lastIndexOf(`<${tag}>`, offset);
  if (start < 0 || !/^<\w+>\s+$/.test(text.slice(start, offset))) return undefined;
  return { start, replacement: `</${tag}>`, outcome: `the <${tag}> before this is taken as </${tag}>`, isLoss: false };
}

function leavingOut(text: string, offset: number): Repair | undefined {
  for (const tag of DISPENSABLE) {
    const openings = [`<${tag}>`, `<${tag} `];
    const start = Math.max(...openings.map((opening) => text.lastIndexOf(opening, offset)));
    const closing = text.indexOf(`</${tag}>`, start);
    const end = closing + `</${tag}>`.length;
    if (start < 0 || closing < 0 || end <= offset) continue;
    if (openings.some((opening) => text.slice(start + 1, end).includes(opening))) continue;
    const replacement = blank(text.slice(start, end));
    return { start, replacement, outcome: `the <${tag}> is left out`, isLoss: tag !== 'description' };
  }
  return undefined;
}

/** The parser recurses, so this runs first. */
function checkNesting(source: SvdSource): void {
  let depth = 0;
  for (const { 0: tag, index } of source.text.matchAll(
    /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<[^!?<>][^<>]*>/g,
  )) {
    depth += tag[1] === '/' ? -1 : tag[1] === '!' || tag.endsWith('/>') ? 0 : 1;
    if (depth > SVD_LIMITS.nesting)
      throw source.errorAt(index, `this is nested more than ${SVD_LIMITS.nesting} deep, which is the limit`);
  }
}
