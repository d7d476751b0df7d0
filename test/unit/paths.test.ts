import { mkdirSync } from 'node:fs';
import { posix, win32 } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Sources } from '../../simulator';
import { pathWithin } from '../../simulator/host/host-folder';
import { parseWhere } from '../../simulator/profile/regions/where';
import { isFileName } from '../../simulator/support/extending';
import { baseName } from '../../simulator/support/file-name';
import { isAbsolutePath, joinPath, localSpellings, normalisePath, pathKey } from '../../simulator/support/paths';
import { scratchFolder } from '../support/command';

const scratch = scratchFolder();
const [COMPOSED, DECOMPOSED] = ['NFC', 'NFD'].map((form) => 'Zoë'.normalize(form));

test.each([
  ['C:\\Users\\me\\..\\you\\.\\main.c', 'C:/Users/you/main.c', true],
  ['c:/work\\src/main.c', 'c:/work/src/main.c', true],
  ['\\\\server\\share\\main.c', '//server/share/main.c', true],
  ['\\\\?\\C:\\long\\main.c', 'C:/long/main.c', true],
  ['\\\\?\\UNC\\server\\share\\main.c', '//server/share/main.c', true],
  ['..\\src\\main.c', '../src/main.c', false],
  ['/Users/me/My Project//main.c', '/Users/me/My Project/main.c', true],
])('%s is %s', (path, normal, isAbsolute) => {
  expect([normalisePath(path), isAbsolutePath(path), baseName(path)]).toEqual([normal, isAbsolute, 'main.c']);
});

test('a file of the debug information is joined to its folder unless it has a drive', () => {
  expect(joinPath('C:\\work\\build', '..\\main.c')).toBe('C:/work/main.c');
  expect(joinPath('C:\\work', 'D:\\sdk\\uart.c')).toBe('D:/sdk/uart.c');
});

test.each([
  ['win32', 'c:\\Work\\MAIN.C', 'C:/work/main.c', true],
  ['win32', '\\\\Server\\Share\\main.c', '\\\\?\\UNC\\server\\share\\main.c', true],
  ['win32', 'C:\\main.c', 'D:\\main.c', false],
  ['darwin', `/Users/${DECOMPOSED}/Main.c`, `/users/${COMPOSED}/main.c`, true],
  ['linux', `/home/${DECOMPOSED}/main.c`, `/home/${COMPOSED}/main.c`, true],
  ['linux', '/home/start.S', '/home/start.s', false],
  ['linux', 'c:\\Work\\MAIN.C', 'C:/work/main.c', true],
])('on %s, whether %s is %s is %s', (platform, one, other, isSame) => {
  expect(pathKey(one, platform) === pathKey(other, platform)).toBe(isSame);
});

test.each([
  ['win32', '/c/work/main.c', 'c:/work/main.c'],
  ['win32', '/cygdrive/d/work/main.c', 'd:/work/main.c'],
  ['win32', '/mnt/c/work/main.c', 'c:/work/main.c'],
  ['win32', '/home/me/main.c', '/home/me/main.c'],
  ['linux', 'C:/work/main.c', '/mnt/c/work/main.c'],
])('on %s, %s is looked for at %s', (platform, path, local) => {
  expect(localSpellings(path, platform)).toEqual([local]);
});

describe('a source from another system', () => {
  mkdirSync(scratch('src'));
  const file = scratch(`src/${COMPOSED}.c`, '');

  test.each([`C:\\Users\\me\\project\\src\\${COMPOSED}.c`, `/Users/me/project/src/${DECOMPOSED}.c`])(
    'is found from %s',
    (path) => expect(new Sources({ program: scratch('firmware.elf') }).find(path)).toBe(file),
  );

  test.each([
    ['c:\\BUILD', `C:\\build\\${COMPOSED}.c`],
    [`/Users/${COMPOSED}`, `/Users/${DECOMPOSED}/${COMPOSED}.c`],
    ['\\\\server\\share\\', `\\\\server\\share\\${COMPOSED}.c`],
  ])('is mapped from %s', (from, path) => {
    expect(new Sources({ program: scratch('firmware.elf'), sourceMap: { [from]: 'src' } }).find(path)).toBe(file);
  });
});

test('the colon of a drive is not the one before the lines of a region', () => {
  expect(parseWhere('C:\\work\\main.c:10-20')).toMatchObject({ file: 'C:\\work\\main.c', first: 10, last: 20 });
  expect(isFileName('boards\\mine')).toBe(true);
});

test.each([
  ['data\\in.txt', 'C:\\run\\data\\in.txt'],
  ['data/../in.txt', 'C:\\run\\in.txt'],
  ['c:\\RUN\\in.txt', 'c:\\RUN\\in.txt'],
  ['console.txt', 'C:\\run\\console.txt'],
  ...['..\\in.txt', 'C:\\running\\in.txt', 'D:\\run\\in.txt', '\\in.txt', '\\\\server\\share\\in.txt', ''].map(
    (name) => [name],
  ),
  ...['NUL', 'data\\com1.txt', 'in.txt:stream'].map((name) => [name]),
])('on Windows, firmware that may use C:\\run reaches by the name %s: %s', (name, path = undefined) => {
  expect(pathWithin('C:\\run', name, win32)).toBe(path);
});

test('elsewhere those names are ordinary', () => {
  expect(['NUL', '..data', '../data'].map((name) => pathWithin('/run', name, posix))).toEqual([
    '/run/NUL',
    '/run/..data',
    undefined,
  ]);
});
