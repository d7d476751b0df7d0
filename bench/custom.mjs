/** Custom instructions: a multiply-accumulate against `mul`, SIMD against scalar code, and the time from a saved file to a run. */

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HARTBEAT, medians, timeProcess, verdict } from './measure.mjs';

const REPEATS = 5;
const EXTENSION = 'bench/custom.core_desc';
const DATA = 0x80100000;
const PIXELS = 4096;

/** Fills 16 KiB with noise, and runs `body` over it again and again. */
const program = (passes, step, body) => `.globl main
main:   li t0, ${DATA}; li t1, ${DATA + 4 * PIXELS}; li t2, 1664525; li t3, 1
fill:   mul t3, t3, t2; addi t3, t3, 1013; sw t3, 0(t0); addi t0, t0, 4; bne t0, t1, fill
        li t4, ${passes}; li a0, 0
pass:   li t0, ${DATA}; ${[1, 2, 3, 4].map((plane) => `li a${plane}, ${DATA + (3 + plane) * PIXELS}`).join('; ')}
next:   ${body}
        addi t0, t0, ${step}; bne t0, t1, next
        addi t4, t4, -1; bnez t4, pass
        mv a7, a0; li a0, 0; ret
`;
const dot = (operation) => program(400_000, 8, `lw t2, 0(t0); lw t3, 4(t0); ${operation}`);
const SPLIT = program(
  160_000,
  64,
  `split t0; ${[1, 2, 3, 4].map((plane) => `put v${plane - 1}, a${plane}; addi a${plane}, a${plane}, 16`).join('; ')}`,
);

export async function benchmarkCustom() {
  const { Firmware, Machine } = createRequire(import.meta.url)('../dist/index.js');
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-bench-'));
  const saved = (name, text) => {
    writeFileSync(join(folder, `${name}.s`), text);
    return join(folder, `${name}.s`);
  };
  const results = new Map();
  /** The runs of one `kind` must agree on their result. */
  const timed = (kind, name, text, options = {}) => {
    const elf = join(folder, `${name}.elf`);
    timeProcess(process.execPath, [HARTBEAT, 'asm', saved(name, text), '--extension', EXTENSION, '-o', elf]);
    return () => {
      const machine = new Machine([Firmware.read(elf)], { core: 'picorv32', extensions: [EXTENSION], ...options });
      const started = performance.now();
      const { reason } = machine.run();
      const seconds = (performance.now() - started) / 1000;
      const result = `${reason} ${machine.registers.a7} ${machine.readMemory(DATA + 4 * PIXELS, 4 * PIXELS)}`;
      if (reason !== 'exit' || (results.get(kind) ?? result) !== result) throw new Error(`${name} gave another result`);
      results.set(kind, result);
      return seconds;
    };
  };
  try {
    const trivial = saved('trivial', '.globl main\nmain: mac a0, zero, zero; li a0, 0; ret\n');
    const [mul, mac, scalar, simd, first] = await medians(
      REPEATS,
      timed('dot', 'mul', dot('mul t2, t2, t3; add a0, a0, t2')),
      timed('dot', 'mac', dot('mac a0, t2, t3')),
      timed('split', 'scalar', SPLIT, { simd: false }),
      timed('split', 'simd', SPLIT),
      () => timeProcess(process.execPath, [HARTBEAT, 'run', trivial, '--extension', EXTENSION]).seconds,
    );
    const both = (one, other) => `${one.toFixed(2)} s against ${other.toFixed(2)} s`;
    console.log();
    verdict(
      `custom multiply-accumulate: ${(mul / mac).toFixed(2)} times the speed of mul, ${both(mac, mul)} (at least 0.8)`,
      mul / mac >= 0.8,
    );
    verdict(
      `RGBA de-interleave: ${(scalar / simd).toFixed(2)} times as fast with SIMD, ${both(simd, scalar)} (at least 2)`,
      scalar / simd >= 2,
    );
    verdict(`from a description to the end of a short run: ${(1000 * first).toFixed(0)} ms (under 1,000)`, first < 1);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
