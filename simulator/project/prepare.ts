/** Decides what a source or a folder stands for, and has its project build that. The command and the editor share it. */

import { basename, dirname, extname, resolve } from 'node:path';
import { assemble } from '../assembler';
import { isBuiltFrom } from '../debug/program-sources';
import { Firmware } from '../firmware/firmware';
import { type BuildSetting, type BuildSettings, buildSettingsFor, type Settings, settingsFor } from '../settings';
import { InputError, unlessRefused } from '../support/errors';
import { readSourceFile } from '../support/files';
import { isFile, isFolder, isWithin, pathFrom, statusOf } from '../support/folders';
import { ASSEMBLY_FILE, pathKey, RUST_FILE, SOURCE_FILE } from '../support/paths';
import { sourcesIn, startsProgram } from '../toolchain/build';
import { commandText } from '../toolchain/commands';
import { isRiscvProgram, programsUnder } from './elf-files';
import { flashingStepOfMakeIn } from './make';
import { type BuildHost, listOf, MissingTool, type Project, type Target } from './model';
import { findersFor, findProject, isNamed, type Query } from './search';
import { flashingCommandIn } from './shell-lines';
import { runStep } from './step';

export interface Request extends Query {
  readonly settings: Settings;
  readonly build?: BuildSetting | undefined;
  /** The user has given a setting, such as `define`, that only Hartbeat's own build can follow. This is its name. */
  readonly ownSetting?: string | undefined;
  /** The subject is only the file in the editor, so an ELF file that was built from it will do. */
  readonly isInferred?: boolean;
}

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

/** `given` and `chosen` are the user's own words, which come before those of `hartbeat.json`. */
export function requestFor(subject: string, given: Settings, chosen: BuildSettings): Request {
  const ownSetting = (['optimize', 'define', 'include'] as const).find((key) => given[key]?.length);
  // A file beside a program never starts a build.
  const stored = isBuildable(subject) && !ownSetting ? buildSettingsFor(subject) : {};
  const build = chosen.build ?? stored.build;
  // A stored target is for the project, so a lone file beside that is no mistake.
  const target = chosen.target ?? (build || findersFor({ subject }).length > 0 ? stored.target : undefined);
  return { subject, settings: settingsFor(subject, given), ownSetting, build, target };
}

function isBuildable(path: string): boolean {
  return SOURCE_FILE.test(path) || ASSEMBLY_FILE.test(path) || RUST_FILE.test(path) || isFolder(path);
}

export async function prepare(request: Request, host: BuildHost): Promise<Prepared> {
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
  const mayHaveProject = build !== false && findersFor(request).length > 0;
  const isOwn = !mayHaveProject || ownSetting !== undefined || assemblesAlone(request);
  if (ownSetting && mayHaveProject && !ASSEMBLY_FILE.test(subject))
    host.note(`"${ownSetting}" is set, so Hartbeat builds ${basename(subject)} itself, and asks no project`);
  const found = isOwn ? undefined : await findProject(request, host);
  if (found instanceof MissingTool) return withoutTool(request, found, host);
  if (found) return buildProject(request, found, host);
  if (target !== undefined && !isFolder(subject))
    throw new InputError(`no project builds this file, so it has no target "${target}"`, { file: subject });
  const passedOver = isOwn ? undefined : findersFor(request)[0][1];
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
  const { subject, settings } = request;
  const target = await chooseTarget(request, project, host);
  const { command, missingTool, output } = target;
  if (missingTool && output && isRiscvProgram(output)) return runAsItIs(output, missingTool, host);
  if (missingTool && ASSEMBLY_FILE.test(subject))
    return withoutTool(request, new MissingTool(missingTool, project.folder), host);
  const builtBy = commandText(command);
  refuseFlashing(builtBy, target.flashingStep?.());
  if (settings.optimize) host.note(`"optimize" in hartbeat.json is not used: the project's own build sets the level`);
  const startedAt = Date.now();
  const { stdout } = await runStep(target, host);
  const named = target.outputIn?.(stdout) ?? output;
  if (named && isFile(named) && !isRiscvProgram(named) && target.outputIn) {
    const advice = 'Set "target" under [build] in .cargo/config.toml, such as "riscv32imac-unknown-none-elf"';
    throw new InputError(`Cargo has built this for another processor than RISC-V. ${advice}`, { file: named });
  }
  const file = named && isFile(named) ? named : await findResult({ subject }, command.folder, builtBy, startedAt, host);
  const isListed = target.sources.some((source) => pathKey(source) === pathKey(subject));
  if (isFile(subject) && !isListed && lacks(file, subject))
    host.note(`warning: ${basename(file)} has no code from ${basename(subject)}`);
  return { file, builtBy };
}

