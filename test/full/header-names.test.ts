import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { description } from '../support/custom';

const scratch = scratchFolder();
const NAMES = 'ABS SQRT FFS DIV_ EXIT ERRNO TRY DEFINED MIN SWAP POP ROTL POPCOUNT BIT_WIDTH MAC'.split(' ');
const all = scratch(
  'all.core_desc',
  description(Object.fromEntries(NAMES.map((name) => [name, 'X[rd] = X[rs1] | 100;']))),
);
const written = hartbeat(['header', all, '-o', scratch('all.h')]);

test('a name of the C library gets a warning that gives the intrinsic', () => {
  expect(written.stderr).toContain('all.core_desc:5:1: abs is a name of the C library, so the intrinsic is abs_()');
  expect(written.stderr.match(/warning/g)).toHaveLength(5);
});

const C = ['riscv64-unknown-elf-gcc', '--specs=picolibc.specs', '-xc'];
// No RISC-V C++ library is installed, and macros meet that of the host in the same way.
const CPP = ['clang', '-std=c++20', '-xc++'];
test.each([
  [C, 'assert.h complex.h errno.h math.h stdio.h stdlib.h string.h strings.h unistd.h', 'abs(-1) + errno + min(1, 2)'],
  [CPP, 'algorithm bit cmath cstdlib queue', 'std::abs(-1) + std::min(1, 2) + std::popcount(1u)'],
])('%j takes the header before and after the standard ones', ([compiler, ...flags], headers, use) => {
  const [own, standard] = ['#include "all.h"\n', headers.replace(/(\S+) ?/g, '#include <$1>\n')];
  for (const includes of [own + standard, standard + own]) {
    const input = `${includes}int f(void) { return ${use} + mac(1, 2) + min_(1, 2) + try_(1, 2); }\n`;
    const words = [...flags, '-Wall', '-Werror', '-fsyntax-only', `-I${scratch()}`, '-'];
    expect(spawnSync(compiler, words, { input, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  }
});

test("abs stays the library's, and a description named math does not hide <math.h>", () => {
  mkdirSync(scratch('own'));
  const extension = scratch('own/math.core_desc', description({ ABS: 'X[rd] = X[rs1] | 100;' }));
  const text = '#include "math.h"\n#include <math.h>\n#include <stdlib.h>\n';
  const source = scratch('own/main.c', `${text}int main(void) { return abs(-3) + abs_(1, 0) + (int)M_PI; }\n`);
  const { status, stderr } = hartbeat(['run', source, '--extension', extension]);
  expect([status, stderr]).toEqual([107, expect.stringContaining('warning: abs is a name of the C library')]);
});
