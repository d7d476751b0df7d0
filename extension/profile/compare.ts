/** Asks what to compare a profile with, and makes the runs for that. */

import { basename } from 'node:path';
import * as vscode from 'vscode';
import { parseWhatIf } from '../../simulator/explore/what-if-text';
import { type Compared, compareProfiles } from '../../simulator/profile/compare';
import { checkRunCount } from '../../simulator/profile/run-limit';
import { readSavedProfile } from '../../simulator/profile/saved';
import { busiestFunction } from '../../simulator/profile/words';
import { counted } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { choicesOf } from '../machine-choice';
import { plain } from '../plain-text';
import { activeFile, findPrograms } from '../programs';
import type { MachinePart } from '../settings-file';
import { STAYS_OPEN } from '../walkthrough-prompt';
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
    {
      label: 'What if…',
      description: 'an instruction, a function or a group had another price',
      gather: withOtherPrices,
    },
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
  const way = await vscode.window.showQuickPick(ways, { ...STAYS_OPEN, placeHolder: 'Compare the profile with' });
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
    .filter(({ fsPath }) => pathKey(fsPath) !== pathKey(run.profile.program))
    .map(({ fsPath }) => ({ label: plain(vscode.workspace.asRelativePath(fsPath)), program: fsPath }));
  const chosen = await vscode.window.showQuickPick([...items, { label: 'Browse…', program: undefined }], {
    placeHolder: 'The build to compare with',
  });
  const program = chosen && (chosen.program ?? (await vscode.window.showOpenDialog())?.[0].fsPath);
  const { build: _, target: __, ...configuration } = run.launch.configuration;
  return program === undefined ? undefined : runEach(run, [{ ...configuration, program }]);
}

export async function whatIf(panel: ProfilePanel, proposal: string | undefined): Promise<void> {
  if (!panel.shown) await panel.profile(await launchFor(activeFile()));
  const run = panel.shown;
  const profiles = run && (await withOtherPrices(run, proposal));
  if (run && profiles && profiles.length > 1) panel.show(run, compareProfiles(profiles));
}

async function withOtherPrices(run: ProfileRun, proposal?: string): Promise<Compared[] | undefined> {
  const { launch, profile, suggestions } = run;
  const value = proposal ?? `${busiestFunction(profile)}=10`;
  const text = await vscode.window.showInputBox({
    title: 'What If',
    prompt:
      'An instruction, a function or a suggested group, and its cycles. As in mul=2, or sine=table:10:2 for a lookup.',
    value,
    valueSelection: [value.lastIndexOf('=') + 1, value.length],
    validateInput(typed) {
      try {
        return void parseWhatIf(typed);
      } catch (error) {
        return plain((error as Error).message);
      }
    },
  });
  if (text === undefined) return undefined;
  const settings = { whatIf: text, groups: suggestions?.candidates.map(({ name, sites }) => ({ name, sites })) };
  return runEach(run, [withSettings(launch, settings).configuration]);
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
  checkRunCount(others.length + 1);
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
    if (run) profiles.push({ ...run.profile, whatIf: run.whatIf });
  }
  return profiles;
}
