/** Makes GCC installations like those of xPack, Espressif and Homebrew, from Debian's compiler and its newlib sources. */

import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, realpathSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { cachedFolder } from '../../scripts/conda.mjs';
import { gnu, tool } from './tools';

const TRIPLE = 'riscv64-unknown-elf';
const SOURCES = '/usr/src/newlib';

/** Espressif's newlib wants the `_r` form of each system call, and asks the system for the state of the thread. */
const FLAGS = { plain: '', reentrant: '-DREENTRANT_SYSCALLS_PROVIDED -D__DYNAMIC_REENT__' };

/** For RV32IMAC, with debug information whose sources are then deleted, as in a toolchain that was built elsewhere. */
export function newlib(kind) {
  const script = `
    mkdir -p work/build && cd work && tar xf ${SOURCES}/${readdirSync(SOURCES)[0]} && cd build
    export CC=${TRIPLE}-gcc AR=${TRIPLE}-ar RANLIB=${TRIPLE}-ranlib
    export CFLAGS="-misa-spec=2.2 -march=rv32imac -mabi=ilp32 -O1 -g -w ${FLAGS[kind]}"
    ../newlib-*/newlib/configure --host=${TRIPLE} --disable-multilib --prefix="$PWD/../.."
    make -j2 && make install && cd ../.. && rm -r work`;
  return cachedFolder(`newlib-${kind}`, (cwd) => {
    mkdirSync(cwd, { recursive: true });
    return promisify(execFile)('sh', ['-ec', script], { cwd, maxBuffer: 2 ** 28 });
  });
}

/** GCC finds its parts from where it lies, so a copy sees no picolibc, and sees the `library` that is put beside it. */
export function installGcc(prefix, name, library = undefined) {
  const parts = dirname(gnu('gcc', ['-print-libgcc-file-name']).trim());
  const own = join(prefix, parts.replace('/usr', ''));
  const target = join(prefix, 'lib', TRIPLE);
  for (const folder of [own, target, join(prefix, 'bin')]) mkdirSync(folder, { recursive: true });
  cpSync(realpathSync(tool('which', [`${TRIPLE}-gcc`]).trim()), join(prefix, 'bin', `${name}-gcc`));
  for (const part of readdirSync(parts).filter((each) => !each.startsWith('picolibc')))
    symlinkSync(join(parts, part), join(own, part));
  symlinkSync(`/usr/lib/${TRIPLE}/bin`, join(target, 'bin'));
  for (const part of library ? ['include', 'lib'] : []) symlinkSync(join(library, TRIPLE, part), join(target, part));
  return join(prefix, 'bin');
}
