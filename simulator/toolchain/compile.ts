/** Builds sources for a board with an installed compiler. Nothing is left on the disk. */

import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { usualIsaOf } from '../assembler/target';
import { BOARDS } from '../chips';
import type { Board } from '../chips/board';
import { findBoard } from '../chips/boards';
import type { Core } from '../cores';
import { findCore } from '../cores/core-file';
import { Firmware } from '../firmware/firmware';
import { isaFor, needsOf } from '../machine/isa';
import type { Settings } from '../machine/settings';
import { CPP_FILE } from '../support/paths';
import { BuildError, type Outcome, type Steps } from './commands';
import { type Compiler, findCompiler } from './compilers';
import { glueCode, piecesFor } from './glue';
import { BuildHeaders } from './header/in-build';
import { linkerScript, stackRoomOn } from './linker-script';
import { adviceOn } from './missing-library';
import { firstErrorIn, undefinedSymbolsIn } from './problems';
import { type StartupSetting, startupCode } from './startup';
import { compilerTargetOf } from './target';
import { readableCopyOf } from './transcode';

export interface CompileSettings extends Omit<Settings, 'board' | 'core'> {
  readonly board?: string | Board;
  readonly core?: string | Core;
}

export interface Built {
  readonly firmware: Firmware;
  /** The warnings. */
  readonly log: string;
}

/** The files beside a program's own. They join it if it does not link alone. */
export interface Helpers {
  list(): string[];
  /** Whether one of them seems to define a function. */
  define(symbol: string): boolean;
}

const PROGRAM = 'program.elf';

