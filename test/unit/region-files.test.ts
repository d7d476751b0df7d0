import { expect, test } from 'vitest';
import { endsIn } from '../../simulator/profile/regions/names';

test.each([
  ['/work/src/main.c', 'main.c', true],
  ['/work/src/main.c', './src/main.c', true],
  ['/work/src/main.c', 'src\\main.c', true],
  ['main.c', 'main.c', true],
  ['../src/main.c', '../src/main.c', true],
  ['/work/src/domain.c', 'main.c', false],
  ['main.c', 'src/main.c', false],
  ['/work/src/main.c', '../main.c', false],
  ['C:\\Work\\Src\\Main.c', 'Src/Main.c', true],
  ['C:\\Work\\Src\\Main.c', 'src/main.c', true],
  ['\\\\server\\share\\Main.c', 'main.c', true],
  ['/work/e\u0301te\u0301.c', '\u00e9t\u00e9.c', true],
])('%s ends in %s: %s', (file, end, expected) => {
  expect(endsIn(file, end)).toBe(expected);
});
