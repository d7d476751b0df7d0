import { expect, test } from 'vitest';
import { TerminalFilter } from '../../extension/board/terminal-filter';

test.each([
  ['colours pass', ['\x1b[31mred\x1b[0m\n'], '\x1b[31mred\x1b[0m\n'],
  ['a colour in two parts passes', ['a\x1b', '[31m'], 'a\x1b[31m'],
  ['a command is shown', ['\x1b]0;title\x07'], '␛]0;title\x07'],
  ['a command in two parts is shown', ['\x1b', '', ']0;title'], '␛]0;title'],
  ['a command behind a control character is shown', ['\x1b\0]0;title'], '␛\0]0;title'],
  ['a command of one character is dropped', ['\x9d0;title'], '0;title'],
  ['dropping it makes no other', ['\x1b\x9d]0;title'], '␛]0;title'],
  ['two escapes start none', ['\x1b\x1b', ']0;title'], '␛␛]0;title'],
])('%s', (_, texts, shown) => {
  const filter = new TerminalFilter();
  expect(texts.map((text) => filter.pass(text)).join('')).toBe(shown);
});
