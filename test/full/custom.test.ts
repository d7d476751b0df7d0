import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CORES, Firmware } from '../../simulator';
import { bytesOf } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { runCustom } from '../support/custom';
import { seeded, seeds } from '../support/random';
import { boot, ROOT } from '../support/run';
import { compile, compileToAssembly, gnu, qemu, tool } from '../support/tools';

const scratch = scratchFolder();
const COMPILERS = ['gcc', 'clang'];

function run(program, options) {
  const { machine, output } = boot(Firmware.read(program), options);
  return { stop: machine.run({ maxCycles: 1e8 }), output: output(), cycles: machine.cycles };
}

test.each(COMPILERS)('the FFT from %s has the checksum that QEMU gives, in fewer cycles on every core', (compiler) => {
  const extension = `${ROOT}examples/fft/q15.core_desc`;
  expect(hartbeat(['header', extension, '-o', scratch('q15.h')])).toMatchObject({ status: 0, stderr: '' });
  const [plain, custom] = [0, 1].map((use) =>
    compile(compiler, [`${ROOT}examples/fft/fft.c`], scratch(`fft${use}.elf`), [
      '-O2',
      '-Wall',
      '-Werror',
      `-DUSE_Q15=${use}`,
      `-I${scratch()}`,
    ]),
  );
  const checksum = qemu(plain);
  expect(checksum).toMatch(/^checksum [\da-f]{8}\n$/);
  for (const { name: core } of CORES) {
    const [before, after] = [run(plain, { core }), run(custom, { core, extensions: [extension] })];
    expect([before.output, after.output]).toEqual([checksum, checksum]);
    expect(after.cycles, core).toBeLessThan(0.95 * before.cycles);
  }
});

