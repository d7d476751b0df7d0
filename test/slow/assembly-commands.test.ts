import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const HELLO = fixture('assembly/hello.s');

function folderOf(name, files) {
  mkdirSync(scratch(name));
  return Object.entries(files).map(([file, text]) => scratch(`${name}/${file}`, text));
}

// No compiler can be found.
beforeEach(() => vi.stubEnv('PATH', scratch()));
afterEach(() => vi.unstubAllEnvs());

describe('the command', () => {
  test.each(['elf', 'hex', 'bin'])('writes a .%s file that runs as the source does', (format) => {
    expect(hartbeat(['asm', HELLO, '-o', scratch(`hello.${format}`)])).toMatchObject({ status: 0, stderr: '' });
    const { stdout, stderr } = hartbeat(['run', HELLO]);
    expect(hartbeat(['run', scratch(`hello.${format}`)])).toMatchObject({ stdout, stderr, status: 0 });
    expect(stdout).toBe('Hello\n');
  });

  test('an ELF file keeps its dialect and its stack, and a binary is said to lose them', () => {
    const source = scratch('venus.s', 'main: sw ra, 0(sp)\nli a1, 42\nli a0, 1\necall\nli a0, 3\nret');
    hartbeat(['asm', source, '-o', scratch('venus.elf')]);
    expect(hartbeat(['run', scratch('venus.elf')])).toMatchObject({ stdout: '42', status: 3 });
    expect(hartbeat(['asm', source, '-o', scratch('venus.bin')]).stderr).toMatch(/warning: .* no _start/);
  });

  test('takes folders, macros and the dialect from flags and from hartbeat.json', () => {
    folderOf('include', { 'status.h': '#define STATUS (BASE + MORE)' });
    const [source] = folderOf('settings', {
      'a.S': '#include "status.h"\nli a0, 17\nli a1, STATUS\nli a7, 93\necall',
      'hartbeat.json': '{"include": ["../include"], "define": ["BASE=40", "MORE=1"], "dialect": "venus"}',
    });
    expect(hartbeat(['run', source]).status).toBe(41);
    expect(hartbeat(['run', source, '-DMORE=2']).status).toBe(42);
    expect(hartbeat(['run', source, '--dialect', 'rars']).status).toBe(17);
  });

  test('profiles sources by their lines', () => {
    const { stdout, stderr, status } = hartbeat(['profile', HELLO, '--core', 'picorv32']);
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(/hello\.s:\d+/)]);
  });

  test('lists every error with its place, and leaves the old output as it was', () => {
    const [source, output] = folderOf('failing', { 'bad.s': 'j nowhere\n\tli a0\n', 'old.elf': 'old' });
    const { status, stderr } = hartbeat(['asm', source, '-o', output]);
    expect(stderr.match(/^.*: error: /gm)).toEqual([`${source}:1:3: error: `, `${source}:2:2: error: `]);
    expect([status, readFileSync(output, 'utf8'), readdirSync(scratch('failing'))]).toEqual([
      1,
      'old',
      ['bad.s', 'old.elf'],
    ]);
    expect(hartbeat(['run', source])).toMatchObject({ status: 125, stderr });
  });

  test.each([
    [['absent.s', '-o', 'x.elf'], /absent\.s: error: cannot read it/],
    [['a.s', '-o', 'data.bin'], /data\.bin: error: .*choose another file/],
    [['a.s', '-o', 'b.s'], /ends in \.elf/],
    [['a.s', '-o', 'absent/x.elf'], /cannot write it/],
    [['a.s', '-o', 'x.elf', '--march', 'rv128gc'], /not an ISA string/],
    [['a.s', '-o', 'x.elf', '--extension', 'absent.core_desc'], /absent\.core_desc: error/],
    [[`${ROOT}examples/primes/primes.elf`, '-o', 'x.elf'], /^[^\n]*primes\.elf: error: this is not text[^\n]*\n$/],
    [['c.c', '-o', 'x.elf'], /^c\.c: error: .*compiler[^\n]*\n$/],
  ])('refuses asm %j', (words, message) => {
    for (const [name, text] of [
      ['a.s', 'nop\n.incbin "data.bin"'],
      ['data.bin', 'data'],
      ['c.c', 'int x;'],
    ])
      scratch(name, text);
    expect(hartbeat(['asm', ...words], { cwd: scratch() })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
    expect([existsSync(scratch('x.elf')), readFileSync(scratch('data.bin'), 'utf8')]).toEqual([false, 'data']);
  });

  test.each([
    ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    // A string keeps the bytes of its file, so this one has those of UTF-8.
    ['Latin-1', (text) => Buffer.from(text.replace('café', 'caf\xc3\xa9'), 'latin1')],
  ])('a source with %s gives the same program', (_, save) => {
    scratch('é é.inc', save('.data\ntext: .string "café"\n.text\n'));
    const source = scratch(
      'saved.S',
      save('#define PRINT \\\n 4\n.include "é é.inc"\nla a0, text # é\nli a7, PRINT\necall'),
    );
    expect(hartbeat(['run', source]).stdout).toBe('café');
  });
});

