/** The programs that are timed: the five reference workloads, and our own, which are built for the run. */

import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { HARTBEAT, timeProcess } from './measure.mjs';

const CROSS_FLAGS = '-misa-spec=2.2 -O2 -ffreestanding -nostdlib'.split(' ');
const RV32 = ['-march=rv32imc', '-mabi=ilp32'];
export const RV64 = ['-march=rv64gc', '-mabi=lp64d', '-mcmodel=medany', '-fno-math-errno'];

export const QEMU = ['-M', 'virt', '-bios', 'none', '-nographic', '-monitor', 'none', '-kernel'];
export const QEMU_COUNTING = ['-icount', 'shift=0', ...QEMU];

export const SCRATCH = mkdtempSync(join(tmpdir(), 'hartbeat-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

export const REFERENCE_NAMES = readdirSync('bench/programs').flatMap((file) => /(.*)\.elf$/.exec(file)?.[1] ?? []);

const sourcesOf = (names) => names.map((name) => `bench/workloads/${name}.c`);

export function buildFirmware(output, names, flags = [], target = RV32, script = 'link.ld') {
  const program = join(SCRATCH, `${output}.elf`);
  const words = [...CROSS_FLAGS, '-T', `bench/workloads/${script}`, ...target, ...flags, ...sourcesOf(names)];
  timeProcess('riscv64-unknown-elf-gcc', [...words, '-lgcc', '-o', program]);
  return program;
}

export const buildForHifive1 = (output, names, flags) => buildFirmware(output, names, flags, RV32, 'hifive1.ld');

export function assembleFile(source, board) {
  const program = join(SCRATCH, `${parse(source).name}.elf`);
  timeProcess(process.execPath, [HARTBEAT, 'asm', source, '--board', board, '-o', program]);
  return program;
}

export function assembleText(name, text, board) {
  const source = join(SCRATCH, `${name}.s`);
  writeFileSync(source, text);
  return assembleFile(source, board);
}

/** Each has a line that it must print. For our own that comes from the same C built for the host, which is `native`. */
export function workloads() {
  const reference = REFERENCE_NAMES.map((name) => ({
    name,
    program: `bench/programs/${name}.elf`,
    expected: readFileSync(`bench/programs/${name}.txt`, 'utf8').trim(),
  }));
  const own = ['cipher', 'parser', 'tasks'].map((name) => {
    const native = join(SCRATCH, name);
    timeProcess('cc', ['-O2', ...sourcesOf(['main', name]), '-o', native]);
    return {
      name,
      program: buildFirmware(name, ['main', name]),
      expected: timeProcess(native, []).stdout.trim(),
      native,
    };
  });
  return [...reference, ...own];
}

/** A measurement for `medians`: the seconds of a process that must print the line. */
export const printing = (expected, command, words) => () => {
  const { stdout, seconds } = timeProcess(command, words);
  if (!stdout.split('\n').includes(expected)) throw new Error(`${words.join(' ')} printed the wrong result: ${stdout}`);
  return seconds;
};
