/** Builds sources for a board with an installed compiler. Nothing is left on the disk. */

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { BOARDS, findBoard } from '../board/boards';
import { Firmware } from '../firmware/firmware';
import { instructionSetWith } from '../isa/custom/extend';
import { BARE_ISA } from '../isa/standard';
import type { Settings } from '../settings';
import { InputError } from '../support/errors';
import { findCore } from '../timing/cores';
import { type Compiler, findCompiler } from './compilers';
import { headerFor, headerNameOf } from './header/header';
import { linkerScript, STARTUP, STARTUP_WITH_SEMIHOSTING, SUPPORT } from './runtime';

const TIMEOUT = 120_000;

export interface Built {
  readonly firmware: Firmware;
  /** The warnings. */
  readonly log: string;
}

export class BuildError extends InputError {
  constructor(
    reason: string,
    /** All that the compiler printed. */
    readonly log: string,
  ) {
    super(reason);
  }
}

/** `helpers` join the `files` if those do not link alone. */
export function compileProgram(files: readonly string[], helpers: () => string[], settings: Settings): Built {
  const board = settings.board ? findBoard(settings.board) : BOARDS[0];
  const core = findCore(settings.core ?? board.core);
  const compiler = findCompiler(core.isa.split('_')[0]);
  const { include = [], define = [], optimize = '0' } = settings;
  const headers = (settings.extensions ?? []).map(
    (path) => [headerNameOf(path), instructionSetWith(BARE_ISA, [path])] as const,
  );
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-build-'));
  try {
    const isVirt = board.name === BOARDS[0].name;
    const startup = isVirt ? STARTUP : STARTUP_WITH_SEMIHOSTING;
    writeFileSync(join(folder, 'start.s'), `.equ COUNTERS_STOPPED, ${Number(core.countersStopped ?? false)}${startup}`);
    writeFileSync(join(folder, 'support.c'), SUPPORT);
    writeFileSync(join(folder, 'board.ld'), linkerScript(board));
    mkdirSync(join(folder, 'headers'));
    for (const [name, set] of headers) writeFileSync(join(folder, 'headers', name), headerFor(set, name));
    const runtime = run(compiler, folder, [
      '-c',
      '-O1',
      ...(compiler.hasPicolibc ? ['-DWITH_PICOLIBC'] : []),
      ...(isVirt ? [] : ['-DWITH_SEMIHOSTING']),
      'start.s',
      'support.c',
    ]);
    const link = (sources: readonly string[]): Result => {
      const flags = ['-g', `-O${optimize}`, '-Wall', '-fno-exceptions', '-Wl,--no-gc-sections', '-T', 'board.ld'];
      return run(compiler, folder, [
        ...flags,
        ...include.map((each) => `-I${each}`),
        '-Iheaders',
        ...define.map((each) => `-D${each}`),
        ...sources,
        'start.o',
        'support.o',
        ...compiler.libraries,
        '-o',
        'program.elf',
      ]);
    };
    let result = runtime.isBuilt ? link(files) : runtime;
    const others = /undefined (reference|symbol)/.test(result.log) ? helpers() : [];
    if (others.length > 0) result = link([...files, ...others]);
    const { isBuilt, log } = result;
    if (!isBuilt)
      throw new BuildError(
        /^.*(error:|undefined reference).*$/im.exec(log)?.[0] ?? `${basename(compiler.path)} failed`,
        log,
      );
    return { firmware: new Firmware(readFileSync(join(folder, 'program.elf')), files[0]), log };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

interface Result {
  readonly isBuilt: boolean;
  readonly log: string;
}

function run({ path, flags }: Compiler, cwd: string, words: readonly string[]): Result {
  const { status, stderr, error } = spawnSync(path, [...flags, ...words], {
    cwd,
    encoding: 'utf8',
    timeout: TIMEOUT,
    env: { ...process.env, LC_MESSAGES: 'C' },
  });
  return { isBuilt: status === 0, log: (stderr ?? '') + (error ? `error: ${error.message}\n` : '') };
}
