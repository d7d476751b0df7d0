import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { assemble, binaryOf, listProgram, programOf } from '../../simulator/assembler';
import { pseudoInstructionsFor } from '../../simulator/assembler/instructions/pseudo';
import { csrName } from '../../simulator/isa/csr-names';
import { disassemble } from '../../simulator/isa/disassemble';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { ABI_NAMES, FLOAT_NAMES } from '../../simulator/isa/register-names';
import { fullIsa } from '../../simulator/isa/standard';
import { bytesOf } from '../support/assembly';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { fixture, ROOT } from '../support/run';
import { compileToAssembly, gnu, QEMU, qemu, tool } from '../support/tools';

const scratch = scratchFolder();
const xlenOf = (march) => Number(march.slice(2, 4));
const hasFloats = (march) => /^rv\d+[a-z]*[gd]/.test(march);
const abiOf = (march) => `-mabi=${xlenOf(march) === 64 ? 'lp64' : 'ilp32'}${hasFloats(march) ? 'd' : ''}`;
/** GNU as 2.40 has none of Zcb, Zcmp and Zicond. */
const isaOf = (march) => standardInstructionSet(`${march}_zicsr_zifencei_zba_zbb_zbs_zbkb_sm_ss`);
const REFERENCES = ['bytecode', 'fft', 'mandelbrot', 'matmul', 'sort'];

/** The order in which Hartbeat lays sections out. */
const script = scratch(
  'same.ld',
  `SECTIONS {
    . = 0x80000000;
    .text : { *(.text.start) *(.text .text.*) }
    .rodata : { *(.rodata* .srodata*) }
    .data : { *(.data* .sdata*) }
    .bss : { *(.bss* .sbss*) *(COMMON) }
    __stack_top = 0x88000000;
    /DISCARD/ : { *(.eh_frame) }
  }`,
);

function gnuBytes(files, march) {
  const flags = ['-misa-spec=2.2', `-march=${march}`, abiOf(march), '-nostdlib', '-mno-relax', '-Wl,--no-relax'];
  gnu('gcc', [...flags, '-T', script, ...files, '-o', scratch('gnu.elf')]);
  gnu('objcopy', ['-O', 'binary', scratch('gnu.elf'), scratch('gnu.bin')]);
  return readFileSync(scratch('gnu.bin'));
}

