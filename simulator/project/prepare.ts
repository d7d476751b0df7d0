/** Decides what a source or a folder stands for, and has its project build that. The command and the editor share it. */

import { basename, dirname, resolve } from 'node:path';
import { assemble } from '../assembler';
import { isBuiltFrom } from '../debug/program-sources';
import { Firmware } from '../firmware/firmware';
import { InputError, unlessRefused } from '../support/errors';
import { readSourceFile } from '../support/files';
import { isFile, isFolder, isWithin, statusOf } from '../support/folders';
import { ASSEMBLY_FILE, pathKey, RUST_FILE, SOURCE_FILE } from '../support/paths';
import { sourcesIn, startsProgram } from '../toolchain/build';
import { BuildError, commandText } from '../toolchain/commands';
import { adviceOnIntrinsics } from '../toolchain/header/advice';
import { chooseFile, chooseTarget } from './choosing';
import { isRiscvProgram, programsUnder } from './elf-files';
import { flashingStepOfMakeIn } from './make';
import { type BuildHost, MissingTool, type Project } from './model';
import { outdatedHeadersNear, outdatedHeadersOf } from './outdated-headers';
import { isBuildable, type Request } from './request';
import { findersFor, findProject } from './search';
import { flashingCommandIn } from './shell-lines';
import { runStep } from './step';

/** In milliseconds. A file's time comes from a coarser clock than the program's. */
const CLOCK_SLACK = 20;

export interface Prepared {
  /** A program, or a source for Hartbeat's own build. */
  readonly file: string;
  /** The command that has just built it. */
  readonly builtBy?: string;
  /** What to add to the error if Hartbeat's own build fails. */
  readonly advice?: string | undefined;
}

export async function prepare(request: Request, host: BuildHost): Promise<Prepared> {
  const { subject, settings } = request;
  const { extensions = [] } = settings;
  const warn = (warnings: readonly string[]): void => {
    for (const warning of warnings) host.note(`warning: ${warning}`);
  };
  try {
    const prepared = await findOrBuild(request, host);
    warn(outdatedHeadersOf(prepared.file, settings));
    return prepared;
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    const folder = isFolder(subject) ? subject : dirname(subject);
    const advice = adviceOnIntrinsics(error.log, {
      extensions,
      isa: settings.march,
      folders: [folder],
      isOwnBuild: false,
    });
    warn(outdatedHeadersNear(folder, settings));
    throw advice ? new BuildError(`${error.reason}. ${advice}`, error.log) : error;
  }
}

async function findOrBuild(request: Request, host: BuildHost): Promise<Prepared> {
  const { subject, build, target, ownSetting } = request;
  if (SOURCE_FILE.test(subject) || RUST_FILE.test(subject)) readSourceFile(subject);
  if (build) {
    if (ownSetting) throw new InputError(`"${ownSetting}" cannot change what the command in "build" makes`);
    return buildWithCommand(request, build, host);
  }
  if (!isBuildable(subject)) {
    if (target === undefined) return { file: subject };
    throw new InputError(`this is a program already, so it has no target "${target}"`, { file: subject });
  }
  const finders = build === false ? [] : findersFor(request);
  const mayHaveProject = finders.length > 0;
  const isOwn = !mayHaveProject || ownSetting !== undefined || assemblesAlone(request);
  if (ownSetting && mayHaveProject && !ASSEMBLY_FILE.test(subject))
    host.note(`"${ownSetting}" is set, so Hartbeat builds ${basename(subject)} itself, and asks no project`);
  const found = isOwn ? undefined : await findProject(request, finders, host);
  if (found instanceof MissingTool) return withoutTool(request, found, host);
  if (found) return buildProject(request, found, host);
  if (target !== undefined && !isFolder(subject))
    throw new InputError(`no project builds this file, so it has no target "${target}"`, { file: subject });
  const passedOver = isOwn ? undefined : finders[0][1];
  const advice =
    passedOver &&
    `The project in ${passedOver} was not used, since no RISC-V program of it was found to have this source. ` +
      'Configure it once for RISC-V, or name its command in the "build" setting';
  return { file: await withoutProject(request, host), advice };
}

/** Assembly that is named outright, and needs nothing else, needs no toolchain either. */
function assemblesAlone({ subject, settings, target, isInferred }: Request): boolean {
  if (!ASSEMBLY_FILE.test(subject) || isInferred || target !== undefined) return false;
  return !assemble([subject], { ...settings, isCheckOnly: true }).problems.hasErrors;
}

async function buildProject(request: Request, project: Project, host: BuildHost): Promise<Prepared> {
  const { subject } = request;
  const target = await chooseTarget(request, project, host);
  const { command, missingTool, output } = target;
  if (missingTool && output && isRiscvProgram(output)) return runAsItIs(output, missingTool, host);
  if (missingTool && ASSEMBLY_FILE.test(subject))
    return withoutTool(request, new MissingTool(missingTool, project.folder), host);
  const builtBy = commandText(command);
  refuseFlashing(builtBy, target.flashingStep?.());
  noteUnused(request, host);
  const startedAt = Date.now();
  const { stdout } = await runStep(target, host);
  const named = target.outputIn?.(stdout) ?? output;
  if (named && isFile(named) && !isRiscvProgram(named) && target.outputIn) {
    const advice = 'Set "target" under [build] in .cargo/config.toml, such as "riscv32imac-unknown-none-elf"';
    throw new InputError(`Cargo has built this for another processor than RISC-V. ${advice}`, { file: named });
  }
  const file =
    named && isFile(named)
      ? named
      : await findResult(
          { ...request, target: undefined, preferred: undefined },
          command.folder,
          builtBy,
          startedAt,
          host,
        );
  if (!target.sources.some((source) => pathKey(source) === pathKey(subject))) warnIfLacking(file, subject, host);
  return { file, builtBy };
}

