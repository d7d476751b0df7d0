/** Builds a C, C++ or assembly file for a board with an installed compiler. Nothing is left on the disk. */

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { BOARDS, findBoard } from '../board/boards';
import { Firmware } from '../firmware/firmware';
import type { Settings } from '../settings';
import { InputError } from '../support/errors';
import { readSourceFile } from '../support/files';
import { SOURCE_FILE } from '../support/paths';
import { findCore } from '../timing/cores';
import { type Compiler, findCompiler } from './compilers';
import { linkerScript, STARTUP, SUPPORT } from './runtime';

const STARTS_PROGRAM = /^[ \t]*(?:(?:int|void)\s+main\s*\(|main\s*\(|(?:main|_start):)/m;
const TIMEOUT = 120_000;

export class BuildError extends InputError {
  constructor(
    reason: string,
    /** All that the compiler printed. */
    readonly log: string,
  ) {
    super(reason);
  }
}

/**
 * The file is built alone if that links. Otherwise it is built with the other sources of its folder that have no `main`,
 * and if it has none itself, with the one that has.
 */
export function buildProgram(source: string, settings: Settings): { firmware: Firmware; log: string } {
  const file = resolve(source);
  const board = settings.board ? findBoard(settings.board) : BOARDS[0];
  const startsProgram = (path: string): boolean => STARTS_PROGRAM.test(readSourceFile(path));
  const isMain = startsProgram(file);
  const compiler = findCompiler(findCore(settings.core ?? board.core).isa.split('_')[0]);
  const others = (): string[] =>
    readdirSync(dirname(file), { withFileTypes: true })
      .filter((entry) => entry.isFile() && SOURCE_FILE.test(entry.name) && entry.name !== basename(file))
      .map(({ name }) => join(dirname(file), name));
  const mains = isMain ? [] : others().filter(startsProgram);
  if (!isMain && mains.length !== 1) {
    const where =
      mains.length === 0
        ? 'and nor has any file beside it'
        : 'and several files beside it have one; start from one of those';
    throw new InputError(`this file has no main or _start, ${where}`, { file: source });
  }

  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-build-'));
  try {
    const [{ base, size }] = board.memories;
    writeFileSync(join(folder, 'start.s'), STARTUP);
    writeFileSync(join(folder, 'support.c'), SUPPORT);
    writeFileSync(join(folder, 'board.ld'), linkerScript(Number(base), Number(size)));
    const runtime = run(compiler, folder, [
      '-c',
      '-O1',
      ...(compiler.hasPicolibc ? ['-DWITH_PICOLIBC'] : []),
      'start.s',
      'support.c',
    ]);
    const link = (files: string[]): Result => {
      const flags = ['-g', '-O0', '-Wall', '-fno-exceptions', '-Wl,--no-gc-sections', '-T', 'board.ld'];
      return run(compiler, folder, [
        ...flags,
        ...files,
        'start.o',
        'support.o',
        ...compiler.libraries,
        '-o',
        'program.elf',
      ]);
    };
    let result = runtime.isBuilt ? link([file, ...mains]) : runtime;
    const helpers = /undefined (reference|symbol)/.test(result.log)
      ? others().filter((other) => !startsProgram(other))
      : [];
    if (helpers.length > 0) result = link([file, ...mains, ...helpers]);
    const { isBuilt, log } = result;
    if (!isBuilt)
      throw new BuildError(
        /^.*(error:|undefined reference).*$/im.exec(log)?.[0] ?? `${basename(compiler.path)} failed`,
        log,
      );
    return { firmware: new Firmware(readFileSync(join(folder, 'program.elf')), file), log };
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