async function chooseTarget({ subject, target: wanted }: Request, project: Project, host: BuildHost): Promise<Target> {
  const { folder, targets, active } = project;
  if (wanted === undefined && active) return active;
  const named = wanted === undefined ? targets : namedAmong(targets, wanted);
  const safe = named.length > 1 ? named.filter((target) => !target.output || !isSecondWay(target, named)) : named;
  if (safe.length === 1) return safe[0];
  const options = safe.map(({ name, command }) => ({ name, detail: commandText(command) }));
  const namesakes = options.filter((option) => isNamed(option, basename(subject, extname(subject))));
  const chosen = await host.choose({
    folder,
    options,
    namesake: namesakes.length === 1 ? namesakes[0].name : undefined,
  });
  return safe.find(({ name }) => name === chosen) as Target;
}

/** A goal that flashes is no choice if another makes the same file without. */
function isSecondWay(target: Target, all: readonly Target[]): boolean {
  const others = all.filter((other) => other !== target && other.output === target.output);
  return others.some((other) => !other.flashingStep?.()) && target.flashingStep?.() !== undefined;
}

function namedAmong<Named extends { readonly name: string }>(all: readonly Named[], wanted: string): Named[] {
  const exact = all.filter(({ name }) => name === wanted);
  const named = exact.length > 0 ? exact : all.filter((each) => isNamed(each, wanted));
  if (named.length > 0) return named;
  throw new InputError(`there is no target "${wanted}" that makes a RISC-V program. There are ${listOf(all)}.`);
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
  const startedAt = Date.now();
  await runStep({ command: { program: line, folder } }, host);
  return {
    file: isBuildable(subject) ? await findResult(request, folder, line, startedAt, host) : subject,
    builtBy: line,
  };
}

/** For a build that does not say what it makes: a program that is from the source, and best one that it has just written. */
async function findResult(
  query: Query,
  folder: string,
  command: string,
  startedAt: number,
  host: BuildHost,
): Promise<string> {
  const { subject, target } = query;
  const all = programsUnder(folder);
  if (all.length === 0)
    throw new InputError(`"${command}" has left no RISC-V ELF file in this folder`, { file: folder });
  const narrowed = (files: string[], test: (file: string) => boolean): string[] => {
    const kept = files.length > 1 && target === undefined ? files.filter(test) : files;
    return kept.length > 0 ? kept : files;
  };
  const fitting = narrowed(all, (file) => (isFolder(subject) ? isWithin(subject, file) : isBuiltFrom(file, subject)));
  const ofThisBuild = narrowed(fitting, (file) => (statusOf(file)?.mtimeMs ?? 0) >= startedAt - CLOCK_SLACK);
  return chooseFile(ofThisBuild, folder, target, host);
}

async function chooseFile(
  files: readonly string[],
  folder: string,
  wanted: string | undefined,
  host: BuildHost,
): Promise<string> {
  const all = files.map((file) => ({ name: pathFrom(folder, file) }));
  const options = wanted === undefined ? all : namedAmong(all, wanted);
  return resolve(folder, options.length === 1 ? options[0].name : await host.choose({ folder, options }));
}

async function withoutTool(request: Request, { tool, folder }: MissingTool, host: BuildHost): Promise<Prepared> {
  const { subject, target, isInferred } = request;
  const built = programsUnder(folder).filter((file) => isFolder(subject) || isBuiltFrom(file, subject));
  // A source that is named outright says nothing of which of several programs is meant.
  const isClear = built.length === 1 || isInferred || target !== undefined || !SOURCE_FILE.test(subject);
  if (built.length > 0 && isClear) return runAsItIs(await chooseFile(built, folder, target, host), tool, host);
  if (!SOURCE_FILE.test(subject))
    throw new InputError(`building this project needs ${tool}, which was not found`, { file: folder });
  host.note(`warning: ${tool} was not found, so ${basename(subject)} is built without its project`);
  return { file: subject };
}

function runAsItIs(file: string, tool: string, host: BuildHost): Prepared {
  host.note(`${tool} was not found, so ${basename(file)} runs as it is`);
  return { file };
}

async function withoutProject({ subject, boundary, target, isInferred }: Request, host: BuildHost): Promise<string> {
  if (isFolder(subject)) {
    const sources = (): string[] => [subject, resolve(subject, 'src')].flatMap(sourcesIn).filter(startsProgram);
    const built = (): string[] => programsUnder(subject);
    for (const find of isInferred ? [built, sources] : [sources, built]) {
      const files = find();
      if (files.length > 0) return chooseFile(files, subject, target, host);
    }
    const looked = 'no CMake, Make or Cargo project for RISC-V, no source with a main, and no RISC-V ELF file';
    throw new InputError(`this folder has ${looked}`, { file: subject });
  }
  const folder = boundary && isWithin(boundary, subject) ? boundary : dirname(subject);
  const built = isInferred ? programsUnder(folder).filter((file) => isBuiltFrom(file, subject)) : [];
  if (built.length > 0) return chooseFile(built, folder, undefined, host);
  if (!RUST_FILE.test(subject)) return subject;
  throw new InputError('Rust is built by Cargo, and no Cargo.toml with a program is at or above this file', {
    file: subject,
  });
}

/** Known only of a program that has line information. */
function lacks(program: string, source: string): boolean {
  return unlessRefused(() => Firmware.read(program).lines.isEmpty) === false && !isBuiltFrom(program, source);
}
