/** Asks what to compare a profile with, and makes the runs for that. */

import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { ProfileSettings } from '../../debug-adapter/launch-schema';
import { parseWhatIf } from '../../simulator/explore/what-if-text';
import { isSameRegion } from '../../simulator/profile/anchors/identity';
import { compareProfiles } from '../../simulator/profile/compare';
import type { Compared } from '../../simulator/profile/comparison-model';
import { checkRunCount } from '../../simulator/profile/run-limit';
import { busiestFunction } from '../../simulator/profile/words';
import { InputError } from '../../simulator/support/errors';
import { counted } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { choicesOf } from '../machine/choice';
import type { MachinePart } from '../machine/settings-file';
import { complaintOf } from '../support/commands';
import { callLazy } from '../support/load-lazy';
import { plain } from '../support/plain-text';
import { findPrograms } from '../support/programs';
import { STAYS_OPEN } from '../support/walkthrough-prompt';
import { type Launch, launchAgain, withSettings } from './launches';
import { OF_PANEL, type ProfilePanel, type Shown } from './panel';
import { runProfile } from './runs';
import { currentProfile, profileOfSubject } from './subject';

type Configuration = Launch['configuration'];
type Way = vscode.QuickPickItem & { compare(panel: ProfilePanel, run: Shown): Promise<void> };

export async function compare(panel: ProfilePanel, subject: unknown): Promise<void> {
  const ways: Way[] = [
    { label: 'Other cores…', compare: (...given) => onOthers(...given, 'core') },
    {
      label: 'Other boards…',
      description: 'their memories and wait states',
      compare: (...given) => onOthers(...given, 'board'),
    },
    { label: 'Another build…', compare: withAnotherBuild },
    {
      label: 'What if…',
      description: 'an instruction, a function or a group had another price',
      compare: withOtherPrices,
    },
    { label: 'A saved profile…', description: 'as the baseline', compare: withSaved },
  ];
  const run = await profileOfSubject(panel, subject);
  if (!run) return;
  const before = panel.previous?.profile;
  if (before) {
    const isBeforeAndAfter = pathKey(before.program) === pathKey(run.profile.program);
    ways.unshift({
      label: 'The profile before',
      description: plain(`${basename(before.program)}, ${counted(before.cycles, 'cycle')} on ${before.core}`),
      compare: async () => panel.show(run, compareProfiles([before, run.profile], { isBeforeAndAfter })),
    });
  }
  const way = await vscode.window.showQuickPick(ways, { ...STAYS_OPEN, placeHolder: 'Compare the profile with' });
  await way?.compare(panel, run);
}

async function onOthers(panel: ProfilePanel, run: Shown, part: MachinePart): Promise<void> {
  const others = (await choicesOf(part)).filter(({ value }) => value !== run.profile[part]);
  const placeHolder = `Compare ${run.profile[part]} with these ${part}s`;
  const chosen = await vscode.window.showQuickPick(others, { placeHolder, canPickMany: true });
  if (!chosen?.length) return;
  checkRunCount(chosen.length + 1);
  const cores = await choicesOf('core');
  await runBeside(panel, run, ({ profile, inputs }, configuration) => {
    // On another board the core stays, so that only the memories differ. The pins there are others.
    const core = configuration.core ?? cores.find(({ value }) => value === profile.core)?.value;
    return chosen.map(({ value }) => ({ ...configuration, core, [part]: value, ...(part === 'core' && { inputs }) }));
  });
}

async function withAnotherBuild(panel: ProfilePanel, run: Shown): Promise<void> {
  const items = (await findPrograms())
    .filter(({ fsPath }) => pathKey(fsPath) !== pathKey(run.profile.program))
    .map(({ fsPath }) => ({ label: plain(vscode.workspace.asRelativePath(fsPath)), program: fsPath }));
  const chosen = await vscode.window.showQuickPick([...items, { label: 'Browse…', program: undefined }], {
    placeHolder: 'The build to compare with',
  });
  const program = chosen && (chosen.program ?? (await vscode.window.showOpenDialog())?.[0].fsPath);
  if (program === undefined) return;
  await runBeside(panel, run, (_, { build: __, target: ___, ...configuration }) => [{ ...configuration, program }]);
}

