/** A lone C or C++ file, with each kind of C library, and with none. */

import { mkdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { ROOT } from '../support/run';
import { installGcc, newlib } from '../support/toolchains';

const scratch = scratchFolder();
const run = (source, words = [], input = '') => hartbeat(['run', source, ...words], { input });
const HEADERS = ['assert', 'math', 'stdio', 'stdlib', 'time'].map((name) => `#include <${name}.h>\n`).join('');

/** Where each installer puts a compiler, in the home folder, and what it calls it. */
const INSTALLED = {
  xPack: ['.local/xPacks/@xpack-dev-tools/riscv-none-elf-gcc/14.2.0-3.1/.content', 'riscv-none-elf', 'plain'],
  Espressif: ['.espressif/tools/riscv32-esp-elf/esp-14.2.0_20241119/riscv32-esp-elf', 'riscv32-esp-elf', 'reentrant'],
  'the Pico SDK': ['.pico-sdk/toolchain/RISCV_ZCB_RPI_2_2_0_3', 'riscv32-unknown-elf', 'plain'],
  PlatformIO: ['.platformio/packages/toolchain-gd32v', 'riscv-nuclei-elf', 'plain'],
};

beforeAll(async () => {
  for (const [maker, [prefix, name, kind]] of Object.entries(INSTALLED))
    installGcc(scratch(`${maker}/${prefix}`), name, await newlib(kind));
  installGcc(scratch('Homebrew'), 'riscv64-elf');
}, 600_000);
afterEach(() => vi.unstubAllEnvs());

function useOnly(maker) {
  if (maker === 'Debian') return;
  vi.stubEnv('HOME', scratch(maker));
  vi.stubEnv('PATH', scratch(`${maker}/bin`));
}

/** Each test has a folder of its own, so that no other source joins its program. */
let count = 0;
function source(name, text) {
  mkdirSync(scratch(`${++count}`));
  return scratch(`${count}/${name}`, text);
}

describe.each(['Debian', 'xPack', 'Espressif'])('with the compiler of %s', (maker) => {
  beforeEach(() => useOnly(maker));

  test.each(['virt', 'hifive1'])('on %s, the heap, mathematics and the clocks work', (board) => {
    const text = `${HEADERS}
      int main(void) {
        volatile double *two = malloc(sizeof *two);
        *two = 2;
        clock_t start = clock();
        while (time(NULL) < 1) for (volatile int n = 0; n < 1000; n++) {}
        printf("%d %d %d", (int)(sqrt(*two) * 1000), (int)((clock() - start + 50000) * 10 / CLOCKS_PER_SEC), !malloc(1 << 30));
      }`;
    const { stdout, status, stderr } = run(source('main.c', text), ['--board', board, '--core', 'ideal']);
    expect([stdout, status], stderr).toEqual(['1414 10 1', 0]);
  });

  test('C++ has new, virtual functions and local statics, and runs its destructors', () => {
    const text = `#include <stdio.h>
      struct Shape { virtual int area() = 0; virtual ~Shape() { puts("gone"); } };
      struct Square : Shape { int side = 3; int area() override { return side * side; } };
      Square global;
      int once() { static Square square; return square.area(); }
      int main() { Shape *shape = new Square; int *many = new int[4]; int sum = shape->area() + once(); delete shape; delete[] many; return sum; }`;
    expect(run(source('main.cpp', text))).toMatchObject({ stdout: 'gone\n'.repeat(3), status: 18 });
  });

  test('a failed assertion stops on its line, and then ends as abort does', async () => {
    const main = source('main.c', `${HEADERS}int main(void) {\n  int x = 3;\n  assert(x == 4); /* @assert */\n}\n`);
    const adapter = await launch(main);
    const stopped = await adapter.go('configurationDone');
    expect(stopped).toMatchObject({
      reason: 'exception',
      text: expect.stringMatching(/^assertion failed at .*: x == 4$/),
    });
    expect([await adapter.line(), await adapter.value('x')]).toEqual([lineOf(main, 'assert'), '3']);
    expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 134 });
    expect(adapter.printed()).toContain('assertion "x == 4" failed');
    expect(run(main)).toMatchObject({ status: 134, stdout: expect.stringContaining(`line ${lineOf(main, 'assert')}`) });
  });

  test('abort stops on its line', async () => {
    const main = source('main.c', `${HEADERS}int main(void) {\n  abort(); /* @abort */\n}\n`);
    const adapter = await launch(main);
    expect(await adapter.go('configurationDone')).toMatchObject({ text: expect.stringContaining('abort is called') });
    expect(await adapter.line()).toBe(lineOf(main, 'abort'));
  });

  test('Step Into passes over the library, also when a callback returns into it', async () => {
    const text = `${HEADERS}
      static int order(const void *a, const void *b) {
        return *(int *)a - *(int *)b; /* @order */
      }
      int main(void) {
        int pair[] = {1, 2};
        printf("%d\\n", pair[0]); /* @print */
        qsort(pair, 2, sizeof(int), order); /* @sort */
        return 0; /* @end */
      }`;
    const main = source('main.c', text);
    const adapter = await launch(main);
    await adapter.breakAt(
      main,
      ['print', 'order'].map((tag) => ({ line: lineOf(main, tag) })),
    );
    await adapter.go('configurationDone');
    const lines = [];
    for (let step = 0; step < 4; step++) {
      await adapter.go('stepIn');
      lines.push(await adapter.line());
    }
    const [order, sort, end] = ['order', 'sort', 'end'].map((tag) => lineOf(main, tag));
    expect([lines, adapter.printed()]).toEqual([[sort, order, order + 1, end], '1\n']);
  });

  test('Backspace mends a line before scanf and fgets see it, and a pipe is not echoed', async () => {
    const text = `${HEADERS}
      int main(void) { char line[20]; int n; fgets(line, sizeof line, stdin); scanf("%d", &n); printf("[%s]", line); return n + getchar() + (n == 5 && getchar() == EOF); }`;
    const main = source('main.c', text);
    const adapter = await launch(main);
    await adapter.ask('hartbeat.input', { text: 'cax\x7ft\r19\b2\r' });
    expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode: 12 + 10 });
    expect(adapter.printed()).toBe('cax\b \bt\n19\b \b2\n[cat\n]');
    expect(run(main, [], 'cat\n5\n')).toMatchObject({ stdout: '[cat\n]', status: 5 + 10 + 1 });
  });

  test('files work in the folder that is allowed, and nowhere without one', () => {
    const text = `${HEADERS}
      int main(void) { FILE *file = fopen("made.txt", "w"); if (!file) return 9; fputs("kept", file); }`;
    const main = source('main.c', text);
    expect(run(main)).toMatchObject({ status: 9, stderr: expect.stringContaining('may reach none') });
    mkdirSync(scratch(`files of ${maker}`));
    expect(
      run(source('main.c', text.replace('file); }', 'file); fclose(file); }')), [
        '--semihosting-folder',
        scratch(`files of ${maker}`),
      ]).status,
    ).toBe(0);
    expect(readFileSync(scratch(`files of ${maker}/made.txt`), 'utf8')).toBe('kept');
  });
});