describe('F5', () => {
  test('stops at a breakpoint on a comment, steps by lines, and goes back', async () => {
    const adapter = await launch(HELLO);
    const store = lineOf(HELLO, 'store');
    await adapter.breakAt(HELLO, [{ line: 1 }, { line: store }]);
    await adapter.go('configurationDone');
    expect(await adapter.line()).toBe(6);
    await adapter.go('continue');
    expect([await adapter.line(), await adapter.value('$a2')]).toEqual([store, expect.stringMatching(/72|0x0*48/)]);
    await adapter.go('next');
    await adapter.go('stepBack');
    expect(await adapter.line()).toBe(store);
  });

  test('steps over a service and a macro, shows the calls, and ends when main returns', async () => {
    const [source] = folderOf('stepping', {
      'a.s':
        '.macro say n\nli a0, \\n\nli a7, 1\necall\n.endm\nmain: mv s0, ra\njal f\nmv ra, s0\nret\nf: say 7\nret\n',
    });
    const adapter = await launch(source);
    await adapter.breakAt(source, [{ line: 10 }]);
    await adapter.go('configurationDone');
    expect((await adapter.frames()).map(({ name, line }) => `${name}:${line}`)).toEqual(['f:10', 'main:7']);
    const lines = [];
    for (let step = 0; step < 3; step++) lines.push(await adapter.go('next').then(() => adapter.line()));
    expect([lines, adapter.printed()]).toEqual([[11, 8, 9], '7']);
    expect(await adapter.go('next', {}, 'exited')).toEqual({ exitCode: 7 });
  });

  test('names a frame after its function and not after a loop, and shows labelled data as variables', async () => {
    const data = '.data\ncount: .word -3\ntable: .half 1, 2\n.half 3\n.word 9\ntext: .asciz "hi"\nscale: .float 0.5';
    const [source] = folderOf('names', { 'a.s': `main: jal f\nebreak\nf: nop\nloop: bnez zero, loop\nret\n${data}` });
    const adapter = await launch(source);
    await adapter.breakAt(source, [{ line: 5 }]);
    await adapter.go('configurationDone');
    const frames = await adapter.frames();
    expect(frames.map(({ name }) => name)).toEqual(['f', 'main']);
    const { scopes } = await adapter.ask('scopes', { frameId: frames[0].id });
    const { variablesReference } = scopes.find(({ name }) => name === 'Globals');
    const { variables } = await adapter.ask('variables', { variablesReference });
    expect(Object.fromEntries(variables.map(({ name, value }) => [name, value]))).toEqual({
      count: '-3',
      table: '{1, 2, 3}',
      text: '"hi"',
      scale: '0.5',
    });
  });

  test('a constant evaluates to its value, and not to what lies at that address', async () => {
    const [source] = folderOf('constants', { 'a.s': '.equ UART, 0x10000000\n.set COUNT, 7\nmain: ebreak' });
    const adapter = await launch(source, { stopOnEntry: true });
    await adapter.go('configurationDone');
    expect([await adapter.value('UART,x'), await adapter.value('COUNT + 1')]).toEqual(['0x10000000', '8']);
  });

  test('takes from the folder only the files that the program needs', async () => {
    const [main, helper, lone] = folderOf('several', {
      'main.s': 'main: li a0, 20\ntail twice',
      'twice.s': '.globl twice\ntwice: add a0, a0, a0\ntail more',
      'lone.asm': 'li a0, 5\nli a7, 93\necall',
      'more.s': '.globl more\nmore: addi a0, a0, 2\nret',
      'other.s': 'main: this does not assemble',
    });
    for (const [source, exitCode] of [
      [main, 42],
      [helper, 42],
      [lone, 5],
    ]) {
      expect(await (await launch(source)).go('configurationDone', {}, 'exited')).toEqual({ exitCode });
    }
  });

  test('an error is the message of the launch', async () => {
    await expect(launch(folderOf('wrong', { 'a.s': 'nop\nj nowhere' })[0])).rejects.toThrow(
      /a\.s:2:3: "nowhere" is not defined/,
    );
  });
});
