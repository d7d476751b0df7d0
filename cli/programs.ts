/** Turns the programs that a command is given into firmware: it reads images, and has sources and projects built. */

import { Firmware, InputError, type Settings, Sources, settingsFor } from '../simulator';
import { describeOutdated, outdatedSources } from '../simulator/debug/program-sources';
import { type GivenSettings, keysOfKind } from '../simulator/machine/settings';
import { isFolder } from '../simulator/support/folders';
import { ASSEMBLY_FILE, RUST_FILE, SOURCE_FILE } from '../simulator/support/paths';
import { printNote } from './output';
import { optionNamed } from './setting-options';

export interface Resolved {
  /** Images, and sources for Hartbeat's own build. */
  readonly files: readonly string[];
  /** By file: the command of a project that has just built it. */
  readonly builtBy: ReadonlyMap<string, string | undefined>;
}

const isSource = (file: string): boolean => SOURCE_FILE.test(file) || ASSEMBLY_FILE.test(file);
const checked = new Set<string>();
const headersChecked = new Set<string>();

export function onWarning(message: string): void {
  printNote(`warning: ${message}`);
}

export function sourcesOf(program: string): Sources {
  return new Sources({ program, folders: [process.cwd()] });
}

/** Has each project build its program. Several sources are one program of their own, and so ask no project. */
export async function resolvePrograms(given: readonly string[], flags: GivenSettings): Promise<Resolved> {
  const isAlone = given.filter(isSource).length === 1;
  const isSubject = (file: string): boolean => isFolder(file) || RUST_FILE.test(file) || (isAlone && isSource(file));
  const stray = keysOfKind('project').find((key) => flags[key]);
  if (stray && !given.some(isSubject))
    throw new InputError(`${optionNamed(stray)} is for one source, or a project's folder`);
  const files: string[] = [];
  const builtBy = new Map<string, string | undefined>();
  for (const path of given) {
    const prepared = isSubject(path) ? await (await import('./building')).prepareProgram(path, flags) : undefined;
    if (!prepared) await warnOfHeaders(path, settingsFor(given[0], flags));
    files.push(prepared?.file ?? path);
    if (prepared) builtBy.set(prepared.file, prepared.builtBy);
  }
  if (flags.optimize !== undefined && files.every((file) => !isSource(file) || ASSEMBLY_FILE.test(file)))
    throw new InputError('--optimize is for C or C++ that Hartbeat builds itself');
  return { files, builtBy };
}

/** All the sources are linked into one program, which takes the place of the first. */
export async function loadPrograms(
  given: readonly string[],
  flags: GivenSettings,
): Promise<{ programs: Firmware[]; settings: Settings }> {
  const settings = settingsFor(given[0], flags);
  const { files, builtBy } = await resolvePrograms(given, flags);
  const sources = files.filter(isSource);
  const programs = files.filter((file) => !isSource(file)).map((file) => Firmware.read(file));
  for (const program of programs) {
    program.onWarning = onWarning;
    warnIfOutdated(program, builtBy.get(program.file));
  }
  if (sources.length > 0) {
    const built = await buildSources(sources, settings);
    built.onWarning = onWarning;
    programs.splice(files.indexOf(sources[0]), 0, built);
  }
  return { programs, settings };
}

export function warnIfOutdated(program: Firmware, builtBy?: string): void {
  if (isSource(program.file) || checked.has(program.file)) return;
  checked.add(program.file);
  const outdated = outdatedSources(program, sourcesOf(program.file));
  if (outdated.length > 0) onWarning(describeOutdated(program.file, outdated, builtBy));
}

async function warnOfHeaders(program: string, settings: Settings): Promise<void> {
  if (!settings.extensions?.length || headersChecked.has(program)) return;
  headersChecked.add(program);
  const { outdatedHeadersOf } = await import('../simulator/project/outdated-headers');
  for (const warning of outdatedHeadersOf(program, settings)) onWarning(warning);
}

async function buildSources(files: readonly string[], settings: Settings): Promise<Firmware> {
  if (!files.every((file) => ASSEMBLY_FILE.test(file)))
    return (await import('./building')).compileSources(files, settings);
  const { assembleSources, firmwareOf } = await import('./sources');
  return firmwareOf(assembleSources(files, settings));
}
