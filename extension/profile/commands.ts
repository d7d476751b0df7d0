/** The commands that make, compare and export profiles. */

import { basename, dirname, extname, join } from 'node:path';
import * as vscode from 'vscode';
import type { ProfileSettings } from '../../debug-adapter/launch-schema';
import { anchorOf } from '../../simulator/profile/anchors/fingerprint';
import { formatProfile, type ProfileFormat } from '../../simulator/profile/formats';
import { formatPage, sourcesForPage } from '../../simulator/profile/formats/html';
import { InputError } from '../../simulator/support/errors';
import { registerCommands } from '../support/commands';
import { compare, whatIf } from './compare';
import { withSettings } from './launches';
import type { ProfilePanel } from './panel';
import { profileBetweenStops, profileFor } from './spans';
import { launchOfSubject } from './subject';
import { writeSuggestion } from './suggestions';

const EXPORTS: readonly (vscode.QuickPickItem & { format: ProfileFormat; ending: string })[] = [
  { label: 'HTML page', description: 'this panel and the sources, in one file', format: 'html', ending: 'html' },
  { label: 'JSON', description: 'a baseline to compare with', format: 'json', ending: 'json' },
  {
    label: 'CPU profile',
    description: 'for VS Code, DevTools and speedscope',
    format: 'cpuprofile',
    ending: 'cpuprofile',
  },
  { label: 'Folded stacks', description: 'for flame graph tools', format: 'folded', ending: 'folded' },
];

export function registerProfileCommands(panel: ProfilePanel): vscode.Disposable {
  const profile = async (file: unknown, settings: ProfileSettings): Promise<void> => {
    const launch = await launchOfSubject(panel, file);
    await panel.profile(launch && withSettings(launch, settings));
  };
  const profileIn = (document: vscode.TextDocument, regions: Record<string, string>): Promise<void> =>
    profile(document.uri, Object.keys(regions).length > 0 ? { regions, anchors: anchorsIn(document, regions) } : {});
  const runs: Record<string, (...given: never[]) => Promise<unknown>> = {
    profile: (file: unknown) => profile(file, {}),
    profileMemory: (file: unknown) => profile(file, { memory: true }),
    profileSelection: async () => {
      const editor = vscode.window.activeTextEditor;
      return editor && profileIn(editor.document, selectedRegions(editor));
    },
    profileRegion: async (file: vscode.Uri, regions: Record<string, string>) =>
      profileIn(await vscode.workspace.openTextDocument(file), regions),
    profileFor: (subject: unknown) => profileFor(panel, subject),
    profileBetweenStops: () => profileBetweenStops(panel),
    compareProfiles: (subject: unknown) => compare(panel, subject),
    suggestInstructions: (name: unknown) => writeSuggestion(panel, typeof name === 'string' ? name : undefined),
    whatIf: (proposal: unknown) => whatIf(panel, typeof proposal === 'string' ? proposal : undefined),
  };
  const exclusive = Object.entries(runs).map(([name, run]) => [
    name,
    (...given: never[]) => panel.exclusively(() => run(...given)),
  ]);
  return registerCommands({ ...Object.fromEntries(exclusive), exportProfile: () => exportProfile(panel) });
}

/** Line numbers are those of the text in the editor, which the program may be older than, and which saving may reformat. */
function anchorsIn(document: vscode.TextDocument, regions: Record<string, string>): ProfileSettings['anchors'] {
  const anchor = anchorOf(document.uri.fsPath, document.getText().split(/\r?\n/));
  return anchor && Object.fromEntries(Object.keys(regions).map((name) => [name, [anchor]]));
}

/** A selection that ends at the start of a line does not include that line. */
function selectedRegions({ document, selections }: vscode.TextEditor): Record<string, string> {
  const path = document.uri.fsPath;
  return Object.fromEntries(
    selections.map(({ start, end }) => {
      const last = end.character === 0 && end.line > start.line ? end.line : end.line + 1;
      const lines = last > start.line + 1 ? `${start.line + 1}-${last}` : `${last}`;
      return [`${basename(path)}:${lines}`, `${path}:${lines}`];
    }),
  );
}

async function exportProfile({ shown }: ProfilePanel): Promise<void> {
  if (!shown) throw new InputError('there is no profile yet. Run "Hartbeat: Profile Firmware" first.');
  const { profile, comparison, sources } = shown;
  const chosen = await vscode.window.showQuickPick(EXPORTS, { placeHolder: 'Export the profile as' });
  if (!chosen) return;
  const { program } = profile;
  const name = `${basename(program, extname(program))}.profile.${chosen.ending}`;
  const file = await vscode.window.showSaveDialog({ defaultUri: vscode.Uri.file(join(dirname(program), name)) });
  if (!file) return;
  const text =
    chosen.format === 'html' && comparison
      ? formatPage('Comparison', { profile, comparison, sources: sourcesForPage(profile, sources) })
      : formatProfile(chosen.format, profile, { sources, coverage: () => [] });
  await vscode.workspace.fs.writeFile(file, Buffer.from(text));
}