test.each(['the Pico SDK', 'PlatformIO'])('the compiler of %s is found where it is installed', (maker) => {
  useOnly(maker);
  expect(run(source('main.c', `${HEADERS}int main(void) { puts("found"); }`))).toMatchObject({
    stdout: 'found\n',
    status: 0,
  });
});

describe('with a compiler that has no C library', () => {
  beforeEach(() => useOnly('Homebrew'));

  test.each(['#include <stdio.h>\nint main(void) {}', 'int puts(const char *); int main(void) { puts("a"); }'])(
    'the error for %j names one that has',
    (text) => {
      const { stderr, status } = run(source('main.c', text));
      expect([stderr, status]).toEqual([expect.stringMatching(/riscv64-elf-gcc has no C library.*xPack/), 125]);
    },
  );

  test('plain C builds, with its integer types, and a main with no return gives 0', () => {
    const text = '#include <stdint.h>\nstatic int32_t f(void) { return 42; }\nint main(void) { f(); }';
    const { stderr, status } = run(source('main.c', text));
    expect([stderr, status]).toEqual([expect.not.stringContaining('warning'), 0]);
  });

  test('one that is installed and has a library is preferred', () => {
    vi.stubEnv('HOME', scratch('xPack'));
    expect(run(source('main.c', `${HEADERS}int main(void) { puts("found"); }`)).stdout).toBe('found\n');
  });
});

test('a C++ header that the compiler lacks gets the name of one that has it', () => {
  expect(run(source('main.cpp', '#include <vector>\nint main() {}')).stderr).toMatch(/has no C\+\+ library.*xPack/);
});

test("a program's own system call, in a file beside it, is the one that is used", () => {
  const main = source('main.c', `${HEADERS}int main(void) { return time(NULL); }`);
  const own =
    '#include <sys/time.h>\nint gettimeofday(struct timeval *now, void *zone) { now->tv_sec = 77; return 0; }';
  scratch(`${count}/system.c`, own);
  expect(run(main).status).toBe(77);
});

test.each(['virt', 'hifive1', 'hifive1-revb', 'picosoc', 'classroom'])('the starters print on %s', (board) => {
  for (const starter of ['c', 'assembly'])
    expect(run(`${ROOT}templates/${starter}`, ['--board', board]).stdout).toMatch(/^Hello from RISC-V\n/);
});

test.each([
  ['with a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['as UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['as Latin-1', (text) => Buffer.from(text, 'latin1')],
])('a C file that is saved %s builds, and its breakpoints hold', async (_, save) => {
  const main = source('main.c', save('#include "n.h" // é\nint main(void) {\n  return N;\n}\n'));
  scratch(`${count}/n.h`, '#define N 6\n');
  const adapter = await launch(main);
  await adapter.breakAt(main, [{ line: 3 }]);
  await adapter.go('configurationDone');
  expect((await adapter.frames())[0]).toMatchObject({ line: 3, source: { path: main } });
  expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 6 });
});

test.each(['MAIN.C', 'MAIN.CPP'])('%s is a C++ source, as for GCC', (name) => {
  expect(run(source(name, 'int main(void) { return static_cast<int>(7.5); }\n')).status).toBe(7);
});
