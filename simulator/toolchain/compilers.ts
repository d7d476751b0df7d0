/** Chooses among the installed compilers for RISC-V, and finds out which C library it has. */

import { basename, dirname, isAbsolute } from 'node:path';
import { InputError } from '../support/errors';
import type { Steps } from './commands';
import { findTool, foldersOnPath, gccsIn, installFolders, toolIn } from './installed';
import type { CompilerTarget } from './target';

export type Library = 'picolibc' | 'newlib' | 'none';

export interface Compiler {
  readonly path: string;
  /** Those that choose the target, for compiling and for linking. */
  readonly flags: readonly string[];
  readonly linkFlags: readonly string[];
  readonly library: Library;
  readonly hasCppLibrary: boolean;
  /** GCC's own <stdint.h> passes on to the library's, so with no library that needs a stand-in. */
  readonly needsStdint?: boolean;
}

/** On the PATH, these come first and in this order. */
const PREFERRED = ['riscv64-unknown-elf', 'riscv32-unknown-elf', 'riscv-none-elf', 'riscv-none-embed', 'riscv64-elf'];

const XPACK = 'the xPack GNU RISC-V Embedded GCC (xpm install --global @xpack-dev-tools/riscv-none-elf-gcc@latest)';
/** A compiler that has the C library, and one that has the C++ library too. */
export const ADVICE = {
  c:
    process.platform === 'linux'
      ? `${XPACK}, or Debian's (sudo apt install gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf)`
      : XPACK,
  cpp: XPACK,
};

/** The first GCC that has a C library, or else the first GCC, or else Clang. */
export function* findCompiler(target: CompilerTarget): Steps<Compiler> {
  const rank = (path: string): number => {
    const index = PREFERRED.findIndex((prefix) => basename(path).startsWith(`${prefix}-`));
    return index < 0 ? PREFERRED.length : index;
  };
  const onPath = gccsIn(foldersOnPath()).sort((a, b) => rank(a) - rank(b));
  let bare: Compiler | undefined;
  for (const path of new Set([...onPath, ...gccsIn(installFolders())])) {
    const compiler = yield* examineGcc(path, target);
    if (compiler && compiler.library !== 'none') return compiler;
    bare ??= compiler;
  }
  const found = bare ?? (yield* findClang(target));
  if (found) return found;
  throw new InputError(
    `building needs a RISC-V compiler, and none is on the PATH. Install one: ${ADVICE.c}. Clang with lld works too.`,
  );
}

function* ask(program: string, ...words: string[]): Steps<string | undefined> {
  const { succeeded, stdout } = yield { program, words, folder: dirname(program) };
  return succeeded ? stdout.trim() : undefined;
}

function* examineGcc(path: string, target: CompilerTarget): Steps<Compiler | undefined> {
  const version = yield* ask(path, '-dumpversion');
  if (version === undefined) return undefined;
  // In the older specification Zicsr is part of the base, which also keeps the names of the libraries' variants.
  // A GCC before 11 knows no other, and no flag for it.
  const flags = [...(Number.parseInt(version, 10) < 11 ? [] : ['-misa-spec=2.2']), ...target.flags];
  const has = function* (file: string): Steps<boolean> {
    return isAbsolute((yield* ask(path, ...flags, `-print-file-name=${file}`)) ?? '');
  };
  const library = (yield* has('picolibc.specs')) ? 'picolibc' : (yield* has('libc.a')) ? 'newlib' : 'none';
  const hasCppLibrary = library !== 'none' && (yield* has('libstdc++.a'));
  const found = { path, library, hasCppLibrary } as const;
  const others = [...(hasCppLibrary ? ['-lstdc++'] : []), '-lm'];
  if (library === 'picolibc')
    return { ...found, flags: [...flags, '--specs=picolibc.specs'], linkFlags: ['-nostartfiles', ...others] };
  if (library === 'newlib')
    return {
      ...found,
      flags,
      linkFlags: ['-nostdlib', '-Wl,--start-group', ...others, '-lc', '-lgcc', '-Wl,--end-group'],
    };
  // With -ffreestanding, a main that ends without a return would give no status of 0.
  return { ...found, flags: [...flags, '-fno-builtin'], linkFlags: ['-nostdlib', '-lgcc'], needsStdint: true };
}

function* findClang({ xlen, flags }: CompilerTarget): Steps<Compiler | undefined> {
  // Apple's, which is on the PATH of every Mac, has no RISC-V.
  for (const path of new Set([findTool('clang'), toolIn(installFolders(), ['clang'])])) {
    if (!path || !findTool('ld.lld') || !(yield* ask(path, '--print-targets'))?.includes(`riscv${xlen}`)) continue;
    return {
      path,
      // With -ffreestanding, Clang would mangle the main of a C++ program.
      flags: [`--target=riscv${xlen}-unknown-elf`, ...flags, '-mno-relax', '-nostdlibinc', '-fno-builtin'],
      linkFlags: ['-nostdlib', '-fuse-ld=lld', '-Qunused-arguments', '-Wl,--error-limit=0'],
      library: 'none',
      hasCppLibrary: false,
    };
  }
  return undefined;
}
