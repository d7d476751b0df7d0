import { mkdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bytesOf, runSource } from '../support/assembly';
import { scratchFolder } from '../support/command';
import { applyEdits, startServer } from '../support/lsp';
import { seeded, seeds } from '../support/random';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const textOf = (name) => readFileSync(fixture(`assembly/${name}`), 'utf8');
const FEATURES = textOf('features.s');
let projects = 0;

/** Writes the files into a workspace of their own, and opens the first. */
async function openProject(files) {
  const folder = `project ${projects++}`;
  const path = (name) => scratch(`${folder}/${name}`);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    scratch(`${folder}/${name}`, text);
  }
  const server = await startServer(scratch(folder));
  const [[name, text]] = Object.entries(files);
  return { server, path, document: await server.open(path(name), text) };
}

const openText = async (text, others = {}) => (await openProject({ 'a.s': text, ...others })).document;
const places = (locations) => locations.map(({ uri, range }) => `${basename(uri)}:${range.start.line + 1}`);

describe('diagnostics', () => {
  test('mark the exact text, follow each edit, and have fixes that mend them', async () => {
    const document = await openText(
      '_start: addi t1, zero, 0xDDD\r\n  j finsh # é😀\r\nfinish: /* 😀 */ addd a0, a0, a1\r\n',
    );
    expect(document.problems.map((each) => each.split(':')[0]).sort()).toEqual(['1 0xDDD', '2 finsh', '3 addd']);
    const range = { start: { line: 0, character: 0 }, end: { line: 3, character: 0 } };
    const actions = await document.ask('codeAction', undefined, { range, context: { diagnostics: [] } });
    const edits = actions.filter(({ isPreferred }) => isPreferred).flatMap(({ edit }) => edit.changes[document.uri]);
    await document.change(applyEdits(document.text, edits));
    expect([document.problems, document.text]).toEqual([[], expect.stringMatching(/li t1, 0xDDD.*j finish.* add a0/s)]);
  });

  test('a flow warning has its path as related locations', async () => {
    const [{ severity, relatedInformation }] = (await openText('f: beqz a0, 1f\njal f\n1: ret')).diagnostics;
    expect(severity).toBe(2);
    expect(places(relatedInformation.map(({ location }) => location))).toEqual(['a.s:2', 'a.s:3']);
  });

  test('an error in an included file shows at the include, and goes when that file is edited', async () => {
    const { server, path, document } = await openProject({ 'a.s': 'nop\n.include "b.inc"', 'b.inc': 'nop\nnop 1' });
    expect(document.problems).toEqual([expect.stringMatching(/^2 "b.inc": /)]);
    const next = document.nextDiagnostics();
    await server.open(path('b.inc'), 'nop');
    expect(await next).toEqual([]);
  });

  test('an unsaved document is checked', async () => {
    const document = await (await startServer()).open('untitled:Untitled-1', 'j nowhere');
    expect(document.problems).toEqual(['1 nowhere: "nowhere" is not defined']);
  });

  test('bad settings, and a file for another processor, get one note each', async () => {
    expect((await openText('nop', { 'hartbeat.json': '{"core": 3}' })).problems).toEqual([
      expect.stringMatching(/hartbeat.json:1:10/),
    ]);
    expect((await openText('movq %rax, %rbx\n'.repeat(30))).problems).toEqual([
      expect.stringMatching(/not look like RISC-V/),
    ]);
  });

  const START = `#include "board/regs.h"
    .section .init
    .globl _start
    _start: la sp, stack_end
    la a0, _sbss
    li a1, UART_BASE
    STORE a1, 0(a0)
    fmv.w.x f0, zero
    call memset
    j main`;
  const BUILD = {
    Makefile: 'all:',
    'link.ld': 'SECTIONS { stack_end = .; }',
    'src/main.c': 'int main(void);\nint main(void) { return 0; }',
  };
  const HEADER = '#define UART_BASE 0x10000000\n#define STORE sw\n';

  test('a file of a GCC project has no false errors, but keeps its real ones', async () => {
    const { document } = await openProject({ 'boot/start.S': START, 'include/board/regs.h': HEADER, ...BUILD });
    expect(document.problems).toEqual([]);
    expect(places(await document.ask('definition', 'j ma^in'))).toEqual(['main.c:2']);
    expect(places(await document.ask('definition', 'stack_^end'))).toEqual(['link.ld:1']);
    expect(places(await document.ask('definition', 'UART^_BASE'))).toEqual(['regs.h:1']);
    await document.change(`${START}\nagain: addi a0, a0, 5000\nbnez a0, agian\nj nowhere\nadid a0, a0, 1`);
    expect(document.problems.map((each) => each.split(':')[0]).sort()).toEqual([
      '11 5000',
      '12 agian',
      '13 nowhere',
      '14 adid',
    ]);
  });

  test.each([BUILD, {}])('a header that cannot be found gets one note, and what it may define none', async (build) => {
    const { document } = await openProject({ 'start.S': `${START}\nslli a0, a0, 99`, ...build });
    expect(document.diagnostics.map(({ range, severity }) => [range.start.line + 1, severity])).toEqual([
      [1, 3],
      [11, 1],
    ]);
  });

  test('compile_commands.json gives the folders and the macros', async () => {
    const entry = { directory: '.', file: '../a.S', command: 'gcc -I "../an sdk" -DSHIFT=40 -c ../a.S' };
    const { document } = await openProject({
      'a.S': '#include <regs.h>\nli a0, UART_BASE\naddi a0, a0, 1 << SHIFT',
      'regs.h/decoy': '',
      'an sdk/regs.h': HEADER,
      'build/compile_commands.json': JSON.stringify([entry]),
    });
    expect(document.problems).toEqual([expect.stringMatching(/^3 1 << SHIFT: .*1099511627776/)]);
  });

  test('compile_commands.json gives the ISA', async () => {
    const entry = { directory: '.', file: 'a.S', command: 'gcc -march=rv64gc -c a.S' };
    const { document } = await openProject({
      'a.S': 'ld a0, 0(a0)\naddi a0, a0, 64 * __riscv_xlen',
      'compile_commands.json': JSON.stringify([entry]),
    });
    expect(document.problems).toEqual([expect.stringMatching(/^2 .*4096/)]);
  });

  test('beside other programs, only what those export counts as defined', async () => {
    const document = await openText('main: jal shared\nj private', { 'b.s': '.globl shared\nshared: private: ret' });
    expect(document.problems).toEqual(['2 private: "private" is not defined']);
  });
});

