import { mkdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { databasesIn } from '../../simulator/project/make-database';
import { flashingCommandIn, isFlashingName, linkIn } from '../../simulator/project/shell-lines';
import { firstErrorIn, problemsIn } from '../../simulator/toolchain/problems';
import { scratchFolder } from '../support/command';

const scratch = scratchFolder();
mkdirSync(scratch('src'));
for (const name of ['src/main.c', 'src/a b.h', 'src/main.rs', 'start.S', 'link.ld', 'Makefile', 'CMakeLists.txt'])
  scratch(name, '');
const MAIN = scratch('src/main.c');
const read = (log) =>
  problemsIn(log, [scratch()]).map(({ file, line, column, severity, message }) =>
    [file.replace(`${scratch()}/`, ''), line, column, severity, message].join('|'),
  );

describe('the problems of a build', () => {
  test.each([
    ['src/main.c:3:5: error: expected x', 'src/main.c|3|5|error|expected x'],
    ['src/a b.h:1:10: fatal error: b.h: No such file', 'src/a b.h|1|10|error|b.h: No such file'],
    [`${MAIN}:2:7: warning: unused [-Wunused]`, 'src/main.c|2|7|warning|unused [-Wunused]'],
    ['start.S:9: Error: unrecognized opcode', 'start.S|9||error|unrecognized opcode'],
    [`/usr/bin/ld: ${MAIN}:8: undefined reference to \`f'`, "src/main.c|8||error|undefined reference to `f'"],
    [`${MAIN}:8:(.text+0x1c): undefined reference to \`f'`, "src/main.c|8||error|undefined reference to `f'"],
    ['/opt/bin/ld:link.ld:4: syntax error', 'link.ld|4||error|syntax error'],
    [
      `ld.lld: error: undefined symbol: f\n>>> referenced by main.c:8 (${MAIN}:8)`,
      'src/main.c|8||error|undefined symbol: f',
    ],
    ['Makefile:2: *** missing separator.  Stop.', 'Makefile|2||error|missing separator.  Stop.'],
    ['CMake Error at CMakeLists.txt:4 (add):\n  Unknown command.', 'CMakeLists.txt|4||error|Unknown command.'],
    ['error[E0425]: cannot find x\n --> src/main.rs:3:9', 'src/main.rs|3|9|error|cannot find x'],
    [`make[1]: Entering directory '${scratch('src')}'\nmain.c:1:1: error: x`, 'src/main.c|1|1|error|x'],
  ])('%j', (log, problem) => expect(read(log)).toEqual([problem]));

  test('one that comes twice counts once, keeps its note, and Make saying that it failed is none', () => {
    const log = 'src/a b.h:1:1: error: twice\nsrc/main.c:4:2: note: from here\n';
    const all = problemsIn(`${log}${log}make: *** [Makefile:3: main.o] Error 1\n`, [scratch()]);
    expect(all).toMatchObject([{ message: 'twice', notes: [{ file: MAIN, line: 4, message: 'from here' }] }]);
  });

  test('with no place, the first error is the line that gives the cause', () => {
    const log =
      "cc -o a\n/bin/ld: region `FLASH' overflowed by 4 bytes\ncollect2: error: ld returned 1\nmake: *** [a] Error 1\n";
    expect(firstErrorIn(log, scratch())).toContain('overflowed');
  });
});

describe('a recipe', () => {
  test.each([
    '../minichlink/minichlink -w blink.bin flash -b',
    '@sudo openocd -f a.cfg -c "program a.elf"',
    'objcopy a b && python3 -m esptool --chip c3 write_flash 0 b',
    'picotool load -x a.uf2',
    'cd tools; ./flash.sh a.bin',
    '"C:/Program Files/SEGGER/JLink.exe" -CommanderScript up',
    'cat a.bin > /dev/ttyUSB0',
    'cargo run --release',
  ])('%j reaches a board', (text) => expect(flashingCommandIn(text)).toBeDefined());

  test.each([
    'gcc -T flash.ld -I../minichlink -o flash_test.elf a.o',
    'echo "now run make flash, or openocd"',
    'esptool.py elf2image a.elf',
    'picotool uf2 convert a.elf a.uf2',
    'make -C ../minichlink',
    'size a.elf > /dev/null; echo done > /dev/tty',
  ])('%j does not', (text) => expect(flashingCommandIn(text)).toBeUndefined());

  test('is known by its name, unless that is a file', () => {
    expect(['flash', 'cv_flash', 'upload-ota', 'flash.ld', 'flashlight', 'all'].filter(isFlashingName)).toHaveLength(3);
  });

  test.each([
    ['ccache riscv-none-elf-g++ a.o -o "out/my app"', 'out/my app'],
    ['@gcc -c a.c -o a.o && ld.lld a.o -ofw', 'fw'],
    ['gcc a.c', 'a.out'],
    ['gcc -E -P link.in -o link.ld', undefined],
    ['git clone riscv-gcc', undefined],
    ['echo gcc a.o -o fw', undefined],
  ])('%j links %j', (text, output) => expect(linkIn(text)?.output).toBe(output));
});

test('any text can be read as a log, a recipe or the rules of Make, and variables that hold themselves end', () => {
  const parts = [
    '$(A)',
    '$(',
    ')',
    '$',
    '$(call A,',
    '%',
    ':',
    ' = ',
    'A',
    '\n',
    '\n\n',
    '\t',
    ' ',
    '"',
    ';',
    'gcc',
    '-o',
  ];
  const text = fc.array(fc.constantFrom(...parts), { maxLength: 40 }).map((all) => all.join(''));
  fc.assert(
    fc.property(text, text, (value, recipe) => {
      const dump = `# Make data base, printed on now\nA = $(A)$(A)${value}\n# Implicit Rules\n\nall: ${value}\n#  recipe to execute\n\t${recipe}\n`;
      const [database] = databasesIn(dump);
      for (const rule of database.closureOf(['all'])) {
        const commands = database.commandsOf(rule);
        expect(commands.length).toBeLessThan(2 ** 21);
        expect(flashingCommandIn(commands)).toBeUndefined();
      }
      expect(read(recipe)).toEqual([]);
    }),
    { seed: 1, numRuns: 60 },
  );
});