/** A failure shows the first instructions that differ. */
function expectSameBytes(ours, theirs, march = 'rv32imac') {
  if (Buffer.from(ours).equals(theirs)) return;
  const start = Math.max(0, theirs.findIndex((byte, index) => byte !== ours[index]) - 64) & ~3;
  const list = (bytes) =>
    [
      ...listProgram(
        new Firmware(bytes.subarray(start, start + 128), 'x.bin'),
        standardInstructionSet(fullIsa(xlenOf(march), true)),
        0x80000000 + start,
      ),
    ].filter((line) => /#/.test(line));
  const words = (lines) => lines.map((line) => line.slice(line.indexOf('#')));
  const [left, right] = [list(ours), list(theirs)];
  const rightWords = words(right);
  const first = words(left).findIndex((each, index) => each !== rightWords[index]);
  expect(left.slice(Math.max(0, first - 2), first + 3)).toEqual(right.slice(Math.max(0, first - 2), first + 3));
  expect(ours.length).toBe(theirs.length);
}

function expectAsGnu(source, march, name = 'both.s') {
  const file = scratch(name, `.globl _start\n_start:\n${source}\n`);
  expectSameBytes(binaryOf(programOf(assemble([file], { march, dialect: 'gnu' }))), gnuBytes([file], march), march);
}

describe.each(['rv32ima', 'rv32imac', 'rv32imafdc', 'rv64imafd', 'rv64imafdc'])(
  'for %s, the bytes are those of GNU as',
  (march) => {
    const isa = isaOf(march);
    const withBits = `${march}_zba_zbb_zbs_zbkb`;

    test('every instruction with random operands', () => {
      const { word, below } = seeded(3);
      // Sparse operands reach the forms that are compressed.
      const operands = () => [word(), word() & word(), word() & word() & word()][below(3)];
      const lines = isa.instructions
        .filter(({ encoding }) => encoding.size === 4 || march.endsWith('c'))
        .flatMap(({ encoding: { mask, value, size } }) =>
          Array.from({ length: 200 }, () => {
            const sample = (((operands() & ~mask) | value) >>> 0) % 256 ** size;
            const decoded = { word: sample, size, address: 2 ** 30, definition: isa.decoder.decode(sample) };
            return disassemble(decoded, { target: (to) => `. + ${to - 2 ** 30}`, csr: () => undefined });
          }),
        )
        .filter((text) => !/^c\.\w+ zero,/.test(text));
      expect(new Set(lines.map((line) => line.split(' ')[0])).size).toBeGreaterThan(march.endsWith('c') ? 125 : 100);
      expectAsGnu(['.zero 1 << 20', ...lines, '.zero 1 << 20'].join('\n'), withBits);
    });

    test('every pseudo-instruction with random operands', () => {
      const { below, pick, word } = seeded(4);
      const register = () => pick([pick(ABI_NAMES.slice(1)), `a${below(3)}`, `x${8 + below(8)}`, 'sp']);
      const constant = () =>
        pick([
          below(64) - 32,
          below(4096) - 2048,
          word(),
          word() | 0,
          2 ** 32 - 1 - below(40),
          (word() & ~0xfff) >>> 0,
          below(32) << 12,
        ]);
      const operand = (name, mnemonic) => {
        if (name === 'tprel') return '%tprel_add(_start)';
        if (name.startsWith('r')) return mnemonic.startsWith('c.') ? `a${below(6)}` : register();
        if (name.startsWith('fr')) return pick([pick(FLOAT_NAMES), `f${8 + below(8)}`]);
        if (name === 'label') return pick(['1b', '1f']);
        if (name === 'symbol') return pick(['_start', 'value', 'value + 2050']);
        if (name === 'csr') return csrName(pick([0x300, 0x305, 0x340, 0xb00]));
        if (mnemonic === 'li') return constant();
        return name === 'uimm' || /^(s[lr][la]|ror|b(clr|ext|inv|set)|c\.nop)w?$/.test(mnemonic)
          ? 1 + below(31)
          : pick([below(64) - 32, below(4096) - 2048]);
      };
      const known = new Set(isaOf(`${march.replace(/c$/, '')}c`).instructions.map(({ mnemonic }) => mnemonic));
      // These are from RARS or Venus, or need a newer GNU as or a table of addresses.
      const isOurs = ({ syntax, meaning }) => /RARS|Venus|tprel|^(lga|la\.tls|pause)/.test(syntax + meaning);
      const lines = pseudoInstructionsFor(isa.xlen)
        .filter((pseudo) => !isOurs(pseudo))
        .filter(({ expansion }) =>
          expansion.split('; ').every((step) => step[0] === '.' || known.has(step.split(' ')[0])),
        )
        .filter(({ syntax }) => march.endsWith('c') || !syntax.startsWith('c.'))
        .filter(({ syntax }) => hasFloats(march) || !/^f[rs]/.test(syntax))
        .flatMap(({ syntax }) => {
          const [mnemonic] = syntax.split(' ');
          const written = () => syntax.slice(mnemonic.length).replace(/\w+/g, (name) => operand(name, mnemonic));
          return Array.from({ length: 40 }, (_, index) => `${index % 8 ? '' : '1:'} ${mnemonic}${written()}`);
        });
      for (const each of [march, withBits]) {
        const usable = lines.filter((line) => each === withBits || !/ (packw?|rorw?|bclr|bext|binv|bset)\b/.test(line));
        expectAsGnu([...usable, '1: .data', 'value: .word 1'].join('\n'), each);
      }
    });

    test.each(seeds(hasFloats(march) ? 2 : 12))(
      'branches, padding and label arithmetic that depend on one another, seed %i',
      (seed) => {
        const { below, pick } = seeded(seed);
        const count = 60;
        const label = () => `l${below(count)}`;
        const statement = () =>
          pick([
            () => `${pick(['beqz', 'bnez'])} ${pick(['a0', 't0'])}, ${label()}`,
            () => `${pick(['blt', 'bgeu', 'bgt', 'beq'])} a0, a1, ${label()}`,
            () => `${pick(['j', 'jal', 'call'])} ${label()}`,
            () => `.fill ${pick([below(8), below(70), below(300)])}, 4, 0x13`,
            () => `.p2align ${3 + below(3)}`,
            () => `.word ${label()} - ${label()}`,
            () => `la a0, ${label()}`,
          ])();
        expectAsGnu(
          Array.from({ length: count }, (_, index) => `l${index}: ${statement()}; ${statement()}`).join('\n'),
          march,
        );
      },
    );

    test.each(xlenOf(march) === 32 ? ['directives.s', 'preprocessed.S'] : [])('%s', (name) => {
      const file = fixture(`assembly/${name}`);
      expectSameBytes(binaryOf(programOf(assemble([file], { march }))), gnuBytes([file], march));
    });
  },
);

test.each(['rv64ima', 'rv64gc'])('for %s, li expands a constant of 64 bits as GNU as does', (march) => {
  const { word, below, pick } = seeded(5);
  const sparse = () =>
    pick([0, 0xffffffff, word(), word() & word() & word(), 1 << below(32), 0x7ffff800, below(4096)]) >>> 0;
  const constant = () => (BigInt(sparse()) << 32n) | BigInt(sparse());
  const written = () => pick([`0x${constant().toString(16)}`, BigInt.asIntN(64, constant())]);
  const lines = Array.from({ length: 3000 }, () => `li ${pick(ABI_NAMES)}, ${written()}`);
  expectAsGnu([...lines, 'la a0, 5', 'lla a1, 0x7fffffff', 'addi a0, a0, 0xfffffffffffffff0'].join('\n'), march);
});

test('on RV64, addresses in data, a weak symbol, the macros and .insn are as with GCC', () => {
  const source = `
    .weak absent
    la a0, absent
    .insn r 0x53, 7, 1, fa0, fa1, f31
    .insn r4 0x43, 0, 1, ft0, fs1, fa2, ft11
    .data
    .dword _start + 4, absent
    .dc.a _start
    .byte __riscv_xlen, __riscv_flen, __SIZEOF_POINTER__, __riscv_float_abi_double, __riscv_fdiv, __LP64__`;
  expectAsGnu(source, 'rv64gc', 'wide.S');
});

function compiled(compiler, name, march, flags) {
  const target = compiler === 'clang' ? [`--target=riscv${xlenOf(march)}-unknown-elf`, '-fno-addrsig'] : [];
  const words = [...target, `-march=${march}`, abiOf(march), ...flags.split(' ')];
  return compileToAssembly(compiler, fixture(`reference/src/${name}.c`), scratch(`${name}.s`), words);
}

const START = fixture('reference/src/start.S');
/** GNU ld would join equal constants. */
const BUILDS = [
  ['gcc', 'rv32im', '-O0 -g -fno-merge-constants'],
  ['gcc', 'rv32imac', '-O2 -g -fno-merge-constants'],
  ['gcc', 'rv32imac', '-Os -fno-merge-constants -ffunction-sections -fdata-sections'],
  ['gcc', 'rv32imc', '-O3 -fno-merge-constants -mcmodel=medany -mexplicit-relocs'],
  ['gcc', 'rv32imafdc', '-O2 -g -fno-merge-constants'],
  ['gcc', 'rv64gc', '-O0 -g -fno-merge-constants -mcmodel=medany'],
  ['gcc', 'rv64gc', '-O3 -g -fno-merge-constants -mcmodel=medany'],
  ['clang', 'rv32imafdc', '-O2'],
  ['clang', 'rv64gc', '-O2 -mcmodel=medany'],
];

describe.each(REFERENCES)('the compiled %s', (name) => {
  test.each(BUILDS)('from %s -S for %s with %s has the bytes of GNU as and ld', (compiler, march, flags) => {
    const files = [START, ...['harness', name].map((each) => compiled(compiler, each, march, flags))];
    // Clang has no option that keeps its constants out of the sections which ld merges.
    for (const file of files.slice(1))
      writeFileSync(file, readFileSync(file, 'utf8').replace(/"aMS?",@progbits,\d+/g, '"a"'));
    // The calls into libgcc need somewhere to go.
    const helpers = new Set(readFileSync(files[2], 'utf8').match(/(?<=call\s+)__\w+/g));
    files.push(scratch('helpers.s', [...helpers].map((each) => `.globl ${each}\n${each}: ret\n`).join('')));
    expectSameBytes(binaryOf(programOf(assemble(files, { march }))), gnuBytes(files, march), march);
  });
});

test.each([
  ['gcc', '-O2 -g'],
  ['clang', '-O2 -g'],
  ['clang', '-O0 -gdwarf-4'],
  ['gcc', '-O1 -g -fPIC'],
])('the output of %s -S %s runs on QEMU as here, and GDB finds its C lines', (compiler, flags) => {
  const files = [START, ...['harness', 'matmul'].map((name) => compiled(compiler, name, 'rv32imac', flags))];
  const program = scratch('compiled.elf');
  expect(hartbeat(['asm', ...files, '-o', program])).toMatchObject({ status: 0, stderr: '' });
  const checksum = (output) => output.split('\n')[0];
  expect(checksum(hartbeat(['run', program]).stdout)).toBe(checksum(qemu(program)));
  expect(tool('gdb-multiarch', ['-batch', '-ex', 'info line main', program])).toMatch(/^Line \d+ of ".*harness\.c"/);
  expectReadable(program);
  const firmware = Firmware.read(program);
  expect(firmware.lines.at(firmware.symbols.named('main').address).file).toBe(fixture('reference/src/harness.c'));
});

function expectReadable(program) {
  const dump = `riscv64-unknown-elf-readelf --all --debug-dump=info,line,frames,Ranges "$0" 2>&1`;
  expect(tool('sh', ['-c', dump, program])).not.toMatch(/^readelf: /m);
}

test.each(['gcc', 'clang'])('an ELF64 file from %s -S runs as on QEMU, has its C lines, and is listed', (compiler) => {
  const sources = ['harness', 'mandelbrot'].map((name) => compiled(compiler, name, 'rv64gc', '-O2 -g -mcmodel=medany'));
  const program = scratch('wide.elf');
  const start = scratch(
    'start64.S',
    readFileSync(START, 'utf8').replace('_start:', '_start: li t0, 0x2000; csrs mstatus, t0\n'),
  );
  expect(hartbeat(['asm', start, ...sources, '-o', program])).toMatchObject({ status: 0, stderr: '' });
  expectReadable(program);
  expect(gnu('readelf', ['-h', '-A', program])).toMatch(/ELF64.*Tag_RISCV_arch: "rv64i2p1_m2p0_a2p1_/s);
  expect(tool('gdb-multiarch', ['-batch', '-ex', 'info line main', program])).toMatch(/^Line \d+ of ".*harness\.c"/);
  tool('qemu-system-riscv64', [...QEMU, '-serial', `file:${program}.txt`, '-kernel', program], { timeout: 20_000 });
  const [checksum] = readFileSync(`${program}.txt`, 'latin1').split('\n');
  expect(hartbeat(['run', program]).stdout.split('\n')[0]).toBe(checksum);

  const { stdout } = hartbeat(['disasm', program], { maxBuffer: 2 ** 26 });
  gnu('objcopy', ['-O', 'binary', program, scratch('wide.bin')]);
  expectSameBytes(bytesOf(stdout), readFileSync(scratch('wide.bin')), 'rv64gc');
  expectSameBytes(gnuBytes([scratch('wide.s', stdout)], 'rv64gc'), readFileSync(scratch('wide.bin')), 'rv64gc');
});

test('GDB reads the lines and the variables of assembly for RV64', () => {
  const source = scratch(
    'own64.s',
    'main: .cfi_startproc\nld a0, big\nret\n.cfi_endproc\n.data\nbig: .dword 1 << 40, 2\n',
  );
  const program = scratch('own64.elf');
  expect(hartbeat(['asm', '--march', 'rv64gc', source, '-o', program]).status).toBe(0);
  expectReadable(program);
  expect(tool('gdb-multiarch', ['-batch', '-ex', 'break own64.s:3', '-ex', 'print big', program])).toMatch(
    /at 0x80000008: file .*own64.s, line 3\.\n.*\{1099511627776, 2\}/,
  );
});

test('QEMU runs an assembled ELF and binary, and GDB reads its lines and symbols', () => {
  const source = fixture('assembly/hello.s');
  for (const name of ['hello.elf', 'hello.bin']) {
    expect(hartbeat(['asm', source, '-o', scratch(name)]).status).toBe(0);
    expect(qemu(scratch(name))).toBe('Hello\n');
  }
  expectReadable(scratch('hello.elf'));
  const line = lineOf(source, 'store');
  const answers = tool('gdb-multiarch', [
    '-batch',
    '-ex',
    `break hello.s:${line}`,
    '-ex',
    'print text',
    scratch('hello.elf'),
  ]);
  expect(answers).toMatch(new RegExp(`Breakpoint 1 at 0x8000\\w+: file .*hello.s, line ${line}\\.\n.*"Hello\\\\n"`));
  hartbeat(['asm', source, '-o', scratch('hello.hex')]);
  gnu('objcopy', ['-I', 'ihex', '-O', 'binary', scratch('hello.hex'), scratch('from-hex.bin')]);
  expect(readFileSync(scratch('from-hex.bin'))).toEqual(readFileSync(scratch('hello.bin')));
});

test.each([`${ROOT}examples/primes/primes.elf`])(
  'the disassembly of %s assembles back here and with GNU as',
  (program) => {
    const { stdout } = hartbeat(['disasm', program], { maxBuffer: 2 ** 26 });
    gnu('objcopy', ['-O', 'binary', program, scratch('original.bin')]);
    const original = readFileSync(scratch('original.bin'));
    expectSameBytes(bytesOf(stdout), original);
    expectSameBytes(gnuBytes([scratch('again.s', stdout)], 'rv32imac'), original);
  },
);
