import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { analyseFlow } from '../../simulator/flow/analyse';
import { assembled, describeProblems } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { fixture } from '../support/run';
import { compileToAssembly } from '../support/tools';

const scratch = scratchFolder();
const SOURCES = [
  ...['bytecode', 'fft', 'harness', 'mandelbrot', 'matmul', 'sort'].map((name) => fixture(`reference/src/${name}.c`)),
  fixture('assembly/awkward.c'),
];

const compiled = (compiler, source, flags) =>
  readFileSync(compileToAssembly(compiler, source, scratch('out.s'), ['-march=rv32imac', ...flags.split(' ')]), 'utf8');

function findings(text) {
  const assembly = assembled(text, { sieve: (problem) => (problem.code === 'undefined-symbol' ? undefined : problem) });
  expect(assembly.problems.all).toEqual([]);
  return describeProblems(analyseFlow(assembly));
}

describe.each(['gcc', 'clang'])('on the output of %s', (compiler) => {
  test.each(['-O0', '-O1 -g', '-O2', '-O3 -fno-omit-frame-pointer', '-Os -msave-restore', '-Oz', '-O2 -fPIC'])(
    'with %s it is silent',
    (flags) => {
      for (const source of SOURCES) expect(findings(compiled(compiler, source, flags))).toEqual([]);
    },
  );

  test.each([
    '-march=rv64gc -mabi=lp64d -O0 -mcmodel=medany',
    '-march=rv64gc -mabi=lp64d -O2 -mcmodel=medany',
    '-march=rv32imafdc -mabi=ilp32d -O2',
  ])('with %s it is silent', (flags) => {
    const target = compiler === 'clang' && flags.includes('rv64') ? ' --target=riscv64-unknown-elf' : '';
    for (const source of SOURCES) expect(findings(compiled(compiler, source, flags + target))).toEqual([]);
  });

  test.each([
    ['ra', /^\tlw\tra,/, /^ra no longer holds/],
    ['an s register', /^\tlw\ts[1-9],.*\(sp\)/, /loses its caller's s/],
    ['the stack', /^\taddi\tsp, ?sp, ?\d/, /unbalanced|no longer holds|loses/],
  ])('it finds each restoring of %s that is taken out', (_, pattern, message) => {
    let planted = 0;
    for (const source of SOURCES.slice(0, -1)) {
      const lines = compiled(compiler, source, '-O2').split('\n');
      for (const index of lines.keys()) {
        // Only an epilogue restores; other loads bring back a spilled value.
        const rest = lines.slice(index).filter((line) => !/^\s*(\.cfi|#)/.test(line));
        const end = rest.find((line) => !/^\t(lw\t(ra|s\d+),|addi\tsp)/.test(line));
        if (!pattern.test(lines[index]) || !/^\t(ret|jr\tra|tail)/.test(end)) continue;
        expect(findings(lines.with(index, '').join('\n')).map((each) => each.message)).toContainEqual(
          expect.stringMatching(message),
        );
        planted++;
      }
    }
    expect(planted).toBeGreaterThan(2);
  });
});