describe('the header', () => {
  const extension = scratch(
    'shapes.core_desc',
    `InstructionSet Shapes extends RV32I {
  architectural_state { register unsigned<32> gain [[csr=0x800]]; register unsigned<32> V[4][4]; }
  instructions {
    MAC { encoding: 7'd1 :: rs2[4:0] :: rs1[4:0] :: 3'd0 :: rd[4:0] :: 7'h0b; behavior: X[rd] += X[rs1] * X[rs2] * gain; }
    ADDX { encoding: imm[11:0] :: rs1[4:0] :: 3'd1 :: rd[4:0] :: 7'h0b; behavior: X[rd] = (unsigned<32>)(X[rs1] + 4 * (signed)imm); }
    PICK { encoding: rs3[4:0] :: 2'd1 :: rs2[4:0] :: rs1[4:0] :: 3'd2 :: rd[4:0] :: 7'h0b; behavior: X[rd] = X[rs3] != 0 ? X[rs1] : X[rs2]; }
    POP { encoding: 12'd0 :: rs1[4:0] :: 3'd3 :: rd[4:0] :: 7'h0b; behavior: { X[rd] = MEM[X[rs1] + 3:X[rs1]]; X[rs1] += 4; } }
    VLOAD { encoding: 12'd0 :: rs1[4:0] :: 3'd4 :: 3'd0 :: vd[1:0] :: 7'h0b; assembly: "{name(vd)}, {name(rs1)}"; behavior: V[vd] = MEM[X[rs1] + 15:X[rs1]]; }
    VGET { encoding: 10'd0 :: lane[1:0] :: 3'd0 :: vs[1:0] :: 3'd5 :: rd[4:0] :: 7'h0b; assembly: "{name(rd)}, {name(vs)}, {lane}"; behavior: X[rd] = V[vs][lane]; }
    C_HALVE { encoding: 4'b0001 :: rd[4:0] :: 7'b0000010; behavior: X[rd] >>= 1; }
    SKIP { encoding: imm[12:12] :: imm[10:5] :: rs2[4:0] :: rs1[4:0] :: 3'd0 :: imm[4:1] :: imm[11:11] :: 7'h2b; behavior: if ((X[rs1] & X[rs2]) != 0) PC = (unsigned<32>)(PC + (signed)imm); }
  }
}`,
  );
  const writeHeader = () =>
    expect(hartbeat(['header', extension, '-o', scratch('shapes.h')])).toMatchObject({ status: 0, stderr: '' });
  const PROGRAM = `#include "shapes.h"
    static __UINT32_TYPE__ table[4] = {11, 22, 33, 44};
    #ifdef __cplusplus
    extern "C"
    #endif
    int main(void) {
      write_gain(2);
      if (mac(100, 3, 4) != 124 || read_gain() != 2) return 1;
      if (addx(addx(96, 1), -3) != 88 || mac(mac(1, 2, 3), pick(1, 0, 1), 1) != 15) return 2;
      if (pick(5, 6, 1) != 5 || pick(5, 6, 0) != 6) return 3;
      __UINT32_TYPE__ at = (__UINT32_TYPE__)table;
      table[1] = 20;
      if (pop(&at) != 11 || pop(&at) != 20 || at != (__UINT32_TYPE__)&table[2]) return 4;
      vload(3, table);
      if (vget(3, 2) != 33) return 5;
      return c_halve(84);
    }`;

  test.each(
    COMPILERS.flatMap((compiler) =>
      ['c', 'cpp'].flatMap((language) => ['-O0', '-O2'].map((level) => [compiler, language, level])),
    ),
  )('gives %s intrinsics in a .%s file at %s', (compiler, language, level) => {
    writeHeader();
    const program = compile(compiler, [scratch(`main.${language}`, PROGRAM)], scratch('main.elf'), [
      level,
      '-Wall',
      '-Wshadow',
      '-Wno-main',
      '-Werror',
    ]);
    expect(run(program, { extensions: [extension] }).stop).toEqual({ reason: 'exit', exitCode: 42 });
  });

  test.each(COMPILERS)('makes %s refuse an immediate that does not fit', (compiler) => {
    writeHeader();
    const source = scratch('wrong.c', '#include "shapes.h"\nint main(void) { return addx(1, 2048); }');
    expect(() => compile(compiler, [source], scratch('wrong.elf'))).toThrow(
      'imm of addx must be a constant from -2048 to 2047',
    );
  });

  test.each(COMPILERS)("gives %s macros that make the bytes of Hartbeat's assembler", (compiler) => {
    writeHeader();
    const text = `.option norvc
      back: mac a0, t6, s11; addx x5, sp, -2048; pick a0, a1, a2, a3; pop s0, fp; vload v3, a5; vget a0, v2, 3
      skip a0, a1, back; skip t0, t1, ahead
      .option rvc
      c_halve s3; c_halve ra
      ahead:\n`.replaceAll('; ', '\n');
    const source = scratch('macros.S', `#include "shapes.h"\n.globl _start\n_start:\n${text}`);
    const words = ['-march=rv32imc', '-mabi=ilp32', '-mno-relax', '-nostdlib', source, '-o', scratch('macros.elf')];
    if (compiler === 'gcc') gnu('gcc', words);
    else tool('clang', ['--target=riscv32-unknown-elf', '-fuse-ld=lld', ...words]);
    gnu('objcopy', ['-O', 'binary', '-j', '.text', scratch('macros.elf'), scratch('macros.bin')]);
    expect(readFileSync(scratch('macros.bin'), 'latin1')).toBe(
      bytesOf(`.globl _start\n_start:\n${text}`, { extensions: [extension] }).toString('latin1'),
    );
  });
});

