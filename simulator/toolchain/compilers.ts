/** Finds an installed compiler for RISC-V. */

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { InputError } from '../support/errors';
import type { CompilerTarget } from './target';

export interface Compiler {
  readonly path: string;
  /** Those that choose the target, for compiling and for linking. */
  readonly flags: readonly string[];
  readonly libraries: readonly string[];
  readonly hasPicolibc: boolean;
}

const GCC_NAMES = [
  'riscv64-unknown-elf',
  'riscv32-unknown-elf',
  'riscv-none-elf',
  'riscv-none-embed',
  'riscv64-elf',
].map((prefix) => `${prefix}-gcc`);

const ADVICE: Readonly<Record<string, string>> = {
  darwin: 'brew install riscv64-elf-gcc',
  win32: 'the xPack GNU RISC-V Embedded GCC (riscv-none-elf-gcc), with its bin folder on the PATH',
  linux: 'sudo apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf',
};

/** Relative folders on the PATH are left out, so that a workspace cannot supply the compiler. */
function onPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return folders.map((folder) => join(folder, process.platform === 'win32' ? `${name}.exe` : name)).find(existsSync);
}

function ask(path: string, ...words: string[]): string {
  return spawnSync(path, words, { encoding: 'utf8', timeout: 10_000 }).stdout?.trim() ?? '';
}

export function findCompiler({ xlen, flags: target }: CompilerTarget): Compiler {
  const gcc = GCC_NAMES.map(onPath).find(Boolean);
  if (gcc) {
    // In the older specification Zicsr is part of the base, which also keeps the names of the libraries' variants.
    const flags = ['-misa-spec=2.2', ...target];
    const has = (file: string): boolean => isAbsolute(ask(gcc, ...flags, `-print-file-name=${file}`));
    if (has('picolibc.specs'))
      return {
        path: gcc,
        flags: [...flags, '--specs=picolibc.specs'],
        libraries: ['-nostartfiles'],
        hasPicolibc: true,
      };
    return {
      path: gcc,
      flags: [...flags, '-ffreestanding'],
      libraries: ['-nostdlib', ...(has('libc.a') ? ['-lc'] : []), '-lgcc'],
      hasPicolibc: false,
    };
  }
  const clang = onPath('clang');
  if (clang && onPath('ld.lld') && ask(clang, '--print-targets').includes(`riscv${xlen}`)) {
    // With -ffreestanding, Clang would mangle the main of a C++ program.
    const flags = [`--target=riscv${xlen}-unknown-elf`, ...target, '-mno-relax', '-nostdlibinc', '-fno-builtin'];
    return { path: clang, flags, libraries: ['-nostdlib', '-fuse-ld=lld'], hasPicolibc: false };
  }
  throw new InputError(
    `building needs a RISC-V compiler, and none is on the PATH. Install one: ${ADVICE[process.platform] ?? ADVICE.linux}. Clang with lld works too.`,
  );
}
