import { expect, test } from 'vitest';
import { TerminalNewlines } from '../../extension/board/terminal-newlines';

test.each([
  ['', ['a\nb'], 'a\r\nb'],
  ['', ['10%\r20%'], '10%\r20%'],
  ['a\r', ['a', '\r', 'b\rc'], 'a\r\nb\rc'],
  ['a\r', ['a\r', '\n', '\n'], 'a\r\n\r\n'],
  ['\r\r', ['\r\r'], '\r\n\r\n'],
  ['\r\r', ['\r\n\r\n'], '\r\n\r\n'],
  ['a\r', ['a\n', '1\r2'], 'a\r\n1\r2'],
])('after the keys %j, the output %j is shown as %j', (keys, pieces, shown) => {
  const newlines = new TerminalNewlines();
  newlines.typed(keys);
  expect(pieces.map((piece) => newlines.pass(piece)).join('')).toBe(shown);
});