function refuseFlashing(command: string, step: string | undefined): void {
  if (step === undefined) return;
  throw new InputError(
    `"${command}" would also run "${step}", and Hartbeat never flashes or starts a board. Name a command that only builds in the "build" setting.`,
  );
}

async function buildWithCommand(
  request: Request,
  { line, folder }: { line: string; folder: string },
  host: BuildHost,
): Promise<Prepared> {
  const { subject } = request;
  refuseFlashing(line, flashingCommandIn(line) ?? (await flashingStepOfMakeIn(line, folder, host)));
  noteUnused(request, host);
  const startedAt = Date.now();
  await runStep({ command: { program: line, folder } }, host);
  if (!isBuildable(subject)) return { file: subject, builtBy: line };
  const file = await findResult(request, folder, line, startedAt, host);
  warnIfLacking(file, subject, host);
  return { file, builtBy: line };
}

/** For a build that does not say what it makes: a program that is from the source, and best one that it has just written. */
async function findResult(
  request: Request,
  folder: string,
  command: string,
  startedAt: number,
  host: BuildHost,
): Promise<string> {
  const { subject, target = request.preferred } = request;
  const all = programsUnder(folder);
  if (all.length === 0)
    throw new InputError(`"${command}" has left no RISC-V ELF file in this folder`, { file: folder });
  const narrowed = (files: string[], test: (file: string) => boolean): string[] => {
    const kept = files.length > 1 && target === undefined ? files.filter(test) : files;
    return kept.length > 0 ? kept : files;
  };
  const fitting = narrowed(all, (file) => (isFolder(subject) ? isWithin(subject, file) : isBuiltFrom(file, subject)));
  const ofThisBuild = narrowed(fitting, (file) => (statusOf(file)?.mtimeMs ?? 0) >= startedAt - CLOCK_SLACK);
  return chooseFile(request, ofThisBuild, folder, host);
}

async function withoutTool(request: Request, { tool, folder }: MissingTool, host: BuildHost): Promise<Prepared> {
  const { subject, target, isInferred } = request;
  const built = programsUnder(folder).filter((file) => isFolder(subject) || isBuiltFrom(file, subject));
  // A source that is named outright says nothing of which of several programs is meant.
  const isClear = built.length === 1 || isInferred || target !== undefined || !SOURCE_FILE.test(subject);
  if (built.length > 0 && isClear) return runAsItIs(await chooseFile(request, built, folder, host), tool, host);
  if (!SOURCE_FILE.test(subject))
    throw new InputError(`building this project needs ${tool}, which was not found`, { file: folder });
  host.note(`warning: ${tool} was not found, so ${basename(subject)} is built without its project`);
  return { file: subject };
}

function runAsItIs(file: string, tool: string, host: BuildHost): Prepared {
  host.note(`${tool} was not found, so ${basename(file)} runs as it is`);
  return { file };
}

async function withoutProject(request: Request, host: BuildHost): Promise<string> {
  const { subject, boundary, isInferred } = request;
  if (isFolder(subject)) {
    const sources = (): string[] => [subject, resolve(subject, 'src')].flatMap(sourcesIn).filter(startsProgram);
    const built = (): string[] => programsUnder(subject);
    for (const find of isInferred ? [built, sources] : [sources, built]) {
      const files = find();
      if (files.length > 0) return chooseFile(request, files, subject, host);
    }
    const looked = 'no CMake, Make or Cargo project for RISC-V, no source with a main, and no RISC-V ELF file';
    throw new InputError(`this folder has ${looked}`, { file: subject });
  }
  const folder = boundary && isWithin(boundary, subject) ? boundary : dirname(subject);
  const built = isInferred ? programsUnder(folder).filter((file) => isBuiltFrom(file, subject)) : [];
  if (built.length > 0) return chooseFile(request, built, folder, host);
  if (!RUST_FILE.test(subject)) return subject;
  throw new InputError('Rust is built by Cargo, and no Cargo.toml with a program is at or above this file', {
    file: subject,
  });
}

/** That a source is no part of a program is known only if the program has line information. */
function warnIfLacking(program: string, subject: string, host: BuildHost): void {
  if (isFolder(subject) || isBuiltFrom(program, subject)) return;
  if (unlessRefused(() => Firmware.read(program).lines.isEmpty) === false)
    host.note(`warning: ${basename(program)} has no code from ${basename(subject)}`);
}

function noteUnused({ settings }: Request, host: BuildHost): void {
  if (settings.optimize) host.note(`"optimize" in hartbeat.json is not used: the project's own build sets the level`);
}
