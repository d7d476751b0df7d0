/** Runs the programs of a build: to their end at once, or in the background where they can be cancelled. */

import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { basename, delimiter, dirname, join } from 'node:path';
import { InputError } from '../support/errors';
import { foldersOnPath, gccsIn, installFolders } from './installed';

export interface Command {
  /** An absolute path, since Windows would look for a bare name in `folder` first. With no `words`, a line for the shell. */
  readonly program: string;
  readonly words?: readonly string[];
  readonly folder: string;
}

export interface Outcome {
  readonly succeeded: boolean;
  readonly stdout: string;
  /** Standard output and standard error, in the order in which their lines came. */
  readonly log: string;
}

/** Work that needs commands to be run. It leaves to its caller how. */
export type Steps<Result> = Generator<Command, Result, Outcome>;

export interface Supervision {
  readonly signal?: AbortSignal;
  /** Gets each line that the command prints, without its end. */
  onLine?(line: string): void;
}

export class BuildError extends InputError {
  constructor(
    reason: string,
    /** All that the build printed. */
    readonly log: string,
  ) {
    super(reason);
  }

  /** `advice` is of use only if the sources compile and do not link, or miss a header. */
  advised(advice: string | undefined): BuildError {
    const applies =
      advice && /undefined (reference|symbol)|multiple definition|No such file|file not found/.test(this.reason);
    return applies ? new BuildError(`${this.reason}. ${advice}`, this.log) : this;
  }
}

export class CancelledError extends InputError {
  constructor() {
    super('the build was cancelled');
  }
}

/** In characters. A command may print more, which is dropped. */
const LARGEST_OUTPUT = 64 * 2 ** 20;
/** In milliseconds. */
const LONGEST_BLOCKING = 120_000;
/** Make needs a moment after a signal, to delete the file that it was making. */
const GRACE = 1000;

/** As the user could type it. */
export function commandText({ program, words }: Command): string {
  const quoted = (word: string): string => (/^[\p{L}\p{N}_@%+=:,./\\-]+$/u.test(word) ? word : JSON.stringify(word));
  return words ? [basename(program).replace(/\.exe$/i, ''), ...words].map(quoted).join(' ') : program;
}

export function runStepsNow<Result>(steps: Steps<Result>): Result {
  for (let step = steps.next(); ; ) {
    if (step.done) return step.value;
    const { program, words = [], folder: cwd } = step.value;
    const options = {
      cwd,
      env: environment(),
      timeout: LONGEST_BLOCKING,
      maxBuffer: LARGEST_OUTPUT,
      windowsHide: true,
    };
    const { status, stdout, stderr, error } = spawnSync(program, words, { ...options, encoding: 'utf8' });
    const log = `${stdout ?? ''}${stderr ?? ''}${error ? `error: ${error.message}\n` : ''}`.replaceAll('\r\n', '\n');
    step = steps.next({ succeeded: status === 0, stdout: stdout ?? '', log });
  }
}

export async function runSteps<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Promise<Result> {
  for (let step = steps.next(); ; ) {
    if (step.done) return step.value;
    step = await runCommand(step.value, { signal }).then(
      (outcome) => steps.next(outcome),
      (error) => steps.throw(error),
    );
  }
}

/** Throws a `CancelledError` once the signal has ended the command and all that it started. */
export function runCommand({ program, words, folder }: Command, { signal, onLine }: Supervision): Promise<Outcome> {
  if (signal?.aborted) return Promise.reject(new CancelledError());
  return new Promise((resolve, reject) => {
    const child = spawn(program, words ?? [], {
      cwd: folder,
      env: environment(),
      shell: words === undefined,
      stdio: ['ignore', 'pipe', 'pipe'],
      // A process group of its own, which can be ended as a whole.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    let [stdout, log] = ['', ''];
    const flushes = [child.stdout, child.stderr].map((stream) => {
      let unfinished = '';
      const take = (lines: readonly string[]): void => {
        for (const line of lines.map(withoutColours)) {
          if (log.length > LARGEST_OUTPUT) return;
          if (stream === child.stdout) stdout += `${line}\n`;
          log += `${line}\n`;
          onLine?.(line);
        }
      };
      stream.setEncoding('utf8').on('data', (text: string) => {
        const lines = text.split('\n');
        lines[0] = unfinished + lines[0];
        unfinished = (lines.pop() ?? '').slice(-LARGEST_OUTPUT);
        take(lines);
      });
      return () => take(unfinished === '' ? [] : [unfinished]);
    });
    const stop = (): void => endTree(child, 'SIGTERM');
    let force: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      stop();
      force = setTimeout(() => endTree(child, 'SIGKILL'), GRACE);
    };
    signal?.addEventListener('abort', cancel);
    process.on('exit', stop);
    child.on('error', (error) => {
      log += `error: cannot run ${program}: ${error.message}\n`;
    });
    // A server that the build leaves running, such as a compiler cache, may hold the streams open.
    child.on('exit', () => {
      setTimeout(() => {
        for (const stream of [child.stdout, child.stderr]) stream.destroy();
      }, 2 * GRACE).unref();
    });
    child.on('close', (status) => {
      clearTimeout(force);
      signal?.removeEventListener('abort', cancel);
      process.off('exit', stop);
      for (const flush of flushes) flush();
      if (signal?.aborted) reject(new CancelledError());
      else resolve({ succeeded: status === 0, stdout, log });
    });
  });
}

function withoutColours(line: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
  return line.replace(/\x1b\[[\d;]*[A-Za-z]|\r$/g, '');
}

function endTree(child: ChildProcess, signal: NodeJS.Signals): void {
  const { pid } = child;
  if (pid === undefined) return;
  if (process.platform === 'win32') {
    const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
    if (spawnSync(taskkill, ['/T', '/F', '/PID', String(pid)], { windowsHide: true }).status !== 0) child.kill();
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch {
    // It has ended already.
  }
}

/** Messages are in English, so that they can be read, and installed tools are on the PATH after the user's own. */
function environment(): NodeJS.ProcessEnv {
  // With ELECTRON_RUN_AS_NODE, a build that starts any Electron program would get a Node in its place.
  const { ELECTRON_RUN_AS_NODE: _, LANGUAGE: __, LC_ALL, ...inherited } = process.env;
  // Windows spells it Path.
  const key = Object.keys(inherited).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  const known = new Set(foldersOnPath());
  const installed = installFolders().filter((folder) => !known.has(folder));
  // Installers keep the compilers for other processors beside those for RISC-V.
  const wanted = [...gccsIn(installed).map(dirname), ...installed.filter((folder) => !/toolchain/.test(folder))];
  const path = [inherited[key], ...new Set(wanted)].filter(Boolean).join(delimiter);
  return { ...inherited, [key]: path, ...(LC_ALL && { LC_CTYPE: LC_ALL }), LC_MESSAGES: 'C' };
}