test('hover explains each kind of token', async () => {
  const document = await openText(FEATURES, { 'hartbeat.json': '{"core": "picorv32-small"}' });
  const expected = {
    'a^ddi    a0':
      /addi rd, rs1, imm.*Adds.*X\[rd\] =.*imm +│ rs1.*c\.addi a0, -1 +# 0x157d.*\*\*\d+\*\* cycles on core \*\*picorv32-small/s,
    'l^ui ': /Encoding: `0x800003b7`.*10000000000000000000 │ 00111 │ 0110111/s,
    'l^i      t1': /pseudo-instruction.*lui t1, 0x12345 +# 0x12345337\naddi t1, t1, 1656 +# 0x67830313/s,
    'b^nez': /bne rs, zero, label.*c\.bnez a0, again.*if taken and .* if not/s,
    's^ll ': /\*\*\d+ to \d+\*\* cycles/,
    'a0, t^0': /x5.*temporary/s,
    'm^status': /CSR 0x300/,
    '.w^ord': /32-bit values/,
    '%h^i': /upper 20 bits/,
    'a0, L^IMIT': /40 \+ 2.*decimal {2}42/s,
    'call    s^um':
      /Sums the numbers.*\\\[plain\\\]\(command:text\).*A global function, on line 9, in .text at `0x80000000`/s,
    'k^eep    ra': /\.macro keep reg, slot=0/,
    'a0, -^1': /-1 or 4294967295\nhex +0xffffffff/,
    '1^b': /line 24/,
  };
  for (const [marked, pattern] of Object.entries(expected)) {
    expect((await document.ask('hover', marked)).contents.value, marked).toMatch(pattern);
  }
  expect(await document.ask('hover', '# Su^ms')).toBe(null);
});

test.each(['picorv32', 'picorv32-small', 'samara'])('the cycles in a hover are those that %s takes', async (core) => {
  const statements = [
    'add a0, a0, a0',
    'slli a0, a0, 13',
    'mul a0, a0, a0',
    'lw a0, 0(sp)',
    'li a0, 0x12345',
    'bnez sp, . + 4',
  ];
  const document = await openText(statements.join('\n'), { 'hartbeat.json': JSON.stringify({ core }) });
  const cyclesOf = (text) => runSource(`nop; ${text}; nop; ebreak`, { core }).machine.cycles;
  for (const statement of statements) {
    const { contents } = await document.ask('hover', `^${statement}`);
    expect(/\*\*(\d+)\*\* cycles/.exec(contents.value)[1], statement).toBe(String(cyclesOf(statement) - cyclesOf('')));
  }
});