/** A proposal comes from a lens of the profile that is shown. */
export async function whatIf(panel: ProfilePanel, proposal: string | undefined): Promise<void> {
  const run = await profileOfSubject(panel, proposal === undefined ? undefined : OF_PANEL);
  if (run) await withOtherPrices(panel, run, proposal);
}

async function withOtherPrices(panel: ProfilePanel, run: Shown, proposal?: string): Promise<void> {
  const value = proposal ?? `${busiestFunction(run.profile)}=10`;
  const text = await vscode.window.showInputBox({
    title: 'What If',
    prompt:
      'An instruction, a function or a suggested group, and its cycles. As in mul=2, or sine=table:10:2 for a lookup.',
    value,
    valueSelection: [value.lastIndexOf('=') + 1, value.length],
    validateInput: complaintOf(parseWhatIf),
  });
  if (text === undefined) return;
  await runBeside(panel, run, ({ suggestions, inputs }, configuration) => {
    const groups = suggestions?.candidates.map(({ name, sites }) => ({ name, sites }));
    return [{ ...configuration, inputs, profile: { ...configuration.profile, whatIf: text, groups } }];
  });
}

/** The program is profiled again if the baseline has regions that this profile lacks. */
async function withSaved(panel: ProfilePanel, shown: Shown): Promise<void> {
  const defaultUri = vscode.Uri.joinPath(vscode.Uri.file(shown.profile.program), '..');
  const [file] = (await vscode.window.showOpenDialog({ defaultUri, filters: { 'Hartbeat profile': ['json'] } })) ?? [];
  if (!file) return;
  const saved = await callLazy(({ readSavedProfile }) => readSavedProfile(file.fsPath));
  const lacking = saved.lastingRegions.filter((old) => !shown.profile.regions.some((own) => isSameRegion(old, own)));
  const again = launchAgain(shown);
  const { anchors, regions = {} } = again.configuration.profile ?? {};
  // A baseline's lines may have the numbers that other code has now.
  const named = lacking.map((old) => ({ ...old, name: old.name in regions ? old.where : old.name }));
  const settings: ProfileSettings = {
    optionalRegions: Object.fromEntries(named.map(({ name, where }) => [name, where])),
    anchors: { ...Object.fromEntries(named.map((old) => [old.name, old.anchors ?? []])), ...anchors },
  };
  const run = await (lacking.length > 0 ? panel.profile(withSettings(again, settings)) : currentProfile(panel, shown));
  if (run) panel.show(run, compareProfiles([saved, run.profile], { isBeforeAndAfter: true }));
}

/** All the runs are of one version of the files, and over the same span. A baseline of an older one is measured again. */
async function runBeside(
  panel: ProfilePanel,
  shown: Shown,
  othersOf: (baseline: Shown, configuration: Configuration) => Configuration[],
): Promise<void> {
  const baseline = await currentProfile(panel, shown);
  if (!baseline) return;
  const { folder, configuration } = launchAgain(baseline);
  const { regions = {}, optionalRegions, passes } = configuration.profile ?? {};
  // Another build may lack a region, unless that ends the run.
  const settings = {
    memory: false,
    ...(!passes && { regions: {}, optionalRegions: { ...optionalRegions, ...regions } }),
  };
  const profiles: Compared[] = [baseline.profile];
  for (const other of othersOf(baseline, configuration)) {
    const run = await runProfile(
      withSettings({ folder, configuration: { ...other, isForComparison: true } }, settings),
    );
    if (run) profiles.push({ ...run.profile, whatIf: run.whatIf });
  }
  if (!panel.staleness.isAsLaunched(baseline))
    throw new InputError('a file has changed between the runs, so they may be of different programs. Compare again.');
  if (profiles.length > 1) panel.show(baseline, compareProfiles(profiles));
}
