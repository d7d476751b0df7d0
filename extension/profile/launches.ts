/** Finds the launch configuration by which a file is profiled, and brings that of an earlier profile up to date. */

import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { ProfileSettings } from '../../debug-adapter/launch-schema';
import type { FullProfile } from '../../simulator/profile/model';
import { parsePassCount } from '../../simulator/profile/span';
import { isFolder, isWithin } from '../../simulator/support/folders';
import { pathKey, RUST_FILE, SOURCE_FILE } from '../../simulator/support/paths';
import { configurationFor } from '../debug/debugging';
import { DEBUG_TYPE } from '../support/adapter-events';
import { loadLazy } from '../support/load-lazy';
import { inferProgram } from '../support/programs';

export interface Launch {
  readonly folder: vscode.WorkspaceFolder | undefined;
  readonly configuration: vscode.DebugConfiguration & { readonly profile?: ProfileSettings };
  /** What launch.json had when `configuration` was made from it. */
  readonly stored?: vscode.DebugConfiguration | undefined;
}

/** The first launch configuration that runs the file or a program of it, or else a plain one. */
export async function launchFor(file: vscode.Uri | undefined): Promise<Launch | undefined> {
  const inferred = inferProgram(file);
  if (!inferred) return undefined;
  const { program: own } = inferred;
  const uri = vscode.Uri.file(own);
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const root = folder?.uri.fsPath ?? '';
  for (const stored of storedIn(uri)) {
    if (stored.program === undefined)
      return { folder, stored, configuration: { ...stored, ...configurationFor(own), ...inferred } };
    const written = String(stored.program).replace(/\$\{(workspaceFolder|file)\}/g, (_, name) =>
      name === 'file' ? own : root,
    );
    const program = resolve(root, written);
    if (await standsFor(program, own))
      return { folder, stored, configuration: { ...stored, ...configurationFor(program) } };
  }
  return { folder, configuration: { ...configurationFor(own), ...inferred } };
}

/** Whether the program of a launch configuration stands for the file or the folder in front of the user. */
async function standsFor(program: string, own: string): Promise<boolean> {
  if (pathKey(program) === pathKey(own)) return true;
  if (isFolder(own)) return isWithin(own, program);
  if (!SOURCE_FILE.test(own) && !RUST_FILE.test(own)) return false;
  return isFolder(program) ? isWithin(program, own) : (await loadLazy()).isBuiltFrom(program, own);
}

/** That of a session that the user has started. VS Code adds members of its own to a configuration. */
export function launchOf({ configuration, workspaceFolder: folder }: vscode.DebugSession): Launch {
  const kept = Object.entries(configuration).filter(([key]) => !key.startsWith('__'));
  const stored = storedIn(folder?.uri).find(({ name }) => name === configuration.name);
  return { folder, stored, configuration: Object.fromEntries(kept) as vscode.DebugConfiguration };
}

export function withSettings(launch: Launch, settings: ProfileSettings): Launch {
  const { configuration } = launch;
  return { ...launch, configuration: { ...configuration, profile: { ...configuration.profile, ...settings } } };
}

/** Measures the same again, in whatever the program has become. Regions follow their code, and a run that the user stopped ends at the same time. */
export function launchAgain({ launch, profile }: { launch: Launch; profile: FullProfile }): Launch {
  const settings = launch.configuration.profile ?? {};
  const isTimed = profile.ending?.kind === 'cancel' && profile.seconds > 0;
  return withStoredChanges(
    withSettings(launch, { ...followedRegions(settings, profile), ...(isTimed && timeOf(profile)) }),
  );
}

/** The simulated time that a profile covers. */
export function timeOf({ seconds, start }: FullProfile): ProfileSettings {
  return { for: `${seconds}s`, after: start && `${start.seconds}s` };
}

/** A profile has the regions that were asked for first, and in their order. */
function followedRegions({ regions = {}, passes }: ProfileSettings, profile: FullProfile): ProfileSettings {
  const followed = Object.entries(regions).map(([asked, where], index) => {
    const region = profile.regions.at(index);
    return { asked, ...(region?.anchors ? region : { name: asked, where, anchors: [] }) };
  });
  const wanted = passes === undefined ? undefined : parsePassCount(passes);
  const counted = followed.find(({ asked }) => asked === wanted?.region);
  return {
    regions: Object.fromEntries(followed.map(({ name, where }) => [name, where])),
    anchors: Object.fromEntries(followed.map(({ name, anchors = [] }) => [name, anchors])),
    ...(counted && { passes: `${counted.name}=${wanted?.count}` }),
  };
}

/** Takes over each setting that has been changed in launch.json since. */
function withStoredChanges(launch: Launch): Launch {
  const { folder, stored: before } = launch;
  const stored = before && storedIn(folder?.uri).find(({ name }) => name === before.name);
  if (!stored) return launch;
  const changesOf = (old: Record<string, unknown>, now: Record<string, unknown>): Record<string, unknown> => {
    const keys = Object.keys({ ...old, ...now }).filter((key) => !isDeepStrictEqual(old[key], now[key]));
    return Object.fromEntries(keys.map((key) => [key, now[key]]));
  };
  const { profile: _, program = launch.configuration.program, ...changes } = changesOf(before, stored);
  const ofProfile = changesOf({ ...before.profile }, { ...stored.profile });
  const configuration = { ...launch.configuration, ...changes, program };
  return withSettings(
    { folder, stored, configuration },
    { ...ofProfile, ...('regions' in ofProfile && { anchors: {} }) },
  );
}

function storedIn(place: vscode.Uri | undefined): vscode.DebugConfiguration[] {
  const all = vscode.workspace.getConfiguration('launch', place).get<vscode.DebugConfiguration[]>('configurations', []);
  return all.filter(({ type }) => type === DEBUG_TYPE);
}
