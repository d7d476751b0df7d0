/** Builds programs with each compiler and each linker, for tests of their debug information. */

import { COMMON, gnu, tool } from './tools';

/** Returns the object file. */
export function compileObject(compiler, xlen, source, flags) {
  const target = [`-march=rv${xlen}imac`, xlen === 32 ? '-mabi=ilp32' : '-mabi=lp64', '-mcmodel=medany'];
  const words = [...target, '-ffreestanding', '-g', ...flags, '-c', source, '-o', `${source}.o`];
  if (compiler === 'gcc') gnu('gcc', ['-misa-spec=2.2', ...words]);
  else tool('clang', [`--target=riscv${xlen}-unknown-elf`, '-mno-relax', ...words]);
  return `${source}.o`;
}

export function link(linker, xlen, objects, output, flags = ['-T', `${COMMON}/virt.ld`]) {
  const words = [...flags, ...objects, '-o', output];
  if (linker === 'ld') gnu('ld', [`-melf${xlen}lriscv`, ...words]);
  else tool('ld.lld', words);
  return output;
}
