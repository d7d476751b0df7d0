/** Builds sources for a board with an installed compiler. Nothing is left on the disk. */

import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { usualIsaOf } from '../assembler/target';
import { BOARDS, findBoard } from '../board/boards';
import { Firmware } from '../firmware/firmware';
import { instructionSetWith } from '../isa/custom/extend';
import { isaFor, needsOf } from '../machine-isa';
import type { Settings } from '../settings';
import { InputError } from '../support/errors';
import { findCore } from '../timing/cores';
import { type Compiler, findCompiler } from './compilers';
import { headerFor, headerNameOf } from './header/header';
import { IN_MEMORY_HEADER, inMemoryHeaderFor } from './header/in-memory';
import { linkerScript, SUPPORT, stackRoomOn } from './runtime';
import { startupCode } from './startup';
import { compilerTargetOf } from './target';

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
  const march = settings.march ?? usualIsaOf(core);
  const isa = isaFor(board, core, needsOf(march), files[0]);
  const target = compilerTargetOf(march);
  const compiler = findCompiler(target);
  const { include = [], define = [], optimize = '0' } = settings;
  const headers = (settings.extensions ?? []).map(
    (path) => [headerNameOf(path), instructionSetWith(isa, [path])] as const,
  );
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-build-'));
  try {
    const isVirt = board.name === BOARDS[0].name;
    const startup = startupCode({
      ...target,
      countersStopped: core.countersStopped ?? false,
      harts: settings.harts ?? 1,
      stackRoom: stackRoomOn(board),
      usesSemihosting: !isVirt,
    });
    writeFileSync(join(folder, 'start.s'), startup);
    writeFileSync(join(folder, 'support.c'), SUPPORT);
    writeFileSync(join(folder, 'board.ld'), linkerScript(board));
    mkdirSync(join(folder, 'headers'));
    const ofDevice = inMemoryHeaderFor(board);
    if (ofDevice) writeFileSync(join(folder, 'headers', IN_MEMORY_HEADER), ofDevice);
    for (const [name, set] of headers) writeFileSync(join(folder, 'headers', name), headerFor(set, name));
    const runtime = run(compiler, folder, [
      '-c',
      '-O1',
      ...(compiler.hasPicolibc ? ['-DWITH_PICOLIBC'] : []),
      ...(isVirt ? [] : ['-DWITH_SEMIHOSTING']),
      'start.s',
      'support.c',
    ]);
    const flags = [
      ...['-g', `-O${optimize}`, '-Wall', '-fno-exceptions'],
      ...include.map((each) => `-I${each}`),
      '-Iheaders',
      ...define.map((each) => `-D${each}`),
    ];
    const linkFlags = ['start.o', 'support.o', '-Wl,--no-gc-sections', '-T', 'board.ld', ...compiler.libraries];
    const link = (sources: readonly string[]): Result => {
      const { wholeIsa } = target;
      if (!wholeIsa) return run(compiler, folder, [...flags, ...sources, ...linkFlags, '-o', 'program.elf']);
      const objects = sources.map((_, index) => `source-${index}.o`);
      const steps = sources.map((source, index) =>
        run(compiler, folder, [...flags, wholeIsa, '-c', source, '-o', objects[index]]),
      );
      if (steps.every(({ isBuilt }) => isBuilt))
        steps.push(run(compiler, folder, [...objects, ...linkFlags, '-o', 'program.elf']));
      return { isBuilt: steps.every(({ isBuilt }) => isBuilt), log: steps.map(({ log }) => log).join('') };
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
