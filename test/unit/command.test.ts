import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import schema from '../../schemas/hartbeat.schema.json';
import { BOARDS, CORES } from '../../simulator';
import { assemble } from '../support/assemble';
import { HARTBEAT, hartbeat, lineOf, scratchFolder } from '../support/command';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const CALLS = fixture('programs/calls.elf');
const binary = (source) => scratch('program.bin', assemble(source).bytes);

describe('hartbeat run', () => {
  test('reports on a binary that is placed by address, but not into that binary', () => {
    const file = binary('ebreak');
    const reportTo = (report) => hartbeat(['run', `${file}@0x80000100`, '--report', report]);
    expect(reportTo(scratch('placed.json')).status).toBe(0);
    expect(JSON.parse(readFileSync(scratch('placed.json'), 'utf8')).stop.pc).toBe('0x80000100');
    expect(reportTo(file).stderr).toContain('choose another file for the result');
  });

  test('keeps standard output for the firmware, exits with its status, and reports', () => {
    const { stdout, stderr, status } = hartbeat(['run', CALLS, '--core', 'samara', '--report', scratch('report.json')]);
    const report = JSON.parse(readFileSync(scratch('report.json'), 'utf8'));
    expect([stdout, status]).toEqual(['14 é\n', 7]);
    expect(stderr).toMatch(
      /^hartbeat: exited with status 7 after [\d,]+ cycles and [\d,]+ instructions on core samara, board virt\n$/,
    );
    expect(report).toMatchObject({
      version: 1,
      stop: { reason: 'exit', exitCode: 7 },
      registers: { t1: '0x00100000' },
    });
    expect(stderr).toContain(report.cycles.toLocaleString('en-US'));
  });

  test('feeds standard input to the UART', () => {
    const echo = binary(`li s0, 0x10000000; li t1, 10
      poll: lbu t0, 5(s0); andi t0, t0, 1; beqz t0, poll; lbu t0, 0(s0); sb t0, 0(s0); bne t0, t1, poll; ebreak`);
    expect(hartbeat(['run', echo], { input: 'hello\nmore' })).toMatchObject({ stdout: 'hello\n', status: 0 });
  });

  test('names the cause, address, function and line of an unhandled trap', () => {
    const { stderr, status } = hartbeat(['run', fixture('programs/fault.elf')]);
    const line = lineOf(fixture('programs/fault.c'), 'fault');
    expect(stderr).toMatch(
      new RegExp(
        `store access fault at 0x8000\\w{4} in start_uart \\(fault.c:${line}\\): nothing is mapped at 0x10013000`,
      ),
    );
    expect(status).toBe(123);
  });

  test.each([
    [
      'amoadd.w a0, a0, (a0)',
      123,
      'amoadd.w needs the A extension, which core "picorv32" lacks and core "five-stage" has',
    ],
    ['.word 0x00b57553', 123, 'which has no floating point'],
    ['li t0, 64; csrw mtvec, t0; ecall', 123, 'mtvec points to 0x00000040, where there is no memory'],
    [
      'la t0, bad; csrw mtvec, t0; ecall; bad: .word 0',
      123,
      'it was entered for environment call from machine mode at 0x8000000c',
    ],
    ['jal f; f: jr zero', 123, 'there is no memory at 0x00000000'],
    ['wfi', 124, 'asleep for ever at 0x80000000'],
    ['li t0, 0x100000; li t1, 0x1003333; sw t1, 0(t0)', 1, 'exited with status 256'],
  ])('%s ends with %i', (source, code, message) => {
    const { stderr, status } = hartbeat(['run', binary(source), '--core', 'picorv32']);
    expect([status, stderr]).toEqual([code, expect.stringContaining(message)]);
  });

  test('stops at --max-cycles', () => {
    const { status, stderr } = hartbeat(['run', fixture('programs/spin.elf'), '--max-cycles', '1e7']);
    expect([status, stderr]).toEqual([124, expect.stringContaining('after 10,000,000 cycles')]);
  });

  test('ends an endless loop on Ctrl-C, and says where it was', async () => {
    const child = spawn(process.execPath, [HARTBEAT, 'run', binary('li t0, 0x10000000; sb t0, 0(t0); loop: j loop')]);
    const said = once(child.stderr, 'data');
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    expect([(await once(child, 'exit'))[0], String(await said)]).toEqual([
      130,
      expect.stringContaining('interrupted at 0x80000008'),
    ]);
  });

  test.each([
    [['missing.elf'], 'missing.elf: error: cannot read it: no such file or folder'],
    [[fixture('machines')], 'this folder has no CMake, Make or Cargo project for RISC-V'],
    [[CALLS, '--target', 'calls'], '--target is for one source'],
    [[CALLS, '-O2'], '--optimize is for C or C++ that Hartbeat builds'],
    [[fixture('programs/Makefile')], 'this is text, not a program'],
    [[CALLS, '--core', 'pico'], 'there is no core "pico". The cores are ideal, five-stage, picorv32'],
    [[CALLS, '--board', 'uno'], 'there is no board "uno"'],
    [[CALLS, '--max-cycles', 'many'], 'Give a whole number'],
    [[CALLS, '--report', CALLS], 'this is the program itself'],
    [[CALLS, '--report', scratch('no/such.json')], 'cannot write it: no such file or folder'],
    [[], "missing required argument 'program'"],
  ])('refuses %j', (words, message) => {
    const { stderr, stdout, status } = hartbeat(['run', ...words]);
    expect([status, stdout, stderr]).toEqual([125, '', expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});

describe('hartbeat.json', () => {
  const run = (contents, ...flags) => {
    mkdirSync(scratch('project/build'), { recursive: true });
    copyFileSync(CALLS, scratch('project/build/calls.elf'));
    scratch('project/hartbeat.json', contents);
    return hartbeat(['run', scratch('project/build/calls.elf'), ...flags]).stderr;
  };

  test('above the program chooses the core, however it was saved, unless a flag does', () => {
    const text = '\ufeff{ // café\r\n "version": 1, "core": "samara", }';
    expect(run(Buffer.from(text, 'utf16le'))).toContain('on core samara');
    expect(run(text, '--core', 'ideal')).toContain('on core ideal');
  });

  test.each([
    ['{\n  "core": "pico"\n}', 'hartbeat.json:2:11: error: there is no core "pico"'],
    ['{ "cores": "ideal" }', 'hartbeat.json:1:3: error: there is no setting "cores"'],
    ['{ "version": 2 }', 'hartbeat.json:1:14: error: "version" must be 1 in this release of Hartbeat'],
    ['{ "core" "ideal" }', 'hartbeat.json:1:10: error: this is not valid JSON: colon expected'],
    ['['.repeat(100_000), 'nested more than 64 levels deep'],
  ])('%#: has its faults named', (text, message) => expect(run(text)).toContain(message));

  test('and launch.json offer the cores and boards that exist', () => {
    for (const { board, core } of [
      schema.properties,
      manifest.contributes.debuggers[0].configurationAttributes.launch.properties,
    ]) {
      expect([board.anyOf[0].enum, core.anyOf[0].enum]).toEqual(
        [BOARDS, CORES].map((list) => list.map(({ name }) => name)),
      );
    }
  });
});

describe('hartbeat profile', () => {
  const json = (...flags) =>
    JSON.parse(hartbeat(['profile', CALLS, '--core', 'picorv32', '--format', 'json', ...flags]).stdout);

  test('adds up to the total by function and by line, alike in every engine', () => {
    const profile = json();
    expect(profile.functions.reduce((sum, { self }) => sum + self, 0)).toBe(profile.cycles);
    expect(profile.lines.reduce((sum, { cycles }) => sum + cycles, 0)).toBe(profile.cycles);
    expect([json('--engine', 'interpreter'), json('--engine', 'verify')]).toEqual([profile, profile]);
    // lw, mul and sw, 20,003 times.
    const square = profile.lines.find(
      ({ file, line }) => file === 'calls.c' && line === lineOf(fixture('programs/calls.c'), 'square'),
    );
    expect(square.instructions).toBe(3 * 20_003);
    expect(square.cycles % 20_003).toBe(0);
  });

  test('changes no cycle count', () => {
    expect(hartbeat(['run', CALLS, '--core', 'picorv32']).stderr).toContain(
      `${json().cycles.toLocaleString('en-US')} cycles`,
    );
  });

  test('prints the table that the README shows for npm start', () => {
    const { stdout, status } = hartbeat(['profile', 'examples/primes/primes.elf'], { cwd: ROOT });
    const shown = /```text\n([^`]+)```/.exec(readFileSync(`${ROOT}README.md`, 'utf8'))[1];
    expect(status).toBe(0);
    for (const line of shown.split('\n').filter((each) => each !== '...')) expect(stdout).toContain(line);
  });

  test('spells out control characters in names', () => {
    const bytes = readFileSync(CALLS);
    bytes.write('\x1b[2J', bytes.lastIndexOf('sum_of_squares'));
    const { stdout } = hartbeat(['profile', scratch('named.elf', bytes)]);
    expect([stdout.includes('\\x1b[2Jof_squares'), stdout.includes('\x1b')]).toEqual([true, false]);
  });
});

test.each([
  ['--core', 'kept.core.json', '{ "extends": "ideal" }'],
  ['--svd', 'kept.svd', readFileSync(fixture('peripherals/chip.svd'), 'utf8')],
  ['--extension', 'kept.core_desc', readFileSync(fixture('rtl/pcpi.core_desc'), 'utf8')],
])('a result is not written over the file of %s', (option, name, text) => {
  const file = scratch(name, text);
  const { stderr } = hartbeat(['run', fixture('programs/calls.elf'), option, file, '--report', file]);
  expect(stderr).toContain('this is a file that the command reads');
  expect(readFileSync(file, 'utf8')).toBe(text);
});
