import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { description } from '../support/custom';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const LISTED = '{ "extensions": ["ops.core_desc"] }';
const OLD = description({ PLUS: 'X[rd] = X[rs1] + X[rs2];', MINUS: 'X[rd] = X[rs1] - X[rs2];' });
/** The two have changed encodings, so the old header would run the wrong one. */
const NEW = description({ MINUS: 'X[rd] = X[rs1] - X[rs2];', PLUS: 'X[rd] = X[rs1] + X[rs2];' });
const MAIN = 'int main(void) { return plus(7, 2); }\n';
const COMMON = `${ROOT}examples/common`;
const MAKEFILE = `main.elf: main.c
\triscv64-unknown-elf-gcc -misa-spec=2.2 -march=rv32imc -mabi=ilp32 -g -Iinclude -nostdlib -T ${COMMON}/virt.ld ${COMMON}/start.S $< -o $@
`;

let count = 0;
function project(files) {
  const cwd = scratch(`${++count}`);
  const write = (name, text) => {
    mkdirSync(dirname(`${cwd}/${name}`), { recursive: true });
    writeFileSync(`${cwd}/${name}`, text);
  };
  for (const [name, text] of Object.entries({ 'ops.core_desc': OLD, ...files })) write(name, text);
  return { cwd, write, run: (...words) => hartbeat(words, { cwd }) };
}

const CALL = 'add #include "ops.h", and call it as rd = plus(rs1, rs2)';
const LIST = 'list ops.core_desc under "extensions" in hartbeat.json';
test.each([
  ['main.c', MAIN, { 'hartbeat.json': LISTED }, `plus is described in ops.core_desc: ${CALL}`],
  ['main.cpp', MAIN, { 'hartbeat.json': LISTED }, `plus is described in ops.core_desc: ${CALL}`],
  ['main.c', MAIN, {}, `${LIST}, ${CALL}`],
  ['main.c', `#include "ops.h"\n${MAIN}`, {}, `ops.h comes from ops.core_desc: ${LIST}`],
  [
    'main.c',
    MAIN,
    { 'hartbeat.json': LISTED, Makefile: MAKEFILE },
    `"hartbeat header ops.core_desc -o ops.h", ${CALL}`,
  ],
])('a build of %s that lacks the header says what to do: %#', (name, text, others, advice) => {
  const { status, stderr } = project({ [name]: text, ...others }).run('run', name);
  expect([status, stderr]).toEqual([125, expect.stringContaining(advice)]);
});

test.each(['ops.h', 'sub/other.h'])("in Hartbeat's own build, the description wins over an old %s", (header) => {
  const { cwd, write, run } = project({
    'hartbeat.json': LISTED,
    'main.c': `#include "${header}"\n${MAIN}`,
    [header]: '',
  });
  run('header', 'ops.core_desc', '-o', header);
  write(header, `\ufeff${readFileSync(`${cwd}/${header}`, 'utf8').replaceAll('\n', '\r\n')}`);
  write(
    'ops.core_desc',
    OLD.replace('X[rs1] + X[rs2]', 'X[rs1] * X[rs2]').replace(/X\[rd\] = (.*?);/g, 'X[rd] = (unsigned<32>)($1);'),
  );
  expect(run('run', 'main.c')).toMatchObject({ status: 14, stderr: expect.not.stringContaining('warning') });
  write('ops.core_desc', NEW);
  const warning = /\.h:1: warning: \w+\.h is out of date with ops.core_desc, for plus, minus, so it is not used/;
  expect(run('run', 'main.c')).toMatchObject({ status: 9, stderr: expect.stringMatching(warning) });
});

test('assembly that includes an old header gets a warning', () => {
  const source = '#include "ops.h"\n.globl _start\n_start: plus a0, a0, a0\nebreak\n';
  const { write, run } = project({ 'hartbeat.json': LISTED, 'main.S': source });
  run('header', 'ops.core_desc', '-o', 'ops.h');
  write('ops.core_desc', NEW);
  for (const command of ['run', 'sweep']) expect(run(command, 'main.S').stderr).toContain('ops.h is out of date');
});

test('a project and its program get a warning at each start, until the header is written again', () => {
  const files = { 'hartbeat.json': LISTED, Makefile: MAKEFILE, 'main.c': `#include "ops.h"\n${MAIN}` };
  const { write, run } = project({ ...files, 'include/ops.h': '' });
  const warnings = (program) => run('run', program).stderr.match(/warning: ops.h is out of date with ops.core_desc/g);
  run('header', 'ops.core_desc', '-o', 'include/ops.h');
  expect(warnings('main.c')).toBe(null);
  write('ops.core_desc', NEW);
  expect([warnings('main.c')?.length, warnings('main.elf')?.length]).toEqual([1, 1]);
  run('header', 'ops.core_desc', '-o', 'include/ops.h');
  expect(warnings('main.elf')).toBe(null);
});

test("a suggestion's own words are enough to use it, and the program's code comes before the library's", () => {
  const body = (step) => `#include <stdlib.h>
volatile unsigned a = 1000, b = 3, sum;
volatile double real = 1.5;
int main(void) {
  for (int i = 0; i < 300; i++) real = real * 1.0001 + 0.3;
  for (int i = 0; i < 3; i++) { unsigned rs1 = a, rs2 = b, rd; ${step}; sum = rd; }
  return sum;
}\n`;
  const { write, run } = project({ 'main.c': body('rd = (rs1 - rs2) >> 4') });
  const words = ['suggest', 'main.c', '-O2', '--core=picorv32'];
  const [own, ...others] = JSON.parse(run(...words, '--format=json').stdout).candidates;
  expect(own).toMatchObject({ name: 'sub_srli', isInLibrary: false });
  expect(others.every(({ isInLibrary }) => isInLibrary)).toBe(true);
  expect(others[0].cyclesSaved).toBeGreaterThan(own.cyclesSaved);
  expect(own.usage).toBe(
    'In C, add #include "sub_srli.h" and call rd = sub_srli(rs1, rs2). That gives srli(sub(rs1, rs2), 4).',
  );
  expect(run(...words).stdout).toMatch(/sub_srli +main main.c:6\n.*\(library\)\n/);
  const { cwd } = project({});
  run(...words, '--format=coredsl', '-o', `${cwd}/fast.core_desc`);
  const [include, call] = readFileSync(`${cwd}/fast.core_desc`, 'utf8').match(/#include.*|rd = .*\);(?= \/\/)/g);
  write('main.c', `${include}\n${body(call)}`);
  expect(run('run', 'main.c', '--extension', `${cwd}/fast.core_desc`).status).toBe((1000 - 3) >> 4);
});
