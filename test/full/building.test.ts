import { mkdirSync, realpathSync, symlinkSync } from 'node:fs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { ROOT } from '../support/run';
import { tool } from '../support/tools';

const scratch = scratchFolder();

async function resultOf(source, settings = {}) {
  const adapter = await launch(source, settings);
  const { exitCode } = await adapter.go('configurationDone', {}, 'exited');
  return [adapter.printed(), exitCode];
}

let folders = 0;

afterEach(() => vi.unstubAllEnvs());

describe.each(['GCC', 'Clang'])('with only %s installed', (compiler) => {
  const choose = () => {
    if (compiler === 'GCC') return;
    const folder = scratch(`bin-${folders++}`);
    mkdirSync(folder);
    for (const name of ['clang', 'ld.lld'])
      symlinkSync(realpathSync(tool('which', [name]).trim()), `${folder}/${name}`);
    vi.stubEnv('PATH', folder);
  };

  test.each([
    ['c/main.c', /^Hello from RISC-V\nThat took \d+ cycles\n$/],
    ['assembly/main.s', /^Hello from RISC-V\n$/],
  ])('the template %s builds and runs', async (file, text) => {
    choose();
    expect(await resultOf(`${ROOT}templates/${file}`)).toEqual([expect.stringMatching(text), 0]);
  });

  test.each([
    [{}, 40],
    [{ core: 'application' }, 88],
    [{ march: 'rv32imafc' }, 44],
    [{ march: 'rv64imac' }, 80],
    [{ march: 'rv64gc_zbb', board: 'hifive1', core: 'ideal' }, 89],
  ])('with %j, C gets its pointers, its floating point and its extensions', async (settings, status) => {
    choose();
    const source = `
      #ifndef __riscv_flen
      #define __riscv_flen 0
      static int half = 1;
      #else
      static volatile float half = 0.5f;
      #endif
      #ifndef __riscv_zbb
      #define __riscv_zbb 0
      #endif
      static int size;
      __attribute__((constructor)) static void first(void) { size = sizeof(void *); }
      int main(void) { return 10 * size + (int)(half * __riscv_flen) / 4 + !!__riscv_zbb; }`;
    expect(await resultOf(scratch('target.c', source), settings)).toEqual(['', status]);
  });

  test.each(['ideal', 'application'])('on %s, each further hart runs hart_main with its own stack', async (core) => {
    choose();
    const source = `
      static _Thread_local int own = 7, zeroed;
      static int base, done, seen[4];
      static char *stacks[4];
      __attribute__((constructor)) static void first(void) { for (volatile int n = 0; n < 50000; n++) base = 10; own = 1; }
      void hart_main(int id) {
        stacks[id] = __builtin_frame_address(0);
        seen[id] = base + (own += id) + zeroed++;
        __atomic_fetch_add(&done, 1, __ATOMIC_SEQ_CST);
      }
      int main(void) {
        while (__atomic_load_n(&done, __ATOMIC_SEQ_CST) < 3) {}
        if (stacks[1] - stacks[2] < 65536 || stacks[2] - stacks[3] < 65536) return 1;
        return seen[0] + seen[1] + seen[2] + seen[3] + own;
      }`;
    expect(await resultOf(scratch('harts.c', source), { core, harts: 4 })).toEqual(['', 18 + 19 + 20 + 1]);
    expect(await resultOf(scratch('alone.c', 'int main(void) { return 5; }'), { core, harts: 2 })).toEqual(['', 5]);
  });

  test('a C++ program runs its constructors, and takes the sources that it needs from its folder', async () => {
    choose();
    mkdirSync(scratch(compiler));
    scratch(`${compiler}/other.c`, 'int main(void) { return 1; }');
    const helper = scratch(`${compiler}/helper.c`, 'int twice(int n) { return 2 * n; }');
    const main = scratch(
      `${compiler}/main.cpp`,
      'extern "C" int twice(int);\nint start = twice(10);\nint main() { return start + 1; }',
    );
    expect(await resultOf(main)).toEqual(['', 21]);
    await expect(launch(helper)).rejects.toThrow('several files beside it have one');
  });
});

test('printf works, and breakpoints are found in the file that was built', async () => {
  const source = scratch(
    'hello.c',
    '#include <stdio.h>\n#include <stdlib.h>\nint main(void) {\n  int *n = malloc(4); *n = 6;\n  printf("%d %.1f\\n", *n, 0.5);\n  exit(3);\n}\n',
  );
  const adapter = await launch(source);
  await adapter.breakAt(source, [{ line: 5 }]);
  await adapter.go('configurationDone');
  expect(await adapter.value('*n')).toBe('6');
  expect([await adapter.go('continue', {}, 'exited'), adapter.printed()]).toEqual([{ exitCode: 3 }, '6 0.5\n']);
});

test('assembly may bring its own _start', async () => {
  expect(
    await resultOf(scratch('own.s', '.globl _start\n_start: li t0, 0x100000\nli t1, 0x43333\nsw t1, 0(t0)\n')),
  ).toEqual(['', 4]);
});

test('a compiler error is the message of the launch', async () => {
  await expect(launch(scratch('bad.c', 'int main(void) {\n  return missing;\n}\n'))).rejects.toThrow(
    /bad\.c:2:10: error: .missing. undeclared/,
  );
});

test.each([
  { board: 'hifive1' },
  { board: 'hifive1-revb', core: 'hazard3' },
  { board: 'picosoc' },
  { core: 'application' },
  { march: 'rv32gc', harts: 2 },
  { board: 'hifive1', core: 'application' },
  { core: scratch('embedded.core.json', '{"isa": "rv32ec"}') },
])('C with variables and printf builds and runs with %j', async (settings) => {
  const source = '#include <stdio.h>\nint n = 20, zero;\nint main(void) { printf("%d\\n", n + zero); return ++n; }';
  const adapter = await launch(scratch('board.c', source), settings);
  const { exitCode } = await adapter.go('configurationDone', {}, 'exited');
  expect([adapter.printed(), exitCode]).toEqual(['20\n', 21]);
});

test('the start-up code starts the counters of a core that resets with them stopped', async () => {
  const adapter = await launch(`${ROOT}templates/c/main.c`, { core: 'hazard3' });
  await adapter.go('configurationDone', {}, 'exited');
  expect(adapter.printed()).toMatch(/That took [1-9]\d+ cycles/);
});
