/** The outside tools that test/full compares with. A missing one fails the test. */

import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { ROOT } from './run';

export const COMMON = `${ROOT}examples/common`;
export const QEMU = ['-M', 'virt', '-bios', 'none', '-nographic', '-monitor', 'none'];

export function tool(command, words, options = {}) {
  return execFileSync(command, words, {
    encoding: 'latin1',
    timeout: 60_000,
    maxBuffer: 2 ** 26,
    stdio: 'pipe',
    ...options,
  });
}

export const gnu = (name, words, options = {}) => tool(`riscv64-unknown-elf-${name}`, words, options);

/** What the program prints. It goes to a file, since QEMU drops bytes that a pipe is not ready for. */
export function qemu(program, xlen = 32, words = []) {
  tool(`qemu-system-riscv${xlen}`, [...QEMU, ...words, '-serial', `file:${program}.txt`, '-kernel', program]);
  return readFileSync(`${program}.txt`, 'latin1');
}

/** Links assembly at the start of RAM, with nothing else. */
export function linkAssembly(source, output, march) {
  const flags = [
    '-misa-spec=2.2',
    `-march=${march}`,
    march.startsWith('rv64') ? '-mabi=lp64' : '-mabi=ilp32',
    '-nostdlib',
    '-mno-relax',
    '-Wl,-Ttext=0x80000000,-e0x80000000',
  ];
  gnu('gcc', [...flags, '-x', 'assembler', '-', '-o', output], { input: `${source}\n` });
  return output;
}

/** Builds C or C++ for the virt board, with the examples' start-up code. */
export function compile(compiler, sources, output, flags = []) {
  const common = ['-march=rv32imac', '-mabi=ilp32', '-g', '-nostdlib', ...flags];
  const rest = [`-Wl,-T,${COMMON}/virt.ld`, `${COMMON}/start.S`, ...sources, '-o', output];
  const libgcc = gnu('gcc', ['-march=rv32imac', '-mabi=ilp32', '-print-libgcc-file-name']).trim();
  if (compiler === 'gcc') gnu('gcc', ['-misa-spec=2.2', '-ffreestanding', ...common, ...rest, libgcc]);
  else
    tool('clang', ['--target=riscv32-unknown-elf', '-fuse-ld=lld', '-mno-relax', '-nostdlibinc', ...common, ...rest]);
  return output;
}

export function compileToAssembly(compiler, source, output, flags) {
  const words = ['-mabi=ilp32', '-mno-relax', '-ffreestanding', '-S', ...flags, source, '-o', output];
  if (compiler === 'gcc') gnu('gcc', ['-misa-spec=2.2', ...words]);
  else tool('clang', ['--target=riscv32-unknown-elf', ...words]);
  return output;
}
