/** What Restart does to breakpoints in C that has been edited, and how an old program is known. */

import { mkdirSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { edit } from '../support/projects';
import { compile } from '../support/tools';

const scratch = scratchFolder();
const PROGRAM = `
/* @more variables */
struct { int a, b; } pair;
int count;
int bump(void) {
  static int calls;
  return ++calls; /* @bump it */
}
int main(void) {
  int local = 0;
  local++; /* @first line */
  count = 5; /* @count it */
  pair.b = 6; /* @member of it */
  bump();
  return local; /* @last line */
}
`;

async function watch(name, expression, tag = 'first') {
  mkdirSync(scratch(name));
  const main = scratch(`${name}/main.c`, PROGRAM);
  const adapter = await launch(main);
  await adapter.breakAt(main, [{ line: lineOf(main, tag) }]);
  await adapter.go('configurationDone');
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name: expression });
  await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
  await adapter.breakAt(main, []);
  return { adapter, main, dataId };
}

test.each([
  ['count', 'first', '5'],
  ['pair.b', 'first', '6'],
  ['calls', 'bump', '1'],
])('a data breakpoint on %s follows it to its new address', async (expression, tag, value) => {
  const { adapter, main, dataId } = await watch(expression, expression, tag);
  edit(main, '/* @more variables */', 'int first = 1, others[40]; int f(void) { static int n; return n++; }');
  edit(main, 'int a, b;', 'int b, z, a;');
  expect(await adapter.go('restart')).toMatchObject({ reason: 'data breakpoint' });
  expect(await adapter.value(expression)).toBe(value);
  expect((await adapter.ask('dataBreakpointInfo', { name: expression })).dataId).not.toBe(dataId);
});

test('a data breakpoint on a local outlasts a restart of the same build, and is turned off, aloud, in another', async () => {
  const { adapter, main } = await watch('local', 'local');
  expect(await adapter.go('restart')).toMatchObject({ reason: 'data breakpoint' });
  edit(main, 'int local = 0;', 'int other = 3, local = other;');
  expect(await adapter.go('restart', {}, 'exited')).toEqual({ exitCode: 4 });
  expect(adapter.printed('console')).toContain('a data breakpoint is off: local was on the stack');
});

test('an instruction breakpoint follows a function that has only moved', async () => {
  const { adapter, main } = await watch('code', 'count', 'bump');
  await adapter.ask('setDataBreakpoints', { breakpoints: [] });
  const [{ instructionPointerReference: instructionReference }] = await adapter.frames();
  await adapter.ask('setInstructionBreakpoints', { breakpoints: [{ instructionReference }] });
  edit(main, '/* @more variables */', 'int f(int n) { return n * n; }');
  await adapter.go('restart');
  expect((await adapter.frames())[0]).toMatchObject({ name: 'bump', line: lineOf(main, 'bump') });
});

test.each([
  ['gcc', []],
  ['gcc', ['-g0']],
  ['clang', []],
])('a program from %s %j is known to be old straight after an edit', (compiler, flags) => {
  const source = scratch(`old-${compiler}${flags}.c`, 'int main(void) { return 10; }\n');
  const program = compile(compiler, [source], source.replace(/c$/, 'elf'), flags);
  expect(hartbeat(['run', program]).stderr).not.toContain('older');
  edit(source, '10', '11');
  expect(hartbeat(['run', program]).stderr).toMatch(/\.elf is older than old-.*\.c/);
});

test("with Clang's digests, the text decides and not the time", () => {
  const source = scratch('digest.c', 'int main(void) { return 10; }\n');
  const program = compile('clang', [source], scratch('digest.elf'), ['-gdwarf-5']);
  const warns = (time) => {
    utimesSync(source, time, time);
    return hartbeat(['run', program]).stderr.includes('is older than digest.c');
  };
  expect(warns(Date.now() / 1000 + 60)).toBe(false);
  edit(source, '10', '11');
  expect(warns(1000)).toBe(true);
});
