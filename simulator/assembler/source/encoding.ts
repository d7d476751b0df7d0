/** Keeps the bytes of a string as its file has them, as GNU as does, whatever the file's encoding is. */

import { isUtf8 } from 'node:buffer';
import { unlessRefused } from '../../support/errors';
import { decodeText, isUtf16, LARGEST_SOURCE, readInputFile } from '../../support/files';
import { SourceText } from './text';
import { type Line, lex, type Token } from './tokens';

const NOT_ASCII = /[^\0-\x7f]/;

/** What an editor may have read a file as. Reading as UTF-8 leaves a replacement character for each flaw. */
const EDITOR_ENCODINGS = ['utf-8', 'gb18030', 'big5', 'shift_jis', 'euc-jp', 'euc-kr', 'koi8-r', 'iso-8859-15'].concat(
  Array.from({ length: 9 }, (_, index) => `windows-${1250 + index}`),
);

const savedStrings = new WeakMap<SourceText, ReadonlyMap<string, string>>();

/** The strings of a UTF-16 file become UTF-8, since GNU as cannot read such a file and zeros would end them. */
export function readSource(file: string): SourceText {
  const bytes = readInputFile(file, LARGEST_SOURCE);
  if (isUtf8(bytes) || isUtf16(bytes)) return new SourceText(file, decodeText(bytes), 'utf8');
  return new SourceText(file, decodeText(bytes).replace(/^\xef\xbb\xbf/, ''), 'latin1');
}

/** The text of a token, and the encoding in which that gives the bytes that the file has. */
export function asSaved({ text, source }: Token): [text: string, encoding: 'utf8' | 'latin1'] {
  if (source.encoding) return [text, source.encoding];
  const saved = NOT_ASCII.test(text) ? savedStringsOf(source).get(text) : undefined;
  return saved === undefined ? [text, 'utf8'] : [saved, 'latin1'];
}

/** The text of a macro's argument as it has to stand in a string of the macro, whose file may have another encoding. */
export function carried(text: string, argument: Line, string: Token): string {
  const { encoding = 'utf8' } = argument.at(0)?.source ?? {};
  if (encoding === (string.source.encoding ?? 'utf8')) return text;
  const escaped = (run: string): string =>
    Array.from(Buffer.from(run, encoding), (byte) => `\\${byte.toString(8)}`).join('');
  return text.replace(new RegExp(`${NOT_ASCII.source}+`, 'g'), escaped);
}

/** An editor does not tell how it decoded a file, so each string of the saved file is known by all its readings. */
function savedStringsOf(source: SourceText): ReadonlyMap<string, string> {
  const known = savedStrings.get(source);
  if (known) return known;
  const strings = new Map<string, string>();
  savedStrings.set(source, strings);
  const saved = unlessRefused(() => readSource(source.file));
  if (saved?.encoding !== 'latin1') return strings;
  const tokens = lex(saved, 'all').lines.flat();
  const texts = tokens.filter(({ kind, text }) => kind === 'string' && NOT_ASCII.test(text)).map(({ text }) => text);
  for (const encoding of EDITOR_ENCODINGS) {
    const decoder = new TextDecoder(encoding);
    for (const text of texts) strings.set(decoder.decode(Buffer.from(text, 'latin1')), text);
  }
  return strings;
}
