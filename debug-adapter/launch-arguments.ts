/** The arguments of a launch, which may be anything, and the checks that give them their types. */

import { resolve } from 'node:path';
import { InputError, type Settings } from '../simulator';
import { type BuildSetting, findDialect, findOptimizeLevel } from '../simulator/machine/settings';
import { resolveName } from '../simulator/support/extending';
import { SAVED_SWEEP } from '../simulator/sweep/model';

export interface LaunchArguments {
  readonly program?: unknown;
  readonly build?: unknown;
  readonly target?: unknown;
  readonly board?: unknown;
  readonly core?: unknown;
  readonly svd?: unknown;
  readonly checkFenceI?: unknown;
  readonly checkSfence?: unknown;
  readonly harts?: unknown;
  readonly turn?: unknown;
  readonly march?: unknown;
  readonly images?: unknown;
  readonly dialect?: unknown;
  readonly include?: unknown;
  readonly define?: unknown;
  readonly optimize?: unknown;
  readonly extensions?: unknown;
  readonly cwd?: unknown;
  readonly semihostingFolder?: unknown;
  readonly sourceMap?: unknown;
  readonly stopOnEntry?: boolean;
  readonly noDebug?: boolean;
  readonly hex?: boolean;
  readonly profile?: unknown;
  readonly point?: unknown;
  readonly stopAtCycle?: unknown;
  readonly stopOnHart?: unknown;
  readonly inputs?: unknown;
}

/** What Hartbeat's extension adds, and no launch.json has. */
export interface EditorArguments {
  /** The user has named no program. `program` is the file in the editor, or its folder. */
  readonly isInferred?: unknown;
  /** The `RunIdentity` of a run that this launch is to repeat. */
  readonly sameRunAs?: unknown;
}

/** As an absolute path. */
export function programIn(given: LaunchArguments): string {
  const [cwd = '', name] = [textIn(given, 'cwd'), textIn(given, 'program')];
  if (name) return resolve(cwd, name);
  throw new InputError(
    'the launch configuration needs a "program": an ELF, Intel HEX, UF2, binary or source file, or a folder',
  );
}

/** Whether the launch is of a point of a sweep. */
export function isPoint(given: LaunchArguments): boolean {
  return given.point !== undefined || SAVED_SWEEP.test(programIn(given));
}

export function textIn(given: LaunchArguments, key: keyof LaunchArguments): string | undefined {
  const value = given[key] ?? '';
  if (typeof value !== 'string') throw new InputError(`"${key}" in the launch configuration must be a string`);
  return value || undefined;
}

export function countIn(given: LaunchArguments, key: 'harts' | 'turn' | 'stopOnHart' | 'point'): number | undefined {
  const value = given[key];
  if (value === undefined || typeof value === 'number') return value;
  throw new InputError(`"${key}" in the launch configuration must be a number`);
}

export function listIn(given: LaunchArguments, key: 'include' | 'define' | 'extensions' | 'images'): string[] {
  const value = given[key] ?? [];
  if (Array.isArray(value) && value.every((each) => typeof each === 'string')) return value;
  throw new InputError(`"${key}" in the launch configuration must be a list of strings`);
}

function flagIn(given: LaunchArguments, key: 'checkFenceI' | 'checkSfence'): boolean | undefined {
  const value = given[key];
  if (value === undefined || typeof value === 'boolean') return value;
  throw new InputError(`"${key}" in the launch configuration must be true or false`);
}

export function buildIn({ build }: LaunchArguments, folder: string): BuildSetting | undefined {
  if (build === undefined || build === false) return build;
  if (typeof build === 'string' && build.trim() !== '') return { line: build, folder };
  throw new InputError('"build" in the launch configuration must be a command, or false');
}

/** Those that `hartbeat.json` has too. */
export function settingsIn(given: LaunchArguments): Settings {
  const cwd = textIn(given, 'cwd') ?? '';
  const [board, core, svd, dialect, optimize] = (['board', 'core', 'svd', 'dialect', 'optimize'] as const).map((key) =>
    textIn(given, key),
  );
  return {
    board: board && resolveName(cwd, board),
    core: core && resolveName(cwd, core),
    svd: svd && resolve(cwd, svd),
    checkFenceI: flagIn(given, 'checkFenceI'),
    checkSfence: flagIn(given, 'checkSfence'),
    harts: countIn(given, 'harts'),
    turn: countIn(given, 'turn'),
    march: textIn(given, 'march'),
    dialect: dialect === undefined ? undefined : findDialect(dialect),
    include: listIn(given, 'include').map((folder) => resolve(cwd, folder)),
    define: listIn(given, 'define'),
    optimize: optimize && findOptimizeLevel(optimize),
    extensions: listIn(given, 'extensions').map((path) => resolve(cwd, path)),
  };
}

export function sourceMapIn(given: LaunchArguments): Record<string, string> {
  const sourceMap = given.sourceMap ?? {};
  const isObject = typeof sourceMap === 'object' && sourceMap !== null && !Array.isArray(sourceMap);
  if (isObject && Object.values(sourceMap).every((folder) => typeof folder === 'string'))
    return sourceMap as Record<string, string>;
  throw new InputError('"sourceMap" in the launch configuration must map folders to folders, as in {"/build": "src"}');
}
