import { expect, test } from 'vitest';
import { withSetting } from '../../extension/machine/settings-text';

test.each([
  ['makes a new file', '', 'virt', '{\n  "version": 1,\n  "board": "virt"\n}\n'],
  ['replaces a value', '{ /* a */ "board": "hifive1" // b\n}', 'virt', '{ /* a */ "board": "virt" // b\n}'],
  [
    'adds a member, and leaves a comment with its own',
    '{\n\t"version": 1,\n\t// a\n\t"core": "ideal" // b\n}',
    'virt',
    '{\n\t"version": 1,\n\t"board": "virt",\n\t// a\n\t"core": "ideal" // b\n}',
  ],
  [
    'removes the last member',
    '{\n  "version": 1,\n  // a\n  "board": "virt"\n}',
    undefined,
    '{\n  "version": 1\n  // a\n}',
  ],
  [
    'removes the first member',
    '{\r\n  "board": "virt",\r\n  // a\r\n  "core": "ideal"\r\n}',
    undefined,
    '{\r\n  // a\r\n  "core": "ideal"\r\n}',
  ],
  ['removes the only member', '{"board": "virt",}', undefined, '{}'],
  ['has nothing to remove', '{"core": "ideal"}', undefined, '{"core": "ideal"}'],
  ['refuses broken JSON', '{"core": ', 'virt', undefined],
  ['refuses a list', '[]', 'virt', undefined],
])('choosing a board %s', (_, text, board, expected) => expect(withSetting(text, 'board', board)).toBe(expected));