test('completion offers what fits the place', async () => {
  const document = await openText(FEATURES, { 'b.s': '.globl far\nfar: near: ret' });
  const cases = [
    ['ad', ['addi', 'keep', '.word'], ['a0', 'sum']],
    ['x: .al', ['.align'], ['a0']],
    ['mv a0, ', ['t6', 'zero'], ['addi', 'sum']],
    ['lw a0, 4(s', ['sp'], ['sum']],
    ['nop; bne a0, a1, ', ['again', 'sum', 'far'], ['a0', 'near']],
    ['csrr a0, m', ['mepc'], ['a0']],
    ['lui a0, %', ['hi'], ['sum']],
    ['.option ', ['norvc'], ['sum']],
    ['.include "', ['b.s'], ['sum']],
    ['nop # ad', [], ['addi']],
  ];
  for (const [typed, offered, absent] of cases) {
    await document.change(`${FEATURES}${typed}`);
    const labels = (await document.ask('completion', `   0\n${typed}^`)).map(({ label }) => label);
    expect([typed, labels.filter((label) => [...offered, ...absent].includes(label)).sort()]).toEqual([
      typed,
      offered.sort(),
    ]);
  }
});

test('signature help marks the operand that is being typed', async () => {
  const document = await openText(FEATURES);
  const active = async (marked) => {
    const { signatures, activeSignature, activeParameter } = await document.ask('signatureHelp', marked);
    const { label, parameters } = signatures[activeSignature];
    return `${label} / ${label.slice(...parameters[activeParameter].label)}`;
  };
  expect(await active('addi    a0, a0, ^')).toBe('addi rd, rs1, imm / imm');
  expect(await active('ra, 12(^')).toBe('lw rd, imm(rs1) / rs1');
  expect(await active('keep    ra, ^')).toBe('keep reg, slot / slot');
  expect(await active('LIMIT, ^40')).toBe('.equ name, value / value');
});

describe('navigation', () => {
  const OTHERS = { 'user.s': 'nop\ncall sum\nagain: j again', 'rival.s': 'sum: j sum' };

  test('definitions and references follow a name to the files that share it', async () => {
    const { server, path, document } = await openProject({ 'a.s': FEATURES, ...OTHERS });
    const references = async (marked) =>
      places(await document.ask('references', marked, { context: { includeDeclaration: false } }));
    expect(places(await document.ask('definition', 'a0, ag^ain'))).toEqual(['a.s:10']);
    expect(places(await document.ask('definition', '1^b'))).toEqual(['a.s:24']);
    expect(await references('^sum:')).toEqual(['a.s:8', 'a.s:19', 'user.s:2']);
    expect(await references('^again:')).toEqual(['a.s:12']);
    expect(await references('^1:')).toEqual(['a.s:27']);
    const user = await server.open(path('user.s'), OTHERS['user.s']);
    expect(places(await user.ask('definition', 's^um'))).toEqual(['a.s:9']);
    const found = await server.connection.sendRequest('workspace/symbol', { query: 'agn' });
    expect(places(found.map(({ location }) => location)).sort()).toEqual(['a.s:10', 'user.s:3']);
  });

  test('rename keeps the program, and refuses what would break it', async () => {
    const document = await openText(`${FEATURES}.text\nadd: add a0, a0, a0\nj add`, {
      ...OTHERS,
      'c.c': 'int x = sum(3);',
    });
    for (const marked of ['^LIMIT', '^keep', '^add:']) {
      const { changes } = await document.ask('rename', marked, { newName: 'renamed' });
      const renamed = applyEdits(document.text, changes[document.uri]);
      expect([renamed === document.text, bytesOf(renamed)]).toEqual([false, bytesOf(document.text)]);
    }
    const refusals = [
      ['^again', 'total', /already/],
      ['^again', 'a0', /register/],
      ['^again', '1 x', /name has/],
      ['^t0', 'x', /Only a symbol/],
      ['^sum:', 'x', /c\.c uses/],
    ];
    for (const [marked, newName, message] of refusals) {
      await expect(document.ask('rename', marked, { newName })).rejects.toThrow(message);
    }
  });
});

test('symbols, folds and colours show the structure', async () => {
  const document = await openText(FEATURES);
  const brief = ({ name, kind, range, children }) => [name, kind, range.end.line + 1, ...children.map(brief)];
  expect((await document.ask('documentSymbol')).map(brief)).toEqual([
    ['LIMIT', 14, 1],
    ['keep', 6, 4],
    ['sum', 12, 14, ['again', 20, 14]],
    ['main', 12, 30],
    ['total', 13, 33],
  ]);
  const folds = (await document.ask('foldingRange')).map(({ startLine, endLine }) => `${startLine + 1}-${endLine + 1}`);
  expect(folds.sort()).toEqual(['10-14', '16-30', '2-4', '20-22', '6-7', '9-14']);
  await document.change('.equ N, 1\nf: li a0, N');
  expect((await document.ask('semanticTokens/full')).data).toEqual(
    [
      [0, 5, 1, 3, 3],
      [1, 0, 1, 2, 1],
      [0, 3, 2, 0, 0],
      [0, 3, 2, 1, 0],
      [0, 4, 1, 3, 2],
    ].flat(),
  );
});

