/** The commands that make, compare and export profiles. */

import { basename, dirname, extname, join } from 'node:path';
import * as vscode from 'vscode';
import { formatProfile, type ProfileFormat } from '../../simulator/profile/formats';
import { formatPage, sourcesForPage } from '../../simulator/profile/formats/html';
import { InputError } from '../../simulator/support/errors';
import { registerCommands } from '../commands';
import { activeFile } from '../programs';
import { compare, whatIf } from './compare';
import type { ProfilePanel } from './panel';
import { launchFor, type ProfileSettings, withSettings } from './runs';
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
    const launch = await launchFor(file instanceof vscode.Uri ? file : activeFile());
    await panel.profile(launch && withSettings(launch, settings));
  };
  return registerCommands({
    profile: (file: unknown) => profile(file, {}),
    profileMemory: (file: unknown) => profile(file, { memory: true }),
    profileSelection: () => {
      const editor = vscode.window.activeTextEditor;
      return editor && profile(editor.document.uri, { regions: selectedRegions(editor) });
    },
    profileRegion: (file: vscode.Uri, regions: Record<string, string>) => profile(file, { regions }),
    compareProfiles: () => compare(panel),
    suggestInstructions: (name: unknown) => writeSuggestion(panel, typeof name === 'string' ? name : undefined),
    whatIf: (proposal: unknown) => whatIf(panel, typeof proposal === 'string' ? proposal : undefined),
    exportProfile: () => exportProfile(panel),
  });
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
