/** Asks what to compare a profile with, and makes the runs for that. */

import { basename } from 'node:path';
import * as vscode from 'vscode';
import { type Compared, compareProfiles, MOST_RUNS } from '../../simulator/profile/compare';
import { readSavedProfile } from '../../simulator/profile/saved';
import { InputError } from '../../simulator/support/errors';
import { counted } from '../../simulator/support/format';
import { choicesOf, type MachinePart } from '../machine-choice';
import { plain } from '../plain-text';
import { activeFile, findPrograms } from '../programs';
import type { ProfilePanel } from './panel';
import { type Launch, launchFor, type ProfileRun, runProfile, withSettings } from './runs';

/** Gives the profiles to compare, with the baseline first. */
type Way = vscode.QuickPickItem & { gather(run: ProfileRun): Promise<Compared[] | undefined> };

export async function compare(panel: ProfilePanel): Promise<void> {
  const { previous } = panel;
  const ways: Way[] = [
    { label: 'Other cores…', gather: (run) => onOthers(run, 'core') },
    { label: 'Other boards…', description: 'their memories and wait states', gather: (run) => onOthers(run, 'board') },
    { label: 'Another build…', gather: ofAnotherBuild },
    { label: 'A saved profile…', description: 'as the baseline', gather: withSaved },
  ];
  if (previous) {
    const { program, cycles, core } = previous.profile;
    ways.unshift({
      label: 'The profile before',
      description: plain(`${basename(program)}, ${counted(cycles, 'cycle')} on ${core}`),
      gather: async ({ profile }) => [previous.profile, profile],
    });
  }
  const way = await vscode.window.showQuickPick(ways, { placeHolder: 'Compare the profile with' });
  if (way && !panel.shown) await panel.profile(await launchFor(activeFile()));
  const run = panel.shown;
  const profiles = run && (await way?.gather(run));
  if (run && profiles && profiles.length > 1) panel.show(run, compareProfiles(profiles));
}

async function onOthers(run: ProfileRun, part: MachinePart): Promise<Compared[] | undefined> {
  const { launch, profile } = run;
  const others = (await choicesOf(part)).filter(({ value }) => value !== profile[part]);
  const placeHolder = `Compare ${profile[part]} with these ${part}s`;
  const chosen = await vscode.window.showQuickPick(others, { placeHolder, canPickMany: true });
  // On another board the core stays, so that only the memories differ.
  const core =
    launch.configuration.core ?? (await choicesOf('core')).find(({ value }) => value === profile.core)?.value;
  return (
    chosen &&
    runEach(
      run,
      chosen.map(({ value }) => ({ ...launch.configuration, core, [part]: value })),
    )
  );
}

async function ofAnotherBuild(run: ProfileRun): Promise<Compared[] | undefined> {
  const items = (await findPrograms())
    .filter(({ fsPath }) => fsPath !== run.profile.program)
    .map(({ fsPath }) => ({ label: plain(vscode.workspace.asRelativePath(fsPath)), program: fsPath }));
  const chosen = await vscode.window.showQuickPick([...items, { label: 'Browse…', program: undefined }], {
    placeHolder: 'The build to compare with',
  });
  const program = chosen && (chosen.program ?? (await vscode.window.showOpenDialog())?.[0].fsPath);
  return program === undefined ? undefined : runEach(run, [{ ...run.launch.configuration, program }]);
}

async function withSaved({ profile }: ProfileRun): Promise<Compared[] | undefined> {
  const defaultUri = vscode.Uri.joinPath(vscode.Uri.file(profile.program), '..');
  const [file] = (await vscode.window.showOpenDialog({ defaultUri, filters: { 'Hartbeat profile': ['json'] } })) ?? [];
  return file && [readSavedProfile(file.fsPath), profile];
}

/** If the first run was cut off, the others are cut off at the same cycle. */
async function runEach(
  { launch, profile }: ProfileRun,
  others: readonly Launch['configuration'][],
): Promise<Compared[]> {
  if (others.length >= MOST_RUNS)
    throw new InputError(`that makes ${others.length + 1} runs; the limit is ${MOST_RUNS}`);
  const settings = {
    regions: {},
    optionalRegions: launch.configuration.profile?.regions,
    memory: false,
    ...(!profile.isComplete && { maxCycles: profile.cycles }),
  };
  const profiles: Compared[] = [profile];
  for (const configuration of others) {
    const run = await runProfile(
      withSettings({ folder: launch.folder, configuration: { ...configuration, isForComparison: true } }, settings),
    );
    if (run) profiles.push(run.profile);
  }
  return profiles;
}