test('formatting lines things up, keeps the bytes, and is done after once', async () => {
  const { server, path, document } = await openProject({
    'a.s': 'f:addi a0 ,a0,1 # one\n  a_long_label: ret  \n  # note\n# top\n.ascii "a ,b"',
  });
  const formatted = async (each, insertSpaces = true) =>
    applyEdits(each.text, await each.ask('formatting', undefined, { options: { tabSize: 8, insertSpaces } }));
  expect(await formatted(document)).toBe(
    'f:      addi    a0, a0, 1               # one\na_long_label: ret\n        # note\n# top\n        .ascii  "a ,b"',
  );
  expect(await formatted(document, false)).toMatch(/^f:\taddi\ta0, a0, 1\t\t# one\n/);
  for (const name of ['directives.s', 'preprocessed.S']) {
    const other = await server.open(path(name), textOf(name).replace(/ {2,}/g, ' '));
    const once = await formatted(other, false);
    const options = { include: [fixture('assembly')] };
    expect(bytesOf({ [name]: once }, options)).toEqual(bytesOf({ [name]: textOf(name) }, options));
    await other.change(once);
    expect(await formatted(other, false)).toBe(once);
  }
});

test.each(seeds(3))('half-typed text gets an answer to every request, seed %i', async (seed) => {
  const { below, pick } = seeded(seed);
  const name = ['features.s', 'directives.s', 'preprocessed.S'][seed - 1];
  const whole = textOf(name);
  const { server, document } = await openProject({ [name]: whole, 'preprocessed.h': textOf('preprocessed.h') });
  for (let round = 0; round < 120; round++) {
    const cut = below(whole.length);
    const rest = pick(['', whole.slice(whole.indexOf('\n', cut)), whole.slice(cut + below(20))]);
    await document.change(`${whole.slice(0, cut)}${pick(['', '', ...'"(,%:#\\'])}${rest}\n/**/ ad`);
    const lines = whole.slice(0, cut).split('\n');
    const position = { line: lines.length - 1, character: Math.max(0, lines.at(-1).length - below(6)) };
    const params = { position, range: { start: position, end: position }, context: {}, options: { tabSize: 4 } };
    const methods =
      'hover completion signatureHelp definition references codeAction documentSymbol foldingRange formatting semanticTokens/full';
    await Promise.all(methods.split(' ').map((method) => document.ask(method, undefined, params)));
    expect(await document.ask('completion', '/**/ ad^')).toContainEqual(expect.objectContaining({ label: 'addi' }));
  }
  expect(server.logged).toEqual([]);
});

test('it ends when it is told to', async () => {
  const { connection, child } = await startServer();
  const status = new Promise((resolve) => child.on('exit', resolve));
  await connection.sendRequest('shutdown');
  await connection.sendNotification('exit');
  expect(await status).toBe(0);
});

test('floating-point registers, rounding modes and RV64 are explained and offered', async () => {
  const text = 'f1: fadd.d fa0, f9, fa1, rtz\nli a0, 0x123456789a\nflw ft0, f1, t0\nret\n';
  const document = await openText(text, { 'hartbeat.json': '{"march": "rv64gc"}' });
  const hover = async (marked) => (await document.ask('hover', marked)).contents.value;
  const offered = async (marked) => (await document.ask('completion', marked)).map(({ label }) => label);
  expect(document.problems).toEqual([]);
  expect(await hover('^f9')).toMatch(/fs1 {2}# f9.*saved floating/s);
  expect(await hover('^rtz')).toMatch(/towards zero/);
  expect(await hover('^f1, t0')).toMatch(/on line 1/);
  expect(await hover('^fadd')).toMatch(/fadd\.d frd, frs1, frs2\[, rm\].*D extension.*\*\*1\*\* cycle/s);
  expect(await hover('^li')).toMatch(/lui a0.*addiw a0.*slli a0.*addi a0.*\*\*4\*\* cycles/s);
  expect(await offered('fa1, ^')).toEqual(['rne', 'rtz', 'rdn', 'rup', 'rmm', 'dyn']);
  expect(await offered('fadd.d ^')).toHaveLength(32);
  expect(await offered('fadd.d ^')).toContain('ft11');
  const { signatures, activeSignature, activeParameter } = await document.ask('signatureHelp', 'fa1, ^');
  const { label, parameters } = signatures[activeSignature];
  expect(label.slice(...parameters[activeParameter].label)).toBe('rm');
});