export function* compileProgram(files: readonly string[], helpers: Helpers, settings: CompileSettings): Steps<Built> {
  const board = settings.board ? findBoard(settings.board) : BOARDS[0];
  const core = findCore(settings.core ?? board.core);
  const march = settings.march ?? usualIsaOf(core);
  const isa = isaFor(board, core, needsOf(march), files[0]);
  const target = compilerTargetOf(march);
  const compiler = yield* findCompiler(target);
  const { include = [], define = [], optimize = '0', extensions = [] } = settings;
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-build-'));
  try {
    writeFileSync(join(folder, 'board.ld'), linkerScript(board));
    const headers = new BuildHeaders(folder, isa, extensions, board);
    if (compiler.needsStdint) {
      mkdirSync(join(folder, 'last'));
      writeFileSync(join(folder, 'last', 'stdint.h'), '#include <stdint-gcc.h>\n');
    }
    const flags = [
      ...[
        '-g',
        '-grecord-gcc-switches',
        `-O${optimize}`,
        '-Wall',
        '-fno-exceptions',
        ...(target.wholeIsa ? [target.wholeIsa] : []),
      ],
      ...include.map((each) => `-I${resolve(each)}`),
      ...BuildHeaders.FLAGS,
      ...(compiler.needsStdint ? ['-idirafter', 'last'] : []),
      ...define.map((each) => `-D${each}`),
    ];
    const build = new Build(compiler, folder, flags, headers, {
      ...target,
      countersStopped: core.countersStopped ?? false,
      harts: settings.harts ?? 1,
      stackRoom: stackRoomOn(board),
      usesSemihosting: board.name !== BOARDS[0].name,
      callsExit: false,
    });
    return yield* build.run(files, helpers);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** One build, in a folder of its own. */
class Build {
  private readonly sources: string[] = [];
  private readonly objects: string[] = [];
  private readonly pieces = new Set<string>();
  private log = '';

  constructor(
    private readonly compiler: Compiler,
    private readonly folder: string,
    private readonly flags: readonly string[],
    private readonly headers: BuildHeaders,
    private readonly startup: StartupSetting,
  ) {}

  *run(files: readonly string[], helpers: Helpers): Steps<Built> {
    yield* this.compileSources(files);
    yield* this.compileOwn('start.s', startupCode(this.startup));
    let linked = yield* this.linkWithGlue(helpers);
    const read = (): Firmware => new Firmware(readFileSync(join(this.folder, PROGRAM)), files[0]);
    if (linked.succeeded && this.compiler.library !== 'none' && hasWorkAtExit(read())) {
      yield* this.compileOwn('start.s', startupCode({ ...this.startup, callsExit: true }));
      linked = yield* this.linkWithGlue(NO_HELPERS);
    }
    this.take([linked]);
    return { firmware: read(), log: this.log };
  }

  /** Links again for as long as what is missing can be supplied. */
  private *linkWithGlue(helpers: Helpers): Steps<Outcome> {
    const { library, linkFlags } = this.compiler;
    for (let hasHelpers = false; ; ) {
      const objects = [...this.objects, 'start.o', ...(this.pieces.size > 0 ? ['glue.o'] : [])];
      const linked = yield* this.call([
        ...objects,
        '-Wl,--no-gc-sections',
        '-T',
        'board.ld',
        ...linkFlags,
        '-o',
        PROGRAM,
      ]);
      const missing = linked.succeeded ? [] : undefinedSymbolsIn(linked.log);
      const isForHelpers = (symbol: string): boolean =>
        piecesFor(symbol, library).length === 0 || helpers.define(symbol);
      const others = !hasHelpers && missing.some(isForHelpers) ? helpers.list() : [];
      if (others.length > 0) {
        hasHelpers = true;
        yield* this.compileSources(others);
        continue;
      }
      const known = this.pieces.size;
      for (const piece of missing.flatMap((symbol) => piecesFor(symbol, library))) this.pieces.add(piece);
      if (this.pieces.size === known) return linked;
      yield* this.compileOwn('glue.c', glueCode(this.pieces, { ...this.startup, library }));
    }
  }

  private *compileSources(sources: readonly string[]): Steps<void> {
    const outcomes: Outcome[] = [];
    for (const source of sources) {
      const object = `${basename(source).replace(/[^\w.]/g, '_')}-${this.objects.length}.o`;
      // The tables of run-time type information are in the C++ library.
      const language = CPP_FILE.test(source) && !this.compiler.hasCppLibrary ? ['-fno-rtti'] : [];
      const input = readableCopyOf(source, join(this.folder, `copy-${this.objects.length}`));
      const words = [...this.flags, ...language, ...input];
      const fresh = yield* this.headers.replaceOutdated((more) => this.call([...words, ...more]));
      this.log += fresh.log;
      outcomes.push(yield* this.call([...fresh.flags, ...words, '-c', '-o', object]));
      this.sources.push(source);
      this.objects.push(object);
    }
    this.take(outcomes);
  }

  private *compileOwn(name: string, text: string): Steps<void> {
    writeFileSync(join(this.folder, name), text);
    const outcome = yield* this.call(['-c', '-O1', '-w', name]);
    if (!outcome.succeeded) this.take([outcome]);
  }

  private *call(words: readonly string[]): Steps<Outcome> {
    return yield { program: this.compiler.path, words: [...this.compiler.flags, ...words], folder: this.folder };
  }

  /** Keeps what the commands printed, and throws if one has failed. */
  private take(outcomes: readonly Outcome[]): void {
    this.log += outcomes.map(({ log }) => log).join('');
    if (outcomes.every(({ succeeded }) => succeeded)) return;
    const reason = firstErrorIn(this.log, this.folder) ?? `${basename(this.compiler.path)} failed`;
    const advice = this.headers.adviceOn(this.log, this.sources) ?? adviceOn(this.log, this.compiler);
    throw new BuildError([reason, advice].filter(Boolean).join('. '), this.log);
  }
}

export const NO_HELPERS: Helpers = { list: () => [], define: () => false };

/** Whether the program has destructors, functions from `atexit`, or files whose buffers have to be written. */
function hasWorkAtExit({ symbols }: Firmware): boolean {
  const [start, end] = ['__fini_array_start', '__fini_array_end'].map((name) => symbols.named(name)?.address);
  return start !== end || ['atexit', '__cxa_atexit', 'on_exit', 'fopen'].some((name) => symbols.named(name));
}
