/** The directives from which line tables are made (DWARF 5, 6.2). */

import { joinPath } from '../../support/paths';
import { parseBounded, parseConstant } from '../parse-expression';
import { Fault, quoted } from '../problems';
import { warnOfRest } from '../source/cursor';
import { spanOf } from '../source/tokens';
import { type Directive, directive, type Run } from './directive';

const LAST_FILE = 100_000;
const LAST_LINE = 2 ** 31 - 1;

const file: Run = (context, cursor) => {
  const { unit } = context;
  const number =
    cursor.current?.kind === 'number' ? parseBounded(context, cursor, 'the number of a file', 0, LAST_FILE) : undefined;
  const first = cursor.string();
  const path = cursor.current?.kind === 'string' ? joinPath(first, cursor.string()) : first;
  if (number === 0 && path !== first) unit.directory = first;
  if (number !== undefined) unit.numberedFiles.set(number, path);
  else unit.isGenerated ||= !/\.(s|asm)$/i.test(path);
  // A checksum and the file's text may follow, which the debugger does not use.
  while (cursor.accept('md5') || cursor.accept('source')) cursor.next('its value');
  warnOfRest(cursor, context.setting.problems);
};

const location: Run = (context, cursor) => {
  const { unit, debug, section } = context;
  const number = (what: string, last = LAST_LINE): number => parseBounded(context, cursor, what, 0, last);
  const fileNumber = number('the number of a file', LAST_FILE);
  if (!unit.numberedFiles.has(fileNumber))
    throw new Fault(`no .file has the number ${fileNumber}`, spanOf(cursor.previous));
  const line = number('a line');
  const column = cursor.current?.kind === 'number' ? number('a column') : 0;
  const last = unit.rows.at(-1)?.position;
  const isSamePlace =
    last?.section === section && last.offset === section.length && last.rank === section.stretches.length;
  debug.view = isSamePlace ? debug.view + 1n : 0n;
  let endsPrologue = false;
  while (!cursor.isAtEnd) {
    const { text } = cursor.name('an option, such as is_stmt');
    if (text === 'is_stmt') debug.isStatement = number(text) !== 0;
    else if (text === 'isa' || text === 'discriminator') number(text);
    else if (text === 'view' && cursor.current?.kind === 'word')
      context.symbols.define(cursor.current.text, cursor.next('')).value = debug.view;
    else if (text === 'view') debug.view = parseConstant(context, cursor);
    else if (!/^(prologue_end|epilogue_begin|basic_block)$/.test(text))
      context.setting.problems.warn(`.loc has no option ${quoted(text)}`, spanOf(cursor.previous));
    endsPrologue ||= text === 'prologue_end';
  }
  unit.rows.push({
    position: section.here,
    file: fileNumber,
    line,
    column,
    isStatement: debug.isStatement,
    endsPrologue,
  });
};

export const DEBUG_DIRECTIVES: readonly Directive[] = [
  directive('.file', '[number] "name"', 'Names the file that this was compiled from, or a file for .loc.', file),
  directive('.loc', 'file line [column]', 'Gives the source line of the next instructions.', location),
  directive('.ident', '"text"', 'Names the compiler.', (context, cursor) => {
    context.unit.isGenerated = true;
    cursor.rest();
  }),
];