test('the C++ format has the arithmetic that GCC gives the same text', () => {
  const BODIES = [
    'Rd = (Rs1 * Rs2) >> 15;',
    'Rd = ((int32_t)Rs1 * (int64_t)(int32_t)Rs2) >> 15;',
    'int16_t a = Rs1; uint8_t b = Rs2; Rd = a * b - (a < b) + (a < Rs2) + (~b >> 3);',
    'Rd = (int32_t)Rs1 / (int32_t)((Rs2 & 0xff0) | 3) + Rs1 % (Rs2 | 1) + (int8_t)Rs1 % 7;',
    'Rd = 0; for (uint32_t rest = Rs1; rest; rest &= rest - 1) Rd++;',
    'uint64_t wide = (uint64_t)Rs1 << 32 | Rs2; wide *= 0x9e3779b97f4a7c15ull; Rd = wide >> (Rs2 & 63);',
    'switch (Rs2 & 3) { case 0: Rd = -Rs1; break; case 1: Rs1 += 5; default: Rd = Rs1 > 9u ? Rs1 : -1; }',
    'bool odd = Rs1 & 2; uint8_t low = Rs2; low += 200; low <<= 1; Rd = low + odd + !Rs2; if (Rd > 99) return; Rd = 1 << (Rs1 & 15);',
  ];
  const random = seeded(7);
  const inputs = [0, 0, 0xffffffff, 0x80000000, 0x8000, 0xff, ...seeds(58).map(random.word)];
  const source = `#include <stdint.h>
    #include "${ROOT}examples/common/uart.h"
    ${BODIES.map((body, index) => `static void op${index}(uint32_t &Rd, uint32_t Rs1, uint32_t Rs2) { ${body} }`).join('\n')}
    static const volatile uint32_t inputs[] = {${inputs.join('u, ')}u};
    extern "C" int main() {
      for (int i = 0; i < ${inputs.length}; i += 2) {
        uint32_t result;
        ${BODIES.map((_, index) => `op${index}(result, inputs[i], inputs[i + 1]); print_number(result); print(" ");`).join('\n')}
      }
      return 0;
    }`;
  const expected = qemu(compile('gcc', [scratch('arithmetic.cpp', source)], scratch('arithmetic.elf'), ['-O1', '-w']));
  const files = BODIES.map((body, index) =>
    scratch(
      `op${index}.cc`,
      `uint8_t opc = 2; uint8_t funct3 = ${index}; uint8_t funct7 = 0;\nvoid op${index}(uint32_t Rd, uint32_t Rs1, uint32_t Rs2) { ${body} }`,
    ),
  );
  expect(hartbeat(['convert', ...files, '-o', scratch('arithmetic.core_desc')])).toMatchObject({
    status: 0,
    stderr: '',
  });
  const program = `li s0, 0x80100000; la s1, inputs; li s2, ${inputs.length / 2}
    again: lw a1, 0(s1); lw a2, 4(s1)
    ${BODIES.map((_, index) => `op${index} a0, a1, a2; sw a0, 0(s0); addi s0, s0, 4`).join('\n')}
    addi s1, s1, 8; addi s2, s2, -1; bnez s2, again
    .data; inputs: .word ${inputs.join()}`;
  for (const extensions of [files, [scratch('arithmetic.core_desc')]]) {
    const { machine } = runCustom(extensions, program, { translateAfter: 4 });
    expect(
      `${new Uint32Array(machine.readMemory(0x80100000, 2 * inputs.length * BODIES.length).buffer).join(' ')} `,
    ).toBe(expected);
  }
});

test.each(COMPILERS)('with %s, the header passes whole registers on RV64', (compiler) => {
  const extension = scratch(
    'wide.core_desc',
    `InstructionSet Wide extends RV64I { instructions {
      SWAP { encoding: 12'd0 :: rs1[4:0] :: 3'd0 :: rd[4:0] :: 7'h0b; behavior: X[rd] = X[rs1][31:0] :: X[rs1][63:32]; }
    } }`,
  );
  const written = hartbeat(['header', '--march', 'rv64gc', extension, '-o', scratch('wide.h')]);
  expect(written).toMatchObject({ status: 0, stderr: '' });
  const source = scratch('wide.c', '#include "wide.h"\nint main(void) { return swap(0x1100000022) >> 32; }');
  const target = compiler === 'clang' ? ['--target=riscv64-unknown-elf'] : [];
  compileToAssembly(compiler, source, scratch('wide.s'), [...target, '-march=rv64gc', '-mabi=lp64d', '-O2']);
  expect(hartbeat(['run', '--extension', extension, scratch('wide.s')]).status).toBe(0x22);
});
